"""Numbers in the units and to the digits that people expect."""

import math
from collections.abc import Mapping
from typing import Any

from trials.quantities import shown_unit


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
