"""A coefficient over the load: its fit, and the readings that contradict it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from trials.arrays import Array, Mask, Values

_CONTRADICTS, _FITS = 5.0, 2.5  # standard deviations
_LEAST_SCATTER = 0.015  # of the coefficient's size, so that a very fair table flags nothing
_CURVATURE = 0.4, 0.5  # over the slope: what propellers have, and its spread
_FEWEST = 5
_SLIPS = {-1: "a lost sign", 10: "a slipped decimal", 0.1: "a slipped decimal"}


def noise_shape(n: Array) -> Array:
    """Relative errors dominate, until below half the top shaft speed the gauges' zeros do."""
    return np.asarray(np.hypot(1, (np.quantile(n, 0.9) / (2 * n)) ** 2))


@dataclass(frozen=True)
class Fit:
    """A line and a parabola. Their mean is the value, and half their distance is doubt."""

    polynomials: Sequence[Array]
    covariance: Array  # of the last
    freedom: int
    ends: tuple[float, float]

    def __call__(self, x: Values) -> Array:
        return np.asarray(np.mean([np.polyval(p, x) for p in self.polynomials], axis=0))

    def std(self, x: float) -> float:
        powers = np.vander([x], len(self.covariance))[0]
        return float(np.sqrt(powers @ self.covariance @ powers))

    def doubt(self, x: float) -> float:
        return float(np.ptp([np.polyval(p, x) for p in self.polynomials]) / 2)

    def slope(self, x: float) -> float:
        return float(self(x + 1e-4) - self(x - 1e-4)) / 2e-4

    def zero(self) -> float:
        """NaN unless the fit falls through zero near the points."""
        x = np.linspace(self.ends[0], 2 * self.ends[1] - self.ends[0], 2000)
        y = self(x)
        below = np.flatnonzero(y <= 0)
        if not len(below) or below[0] == 0:
            return np.nan
        pair = [below[0], below[0] - 1]
        return float(np.interp(0, y[pair], x[pair]))


def fit(x: Array, y: Array, n: Array) -> Fit | None:
    """None without three runs at different loads."""
    known = np.isfinite(x + y)
    x, y, n = x[known], y[known], n[known]
    if len(x) < 3 or np.ptp(x) < 0.03 * np.abs(x).max():
        return None
    weight, levels = 1 / noise_shape(n), len(np.unique(np.round(6 * (x - x.min()) / np.ptp(x))))
    degrees = (1, 2) if len(x) >= _FEWEST and levels > 2 else (1,)
    fits = [np.polyfit(x, y, degree, w=weight, cov=True) for degree in degrees]
    polynomials, covariance = [p for p, _ in fits], fits[-1][1]
    if len(fits) == 2 and polynomials[1][0] ** 2 > 9 * covariance[0, 0]:
        polynomials = polynomials[1:]  # plainly curved
    return Fit(polynomials, covariance, len(x) - degrees[-1] - 1, (x.min(), x.max()))


def contradictions(group: pd.DataFrame) -> list[tuple[int, str, str]]:
    """Index, coefficient and cause, for one shaft and direction."""
    j, n = group["j"].to_numpy(), group["shaft_speed"].to_numpy()
    values = {name: group[name].to_numpy() for name in ("kt", "kq")}
    # No propeller gives thrust while it drives its shaft, so one of the two is wrong there.
    thrust, torque = (group.groupby("run")[name].transform("median").to_numpy() for name in values)
    if np.isnan(thrust).all():
        return []
    impossible = (thrust > 0.3 * np.nanmedian(np.abs(values["kt"]))) & (torque < 0)
    runs = group["run"].to_numpy()
    expected = {name: _expected(j, y, n, runs, impossible) for name, y in values.items()}
    scores = {name: np.abs(values[name] - mean) / std for name, (mean, std) in expected.items()}
    found = []
    for name, other in (("kt", "kq"), ("kq", "kt")):
        blamed = impossible & (scores[name] > np.fmax(scores[other], _FITS))
        mean, std = expected[name]
        for row in np.flatnonzero((scores[name] > _CONTRADICTS) | blamed):
            mended = {factor: factor * values[name][row] for factor in _SLIPS}
            factor = min(mended, key=lambda f: abs(mended[f] - mean[row]))
            fits = abs(mended[factor] - mean[row]) < min(_FITS * std[row], abs(mean[row]))
            cause = f"perhaps {_SLIPS[factor]}" if fits else "far off the curve"
            found.append((int(group.index[int(row)]), name, cause))
    return found


def _expected(j: Array, y: Array, n: Array, run: np.ndarray, barred: Mask) -> tuple[Array, Array]:
    """Each reading as the sound ones predict it. They grow from the half nearest a robust line."""
    from scipy.stats import siegelslopes

    known = np.isfinite(j + y)
    if len(set(run[known])) < _FEWEST or np.ptp(j[known]) == 0:
        return np.full_like(y, np.nan), np.ones_like(y)
    x, shape = j - np.median(j[known]), noise_shape(n)
    sample = np.flatnonzero(known)[:: 1 + len(j) // 500]
    slope, level = siegelslopes(y[sample], x[sample])
    distance = np.abs(y - level - slope * x) / shape
    least = _LEAST_SCATTER * float(np.median(np.abs(y[known])))
    scatter = max(1.7 * float(np.median(distance[known])), least, 1e-9)
    design = np.vander(np.nan_to_num(x), 3)
    spread = _CURVATURE[1] * max(abs(slope), least)
    sound: Mask = (distance <= np.quantile(distance[known], 0.6)) & ~barred
    for _ in range(20):
        weighted = design[sound] / (scatter * shape[sound, None]) ** 2
        covariance = np.linalg.pinv(weighted.T @ design[sound] + np.diag([spread**-2, 0, 0]))
        pulled = np.array([-_CURVATURE[0] * abs(slope) / spread**2, 0, 0])
        mean = design @ covariance @ (weighted.T @ y[sound] + pulled)
        std = np.sqrt((scatter * shape) ** 2 + np.sum(design @ covariance * design, axis=1))
        std = np.hypot(std, 0.1 * np.maximum(-mean, 0))  # a braking propeller stalls
        grown = sound | (known & ~barred & (np.abs(y - mean) < 3 * std))
        if (grown == sound).all():
            break
        sound = grown
    return np.where(known, mean, np.nan), std
