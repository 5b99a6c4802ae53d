"""Wind on a ship. A wind is a complex number: its speed, turned to the direction it comes from.

Directions are clockwise from north, and relative angles clockwise from the bow, in radians.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from trials.arrays import Array, Values

Wind: TypeAlias = NDArray[np.complexfloating[Any, Any]]
_GAS_CONSTANT = 287.05  # of dry air, J/(kg K)


def off_bow(angle: Values) -> Array:
    """Folded into 0 to pi."""
    return np.asarray(np.abs((angle + np.pi) % (2 * np.pi) - np.pi))


def true_wind(speed: Values, angle: Values, ground_speed: Values, heading: Values) -> Wind:
    return np.asarray((speed * np.exp(1j * angle) - ground_speed) * np.exp(1j * heading))


def relative_wind(true: Wind, ground_speed: Values, heading: Values) -> Wind:
    return np.asarray(true * np.exp(-1j * heading) + ground_speed)


def air_density(pressure: Values, temperature: Values) -> Array:
    """Of dry air, from Pa and K."""
    return np.asarray(pressure / (_GAS_CONSTANT * temperature))


def added_resistance(
    density: Values, area: float, drag: Values, head_drag: float, wind: Values, ground_speed: Values
) -> Array:
    """R_AA in N, over that of still air. `drag` is positive for a force astern."""
    return np.asarray(density * area / 2 * (drag * wind**2 - head_drag * ground_speed**2))


class Windage(NamedTuple):
    """In m and m²; the centre is that of the lateral area, forward of midships and above water."""

    overall_length: float
    breadth: float
    frontal_area: float
    lateral_area: float
    superstructure_area: float
    lateral_centre: float
    lateral_centre_height: float
    superstructure_height: float


def fujiwara(ship: Windage, angle: Values) -> Array:
    """Drag coefficient on the frontal area, by the regression of Fujiwara et al. (2005)."""
    loa, b, a_x, a_l, a_d, x_c, h_c, h_b = ship
    ahead = (
        0.922 - 0.507 * a_l / (loa * b) - 1.162 * x_c / loa,
        -0.458 - 3.245 * a_l / (loa * h_b) + 2.313 * a_x / (b * h_b),
        0.585 + 0.906 * a_d / a_l - 3.239 * b / loa,
    )
    astern = (
        -0.018 + 5.091 * b / loa - 10.367 * h_c / loa + 3.011 * a_d / loa**2 + 0.341 * a_x / b**2,
        1.901 - 12.727 * a_l / (loa * h_b) - 24.407 * a_x / a_l + 40.310 * b / loa
        + 5.481 * a_x / (b * h_b),
        0.314 + 1.117 * a_d / a_l,
    )  # fmt: skip

    def branch(terms: tuple[float, float, float], a: Array) -> Array:
        s, c = np.sin(a), np.cos(a)
        return np.asarray(terms[0] * c + terms[1] * s**2 * c * (1 - c**2 / 2) + terms[2] * s * c**3)

    folded, (low, high) = off_bow(angle), np.radians([80, 100])
    share = np.clip((folded - low) / (high - low), 0, 1)
    forward, aft = branch(ahead, np.minimum(folded, low)), branch(astern, np.maximum(folded, high))
    return np.asarray((1 - share) * forward + share * aft)
