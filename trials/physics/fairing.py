"""A smooth curve through a short table, and the table's scatter."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Polynomial

from trials.arrays import Array, Values

Function = Callable[[Values], Array]


def roughness(x: Array, y: Array, order: int = 4) -> Array:
    """Divided differences of distinct points, scaled so that white noise keeps its size."""
    if len(x) <= order:
        return np.zeros(0)
    xs, ys = (np.lib.stride_tricks.sliding_window_view(v, order + 1) for v in (x, y))
    weights = 1 / np.prod(xs[:, :, None] - xs[:, None, :] + np.eye(order + 1), axis=2)
    return np.asarray((weights * ys).sum(axis=1) / np.linalg.norm(weights, axis=1))


def interpolated(x: Array, y: Array) -> Function:
    """A cubic spline through points of rising x."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(x, y)
    return lambda at: np.asarray(spline(at))


def monotone(x: Array, y: Array) -> Function:
    """Smoothly through points of rising x, without overshoot; constant for a single point."""
    from scipy.interpolate import PchipInterpolator

    if len(x) == 1:
        return lambda at: np.asarray(y[0] + 0 * at)
    spline = PchipInterpolator(x, y)
    return lambda at: np.asarray(spline(at))


def faired(x: Array, y: Array, highest: int = 5) -> Function:
    """The least-squares polynomial whose degree best predicts each point from the others."""
    top = max(1, min(highest, len(np.unique(x)) - 3))
    basis = np.linalg.qr(np.vander((x - x.mean()) / np.ptp(x), top + 1, increasing=True))[0]

    def prediction_error(degree: int) -> float:
        columns = basis[:, : degree + 1]
        leverage = np.minimum((columns**2).sum(axis=1), 1 - 1e-9)
        errors = (y - columns @ (columns.T @ y)) / (1 - leverage)
        return float(errors @ errors * 1.1**degree)  # a higher degree must gain clearly

    polynomial = Polynomial.fit(x, y, min(range(1, top + 1), key=prediction_error))
    return lambda at: np.asarray(polynomial(at))


def means_by(x: Array, *columns: Array) -> list[Array]:
    """The distinct x in rising order, and each column's mean there."""
    distinct, group, counts = np.unique(x, return_inverse=True, return_counts=True)
    return [distinct, *(np.bincount(group, column) / counts for column in columns)]
