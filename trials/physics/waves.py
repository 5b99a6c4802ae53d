"""Added resistance in head seas, after the STA methods. Heights are significant ones; SI."""

from typing import NamedTuple

import numpy as np

from trials.arrays import Array, Values
from trials.units import GRAVITY

STAWAVE2_RANGE = {
    "length": (75, 350),
    "L/B": (4, 9),
    "B/T": (2.2, 5.5),
    "Froude number": (0.1, 0.3),
    "block coefficient": (0.5, 0.9),
}


class Form(NamedTuple):
    length: float
    breadth: float
    draught: float
    block: float
    gyradius: float = 0.25  # in pitch, over the length


def stawave1(height: Values, breadth: float, bow_length: float, density: Values) -> Array:
    """In N, where heave and pitch are small."""
    return np.asarray(density * GRAVITY * height**2 * breadth * np.sqrt(breadth / bow_length) / 16)


def stawave2(omega: Values, speed: Values, form: Form, density: Values) -> tuple[Array, Array]:
    """Resistance over squared amplitude, by motion and by reflection, within STAWAVE2_RANGE."""
    from scipy.special import i1e, k1e

    length, breadth, draught, block, gyradius = form
    froude = speed / np.sqrt(GRAVITY * length)
    u = omega * np.sqrt(length / GRAVITY) * np.cbrt(gyradius) * froude**0.143 / 1.17
    m, e = np.where(u < 1, 11, -8.5), np.where(u < 1, 14, -566 * (length / breadth) ** -2.66)
    peak = 60.3 * block**1.34 * froude**1.5 * np.exp(-3.5 * froude)
    motion = 4 * breadth**2 / length * peak * u**m * np.exp(m / e * (1 - u**e))
    z = 1.5 * draught * omega**2 / GRAVITY
    bessel = k1e(z) / (np.pi * i1e(z)) * np.exp(-2 * z)  # scaled, for short waves would overflow
    bow = 0.692 * (speed / np.sqrt(GRAVITY * draught)) ** 0.769 + 1.81 * block**6.95
    return density * GRAVITY * motion, density * GRAVITY * breadth / 2 * bow / (1 + bessel**2)


def frequencies(period: Values) -> Array:
    """Along a new last axis: angular frequencies that hold all but 0.001 % of the spectrum."""
    return np.asarray(2 * np.pi / np.asarray(period)[..., None] * np.geomspace(0.3, 15, 400))


def wind_sea(omega: Array, height: Values, period: Values) -> Array:
    """The ITTC's spectrum, for the mean period T1."""
    x = (period * omega) ** -4
    return np.asarray(173 * height**2 * x / omega * np.exp(-691 * x))


def swell(omega: Array, height: Values, period: Values) -> Array:
    """JONSWAP's spectrum, for the mean period T1."""
    x = omega * period / (2 * np.pi)
    width = np.where(1.3 * x <= 1, 0.07, 0.09)
    peak = 3.3 ** np.exp(-((1.3 * x - 1) ** 2) / (2 * width**2))
    return np.asarray(0.072 * height**2 / (x**4 * omega) * np.exp(-0.44 / x**4) * peak)


def mean_resistance(omega: Array, transfer: Array, spectrum: Array) -> Array:
    return np.asarray(2 * np.trapezoid(transfer * spectrum, omega))
