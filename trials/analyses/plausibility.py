"""Values that no ship or model has, and the slips of unit or config that produce them."""

import re
from typing import NamedTuple

import numpy as np

from trials.arrays import Array
from trials.errors import InputError
from trials.physics.coefficients import efficiency
from trials.table import Table
from trials.units import GRAVITY, KNOT


class _Range(NamedTuple):
    low: float
    typical: float
    high: float


_RANGES = {
    "J_H": _Range(0.02, 0.7, 3.0),
    "KT": _Range(0.01, 0.2, 1.5),
    "KQ": _Range(0.002, 0.03, 0.35),
    "KQ/KT": _Range(0.04, 0.16, 0.7),
    "T V/P": _Range(0.02, 0.8, 2.5),
}
# How a quantity that is too large by f changes J_H, KT and KQ, as exponents of f, and likely f.
_SLIPS = {
    "thrust": ((0, 1, 0), (1e3, GRAVITY, 1e3 * GRAVITY, 1e3 / GRAVITY), "N, kN, kp or tf"),
    "torque or power": ((0, 0, 1), (1e3, 100, GRAVITY, 60), "Ncm, Nm, kNm or kpm; W or kW"),
    "thrust and torque": ((0, 1, 1), (1e3, GRAVITY), "N and Nm, or kN and kNm"),
    "shaft speed": ((-1, -2, -2), (60, 2 * np.pi), "rpm, 1/s or rad/s"),
    "shaft speed ": ((-1, -2, -3), (60,), "rpm or 1/s"),  # with torque from power
    "speed": ((1, 0, 0), (1e3, 100, 3.6), "m/s, km/h or mm/s; m or mm of displacement"),
    "propeller.diameter": ((-1, -4, -5), (2, 10, 25, 100), "radius or diameter, model or ship"),
}
PUMP_CAUSES = (
    f"the unit of the speed (kn for m/s is a factor of {1 / KNOT:.2f}), of thrust, and of torque "
    "or power (PS or kW); propeller.diameter; and whether propeller.summed and count fit all "
    "the columns"
)


def check_magnitudes(j: Array, kt: Array, kq: Array, table: Table) -> None:
    """Refuse a record whose coefficients are impossible, naming the slip that would explain it."""
    medians = np.array([np.nanmedian(values) for values in (j, kt, kq)])
    faults = [
        f"{name} is {value:.3g} ({limits.low:g} to {limits.high:g} is possible)"
        for (name, limits), value in zip(_RANGES.items(), _measures(medians), strict=True)
        if not limits.low <= value <= limits.high
    ]
    if not faults:
        return
    typical = np.array([limits.typical for limits in _RANGES.values()])
    cures = []
    for what, (exponents, factors, units) in _SLIPS.items():
        for factor in (*factors, *(1 / f for f in factors)):
            mended = _measures(medians / factor ** np.array(exponents, dtype=float))
            if all(r.low <= v <= r.high for r, v in zip(_RANGES.values(), mended, strict=True)):
                size = "large" if factor > 1 else "small"
                cure = (
                    f"Most likely {what.strip()} is too {size} by a factor of about "
                    f"{max(factor, 1 / factor):.4g}: check the unit{_place(what, table)} ({units})."
                )
                cures.append((float(np.abs(np.log(mended / typical)).sum()), cure))
    general = "Check the units of speed, shaft speed, thrust and torque, and propeller.diameter."
    raise InputError(f"{table.source}: {'; '.join(faults)}. {min(cures)[1] if cures else general}")


def _measures(coefficients: np.ndarray) -> np.ndarray:
    j, kt, kq = coefficients
    return np.array([j, kt, kq, kq / kt, efficiency(j, kt, kq)])


def _place(what: str, table: Table) -> str:
    names = [n.replace(" ", "_") for n in re.split(" or | and ", what.strip())]
    titles = [repr(table.header(name, shaft)) for name in names for shaft in table.shafts(name)]
    return f" of the column {' and '.join(titles)}" if titles else ""
