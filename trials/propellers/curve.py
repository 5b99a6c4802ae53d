"""The open-water curve of one propeller."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from trials.arrays import Array, Mask
from trials.errors import InputError, RangeWarning
from trials.physics import coefficients, jet
from trials.physics.fairing import Function

_GRID = 4097
_ROUNDING = 1e-9


@dataclass(frozen=True)
class OpenWater:
    """KT and KQ over the advance ratio J. Every method takes a number or an array.

    Outside `j_range` a method raises InputError, and outside `trusted_range` it gives a
    RangeWarning. With `check=False` it is silent, and gives NaN outside `j_range`.
    """

    name: str
    j_range: tuple[float, float]
    _kt: Function
    _kq: Function
    _nozzle: Function | None = None
    trusted_range: tuple[float, float] = (-np.inf, np.inf)

    def __repr__(self) -> str:
        return f"<OpenWater: {self.name}, J from {self.j_range[0]:.3g} to {self.j_range[1]:.3g}>"

    @property
    def ducted(self) -> bool:
        return self._nozzle is not None

    def kt(self, j: ArrayLike, *, check: bool = True) -> Array:
        """Of propeller and nozzle together."""
        return self._at(self._kt, j, check)

    def kq(self, j: ArrayLike, *, check: bool = True) -> Array:
        return self._at(self._kq, j, check)

    def nozzle_kt(self, j: ArrayLike, *, check: bool = True) -> Array:
        return self._at(self._nozzle or (lambda x: np.zeros(np.shape(x))), j, check)

    def efficiency(self, j: ArrayLike, *, check: bool = True) -> Array:
        return self._at(
            lambda x: coefficients.efficiency(x, self._kt(x), _positive(self._kq(x))), j, check
        )

    def ideal_efficiency(self, j: ArrayLike, *, check: bool = True) -> Array:
        """2/(1 + sqrt(1 + C_Th)), with the propeller's own share of the thrust if it is ducted."""
        return self._at(lambda x: x / self._disc_speed(x), j, check)

    def pump_efficiency(self, j: ArrayLike, *, check: bool = True) -> Array:
        """Efficiency over ideal efficiency."""

        def pump(x: Array) -> Array:
            return coefficients.efficiency(self._disc_speed(x), self._kt(x), _positive(self._kq(x)))

        return self._at(pump, j, check)

    @cached_property
    def zero_thrust(self) -> float:
        """J at KT = 0; NaN if the curve ends before it."""
        return float(self.j_from_kt(0.0, check=False))

    def j_from_kt(self, kt: ArrayLike, *, check: bool = True) -> Array:
        return self._inverse(self._kt, np.asarray(kt, dtype=float), "KT", kt, check)

    def j_from_kq(self, kq: ArrayLike, *, check: bool = True) -> Array:
        return self._inverse(self._kq, np.asarray(kq, dtype=float), "KQ", kq, check)

    def j_from_load(self, load: ArrayLike, *, check: bool = True) -> Array:
        """J from KT/J² = T/(rho V_A² D²)."""
        # As an angle the load stays finite and smooth at J = 0.
        angle = np.arctan(np.asarray(load, dtype=float))
        return self._inverse(lambda x: np.arctan2(self._kt(x), x**2), angle, "KT/J²", load, check)

    def require_covers(self, j: ArrayLike) -> None:
        """Raise InputError if any of these J lie outside `j_range`."""
        j, (low, high) = np.asarray(j, dtype=float), self.j_range
        if (outside := _outside(j, self.j_range)).any():
            raise InputError(
                f"{self.name}: J = {j[outside][0]:.4g} lies outside the curve. Keep J from "
                f"{low:.4g} to {high:.4g}."
            )

    def caution(self, j: ArrayLike) -> str | None:
        """A sentence if any of these J lie outside `trusted_range`."""
        j, (low, high) = np.asarray(j, dtype=float), self.trusted_range
        if count := np.count_nonzero(_outside(j, self.trusted_range)):
            return (
                f"{self.name} is reliable only for J from {low:.3g} to {high:.3g}; "
                f"{count} of {j.size} points lie outside."
            )
        return None

    def _disc_speed(self, j: Array) -> Array:
        thrust = self._kt(j)
        own = np.maximum(thrust - (self._nozzle(j) if self._nozzle else 0), 0)
        return jet.disc_speed(j, np.where(thrust > -_ROUNDING, 2 * own / np.pi, np.nan))

    def _at(self, function: Callable[[Array], Array], j: ArrayLike, check: bool) -> Array:
        j = np.asarray(j, dtype=float)
        if check:
            self.require_covers(j)
            self._warn(j)
        return np.where(_outside(j, self.j_range), np.nan, function(np.clip(j, *self.j_range)))

    def _warn(self, j: Array) -> None:
        if message := self.caution(j):
            warnings.warn(message, RangeWarning, stacklevel=4)

    @cached_property
    def _inverse_tables(self) -> dict[str, tuple[Array, Array, Array]]:
        return {}

    def _inverse_table(
        self, function: Callable[[Array], Array], symbol: str
    ) -> tuple[Array, Array, Array]:
        """Rising values that the curve takes only once, their J, and the slopes between."""
        grid = np.linspace(max(self.j_range[0], 0.0), self.j_range[1], _GRID)
        values = function(grid)
        after = np.maximum.accumulate(values[::-1])[::-1]
        before = np.minimum.accumulate(values)
        once = np.r_[True, values[1:] < before[:-1]] & np.r_[values[:-1] > after[1:], True]
        if np.count_nonzero(once) < 2:
            raise InputError(f"{self.name}: {symbol} does not fall with J. Check the curve.")
        index = np.flatnonzero(once)[::-1]
        rising, nodes = values[index], grid[index]
        return (
            rising,
            nodes,
            np.where(np.diff(index) == -1, np.diff(nodes) / np.diff(rising), np.nan),
        )

    def _inverse(
        self,
        function: Callable[[Array], Array],
        target: Array,
        symbol: str,
        given: ArrayLike,
        check: bool,
    ) -> Array:
        """By table and one Newton step."""
        if symbol not in self._inverse_tables:
            self._inverse_tables[symbol] = self._inverse_table(function, symbol)
        rising, nodes, slopes = self._inverse_tables[symbol]
        cell = np.clip(np.searchsorted(rising, target) - 1, 0, len(slopes) - 1)
        inside = (target >= rising[0] - _ROUNDING) & (target <= rising[-1] + _ROUNDING)
        slope = np.where(inside, slopes[cell], np.nan)
        j = nodes[cell] + slope * (target - rising[cell])
        j = np.asarray(np.clip(j + slope * (target - function(j)), *self.j_range))
        if check:
            if (lost := np.isnan(j) & ~np.isnan(target)).any():
                ends = np.tan(rising[[0, -1]]) if "/" in symbol else rising[[0, -1]]
                raise InputError(
                    f"{self.name}: no single J has {symbol} = {np.asarray(given)[lost][0]:.4g}. "
                    f"The curve fixes J for {symbol} from {ends[0]:.4g} to {ends[1]:.4g}."
                )
            self._warn(j)
        return j


def _outside(j: Array, ends: tuple[float, float]) -> Mask:
    return (j < ends[0] - _ROUNDING) | (j > ends[1] + _ROUNDING)


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)
