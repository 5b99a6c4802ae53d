"""A result's figures as files."""

import io
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import matplotlib as mpl
import xarray as xr
from matplotlib.figure import Figure

from trials import figures
from trials.figures.drawing import SIZE, NoData
from trials.report.layouts import layout_of

WIDE = ("speed_power",)
_FORMATS = {"svg": {"Date": None, "Creator": None}, "png": {"Software": None}}


class Picture(NamedTuple):
    name: str
    title: str
    files: dict[str, bytes]  # by suffix


def pictures(dataset: xr.Dataset, *suffixes: str) -> Iterator[Picture]:
    """Those for which the result has values."""
    for name in layout_of(dataset.attrs["analysis"]).figures.split():
        figure = Figure(
            (2 * SIZE[0], 1.5 * SIZE[1]) if name in WIDE else SIZE, layout="constrained"
        )
        try:
            ax = getattr(figures, name)(dataset, figure.subplots())
        except NoData:
            continue
        yield Picture(name, ax.get_title("left"), rendered(figure, *suffixes))


def rendered(figure: Figure, *suffixes: str) -> dict[str, bytes]:
    files = {}
    with mpl.rc_context({"svg.hashsalt": "trials"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a run's name in a script that the font lacks
        for suffix in suffixes:
            figure.savefig(
                buffer := io.BytesIO(), format=suffix, dpi=150, metadata=_FORMATS[suffix]
            )
            figure.set_layout_engine(None)
            files[suffix] = buffer.getvalue()
    return files
