"""Propeller coefficients. Shaft speed n in 1/s, the rest in SI."""

import numpy as np

from trials.arrays import Array, Values


def advance_ratio(speed: Values, n: Values, diameter: Values) -> Array:
    """J = V/(n D)."""
    return np.asarray(speed / (n * diameter))


def thrust_coefficient(thrust: Values, n: Values, diameter: Values, density: Values) -> Array:
    """KT = T/(rho n² D⁴)."""
    return np.asarray(thrust / (density * n**2 * diameter**4))


def torque_coefficient(torque: Values, n: Values, diameter: Values, density: Values) -> Array:
    """KQ = Q/(rho n² D⁵)."""
    return np.asarray(torque / (density * n**2 * diameter**5))


def efficiency(j: Values, kt: Values, kq: Values) -> Array:
    """eta = J KT/(2 pi KQ)."""
    return np.asarray(j * kt / (2 * np.pi * kq))
