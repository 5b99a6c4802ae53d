"""Figures of `continental`, `predict`, `propeller` and `plan`."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from trials.figures.drawing import Shown, dots, figure, line


def _marked(index: int) -> dict[str, Any]:
    return dots(index, 4) | line(index)


def _columns(shown: Shown, ax: Axes, table: str, x: str, labels: dict[str, str]) -> None:
    known = [name for name in labels if shown.has(table, name)] or list(labels)
    for index, name in enumerate(known):
        ax.plot(shown(table, x), shown(table, name), label=labels[name], **_marked(index))


def _by_speed(shown: Shown) -> str:
    return "prediction" if shown.has("prediction", "speed") else "propulsion"


@figure
def propulsion_factors(shown: Shown, ax: Axes) -> None:
    """Wake and thrust deduction."""
    labels = {"wake_fraction": "w", "thrust_deduction": "t", "wake_fraction_torque": "w by torque"}
    _columns(shown, ax, _by_speed(shown), "speed", labels)
    shown.axes(ax, "speed", "wake_fraction", "w, t")


@figure
def propulsion_efficiencies(shown: Shown, ax: Axes) -> None:
    """Efficiencies."""
    names = ("propulsive", "open_water", "hull", "relative_rotative")
    _columns(
        shown,
        ax,
        _by_speed(shown),
        "speed",
        {f"{n}_efficiency": n.replace("_", " ") for n in names},
    )
    shown.axes(ax, "speed", "efficiency", "efficiency")


def _by_overload(shown: Shown, ax: Axes, name: str) -> None:
    if shown.has("overloads", name):
        overloads = shown("overloads", "overload")
        for index, overload in enumerate(dict.fromkeys(overloads)):
            speed, values = (shown("overloads", n)[overloads == overload] for n in ("speed", name))
            ax.plot(speed, values, label=f"overload {overload:g}", **_marked(index))
    else:
        table = "ship" if shown.has("ship", name) else _by_speed(shown)
        shown = Shown(shown.result, True) if table == "ship" else shown
        label = "by Froude's law" if table == "ship" else None
        ax.plot(shown(table, "speed"), shown(table, name), label=label, **_marked(0))
    if shown.has("", "attainable_speed"):
        ax.axvline(
            float(shown("", "attainable_speed")), label="attainable", **line(2, linewidth=0.9)
        )
    shown.axes(ax, "speed", name)


@figure
def power(shown: Shown, ax: Axes) -> None:
    """Power."""
    _by_overload(shown, ax, "power")


@figure
def shaft_speed(shown: Shown, ax: Axes) -> None:
    """Shaft speed."""
    _by_overload(shown, ax, "shaft_speed")


@figure
def tow_force(shown: Shown, ax: Axes) -> None:
    """Forces on the model."""
    labels = {"tow_force": "tow force", "friction_deduction": "F_D", "resistance": "resistance"}
    _columns(shown, ax, "tow_force", "speed", labels)
    shown.axes(ax, "speed", "tow_force", "force")


@figure
def open_water(shown: Shown, ax: Axes) -> None:
    """Open-water diagram."""
    scaled = shown.result.attrs["analysis"] == "propeller scale"
    for index, (name, label, factor) in enumerate((
        ("thrust_coefficient", "KT", 1), ("torque_coefficient", "10 KQ", 10),
        ("efficiency", "η_0", 1), ("nozzle_thrust_coefficient", "KTN", 1),
    )):  # fmt: skip
        if index == 0 or shown.has("open_water", name):
            j = shown("open_water", "advance_ratio")
            values = factor * shown("open_water", name)[np.argsort(j)]
            ax.plot(
                np.sort(j), values, label=label, **line(index, marker="." if len(j) < 4 else None)
            )
        if shown.has("measured", name):
            ax.plot(
                shown("measured", "advance_ratio"),
                factor * shown("measured", name),
                **dots(index, 3, marker="o"),
            )
    if shown.has("measured", "advance_ratio"):
        ax.plot([], [], label="model" if scaled else "measured", **dots(0, 3, color="0.4"))
    ax.set_ylim(bottom=max(ax.get_ylim()[0], -0.2))
    if (braking := shown("open_water", "thrust_coefficient") < -0.2).any():
        ax.set_xlim(right=shown("open_water", "advance_ratio")[braking].min())
    shown.axes(ax, "advance_ratio", "efficiency", "KT, 10 KQ, η_0")


@figure
def four_quadrants(shown: Shown, ax: Axes) -> None:
    """Four quadrants."""
    beta = shown("four_quadrant", "beta")
    ax.plot(beta, shown("four_quadrant", "ct"), label="CT", **line(0))
    ax.plot(beta, -10 * shown("four_quadrant", "cq"), label="−10 CQ", **line(1))
    shown.axes(ax, "beta", "ct", "CT, −10 CQ")


@figure
def optimum(shown: Shown, ax: Axes) -> None:
    """Efficiency of the propellers that take the load."""
    ax.plot(shown("candidates", "pitch_ratio"), shown("candidates", "efficiency"), **line(0))
    ax.plot(shown("", "pitch_ratio"), shown("", "efficiency"), label="optimum", **dots(1, 7))
    shown.axes(ax, "pitch_ratio", "efficiency")


@figure
def plausibility(shown: Shown, ax: Axes) -> None:
    """Wake found in open water, where the truth is zero."""
    labels = {"apparent_wake": "axioms", "apparent_wake_series": "series law"}
    _columns(shown, ax, "plausibility", "advance_ratio", labels)
    ax.axhline(0, color="black", linewidth=0.8)
    shown.axes(ax, "advance_ratio", "wake_fraction")


@figure
def expected_scatter(shown: Shown, ax: Axes) -> None:
    """Expected scatter, at the widest swing that fits."""
    labels = {"expected_wake_scatter": "wake", "expected_deduction_scatter": "thrust deduction"}
    _columns(shown, ax, "candidates", "period", labels)
    ax.set_ylim(bottom=0)
    shown.axes(ax, "period", "wake_fraction", "standard uncertainty")
