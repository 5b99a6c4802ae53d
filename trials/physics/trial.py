"""From a speed trial's measured power and speed to those of ideal conditions. SI."""

from math import comb

import numpy as np

from trials.arrays import Array, Values
from trials.physics import friction


def hull_friction(speed: Values, length: float, viscosity: Values, roughness: float) -> Array:
    """C_F + dC_F."""
    reynolds = speed * length / viscosity
    return friction.ittc57(reynolds) + friction.roughness_allowance(reynolds, length, roughness)


def water_resistance(
    total: Values, density_ratio: Values, pressure_force: Values, friction_change: Values
) -> Array:
    """R_AS, from the resistance in the reference water, rho/2 S V² and the change of friction."""
    return np.asarray(total * (density_ratio - 1) + pressure_force * friction_change)


def ideal_power(
    power: Values, added: Values, speed: Values, efficiency: Values, xi_p: float
) -> Array:
    """The direct power method. NaN where the added resistance leaves no positive power."""
    spent = added * speed / efficiency
    square = (power - spent) ** 2 + 4 * power * spent * xi_p
    ideal = (power - spent + np.sqrt(np.where(square >= 0, square, np.nan))) / 2
    return np.where((ideal > 0) & (spent < power), ideal, np.nan)


def mean_of_means_weights(count: int) -> Array:
    """Over alternating runs at equal intervals; they cancel a current of degree `count` - 2."""
    return np.array([comb(count - 1, k) / 2 ** (count - 1) for k in range(count)])


def tide_terms(time: Array, period: float) -> Array:
    """Columns of a current: constant, one tide, and a trend."""
    phase = 2 * np.pi * (time - (time[0] + time[-1]) / 2) / period
    return np.column_stack([np.ones_like(phase), np.cos(phase), np.sin(phase), phase / np.pi])
