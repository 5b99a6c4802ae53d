"""Wake and efficiencies from the open-water curve, by thrust and by torque identity."""

import numpy as np

from trials.arrays import Array
from trials.propellers.curve import OpenWater


def propulsion_factors(
    curve: OpenWater | None, j_hull: Array, kt: Array, kq: Array, deduction: Array
) -> dict[str, Array]:
    """NaN where KT or KQ lies outside the curve, or where there is no curve."""
    j = j_torque = efficiency = open_kq = np.full_like(j_hull, np.nan)
    if curve is not None:
        j, j_torque = curve.j_from_kt(kt, check=False), curve.j_from_kq(kq, check=False)
        j = np.where(j > 0, j, np.nan)
        efficiency, open_kq = curve.efficiency(j, check=False), curve.kq(j, check=False)
    return {
        "thrust_deduction": deduction,
        "wake_fraction": 1 - j / j_hull,
        "wake_fraction_torque": 1 - j_torque / j_hull,
        "open_water_efficiency": efficiency,
        "hull_efficiency": (1 - deduction) * j_hull / j,
        "relative_rotative_efficiency": open_kq / kq,
        "propulsive_efficiency": (1 - deduction) * j_hull * kt / (2 * np.pi * kq),
        "advance_ratio": j,
    }
