"""The figure of a batch."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from trials.figures.drawing import COLOURS, Shown, dots, finish, plain
from trials.quantities import describe

_MOST_NAMED = 40


def trend(summary: xr.Dataset, name: str, ax: Axes) -> None:
    """One result over the records, in the summary's order."""
    shown = Shown(summary)
    values = shown("", name)
    place, few = np.arange(1, len(values) + 1), len(values) <= _MOST_NAMED
    if shown.has("", f"{name}_low"):
        ends = shown("", f"{name}_low"), shown("", f"{name}_high")
        ax.vlines(
            place, *ends, color="0.75", linewidth=2, label="95 % interval", rasterized=not few
        )
    style = dots(0, 4.5 if few else 1.5, markerfacecolor=COLOURS[0])
    ax.plot(place, values, rasterized=not few, **style)
    quantity = describe(name)
    ax.set(ylabel=shown.label(name, quantity.symbol), xlim=(0.3, len(values) + 0.7))
    if few:
        labels = [plain(file[-32:]) for file in shown.raw("", "file")]
        ax.set_xticks(place, labels, rotation=90 * (max(map(len, labels)) * len(labels) > 110))
    else:
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        ax.set_xlabel("row of the summary")
    finish(ax, quantity.long_name.capitalize())
