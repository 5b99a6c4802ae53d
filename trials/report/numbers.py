"""Numbers in the units and to the digits that people expect."""

import math
from collections.abc import Mapping
from typing import Any

from trials.units import KNOT

_EVERY_SCALE = {"1": ("", 1.0), "rad": ("deg", math.pi / 180), "N m": ("Nm", 1.0)}
_SHIP_SCALE = {
    "m/s": ("kn", KNOT),
    "N": ("kN", 1e3),
    "N m": ("kNm", 1e3),
    "W": ("kW", 1e3),
    "1/s": ("rpm", 1 / 60),
    "N s/m": ("kN s/m", 1e3),
    "N s2/m2": ("kN s2/m2", 1e3),
}


def shown_unit(unit: str, ship_scale: bool) -> tuple[str, float]:
    """The unit to show, and its size in SI."""
    return (_EVERY_SCALE | (_SHIP_SCALE if ship_scale else {})).get(unit, (unit, 1.0))


def decimals(value: float, significant: int) -> int:
    """Places after the point that show this many digits."""
    return max(0, significant - 1 - math.floor(math.log10(abs(value)))) if value else 0


def estimate_cells(result: Mapping[str, Any], ship_scale: bool) -> tuple[str, str, str, str]:
    """Value, standard uncertainty, unit and interval, to the digits that the scatter supports."""
    unit, size = shown_unit(result["unit"], ship_scale)
    if unit == "m" and 0 < (result["value"] or 0) < 0.01:
        unit, size = "mm", 1e-3
    if result["value"] is None:
        return "undetermined", "", "", ""
    value, std, low, high = (
        None if result[key] is None else result[key] / size
        for key in ("value", "std", "low", "high")
    )
    assert value is not None
    places = (
        min(decimals(value, 4), 5)
        if std is not None
        else min(decimals(value, 5), 5 if abs(value) > 1e-3 else 6)
    )
    if std:
        places = min(places, decimals(std, 2))
    elif low is not None and high is not None and high > low:
        places = min(places, decimals((high - low) / 4, 2))
    shown_std = f"± {std:.{places}f}" if std and round(std, places) else ""
    interval = (
        ""
        if low is None or high is None or low == high == value
        else f"{low:.{places}f} to {high:.{places}f}"
    )
    return f"{value:.{places}f}", shown_std, unit, interval
