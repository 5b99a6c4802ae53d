"""One of the ship's propellers in one direction, held against the model."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from trials.analyses.scale_effect import fits
from trials.analyses.scale_effect.effects import against_range, difference
from trials.analyses.scale_effect.fits import Fit
from trials.analyses.scale_effect.model import ModelSide
from trials.config import Config
from trials.propellers.curve import OpenWater
from trials.result import COVERAGE, LARGEST_STD, Estimate

_MOST_BRAKING = 0.25  # of the highest KT; further on the curve bends away
_NEAR_ZERO = 0.4  # of the highest KT, which the runs must get below


@dataclass
class Tested:
    """`runs` has the means of j, kt, kq, shaft_speed, thrust and torque."""

    shaft: str
    direction: str
    runs: pd.DataFrame
    model: ModelSide
    config: Config
    gains: dict[str, float]  # standard uncertainty of kt and kq, from the instruments

    @property
    def where(self) -> str:
        return f"{self.shaft} {self.direction}".strip()

    @cached_property
    def driving(self) -> pd.DataFrame:
        kt, kq = self.runs["kt"], self.runs["kq"]
        braking: pd.Series[bool] = (kt < -_MOST_BRAKING * kt.max()) | (kt.isna() & (kq < 0))
        return self.runs[~braking]

    @cached_property
    def curves(self) -> dict[str, Fit | None]:
        pairs = {"kt": ("j", "kt"), "kq": ("j", "kq"), "kq over kt": ("kt", "kq")}
        return {
            name: fits.fit(*(self.driving[c].to_numpy() for c in (*pair, "shaft_speed")))
            for name, pair in pairs.items()
        }

    @cached_property
    def working_point(self) -> float:
        """The mean J_H of the well-loaded runs."""
        runs = self.driving
        return float(runs["j"][runs["kt"] > _NEAR_ZERO * runs["kt"].max()].mean())

    @property
    def _speed_gain(self) -> float:
        given = self.config.uncertainty
        return float(np.hypot(given.log_gain, given.shaft_speed_gain))

    def _gauge(self, name: str, value: float) -> float:
        """Standard uncertainty of a coefficient from its gauge's gain and zero."""
        given, runs = self.config.uncertainty, self.driving
        zero = given.zero_offset * runs[name].abs().mean()
        if name == "kt" and given.thrust is not None:
            zero = given.thrust * (runs["kt"] / runs["thrust"]).median()
        return float(np.hypot(self.gains[name] * value, zero))

    @cached_property
    def zero_thrust(self) -> Estimate:
        """The ship's J_H at zero thrust."""
        curve, kt = self.curves["kt"], self.driving["kt"][self.driving["j"].notna()]
        if curve is None or kt.min() > _NEAR_ZERO * kt.max() or np.isnan(j := curve.zero()):
            return Estimate()
        slope = -curve.slope(j)
        systematic = np.linalg.norm(
            [curve.doubt(j), self._gauge("kt", 0), slope * j * self._speed_gain]
        )
        return Estimate.around(j, curve.std(j) / slope, float(systematic / slope), curve.freedom)

    @cached_property
    def wakes(self) -> dict[str, Estimate]:
        """By each method that the model's data allow, the preferred one first."""
        model, found = self.model, {}
        if np.isfinite(model.zero_thrust):
            found["zero thrust"] = self._by_zero_thrust(model.zero_thrust)
        if model.open_water:
            found["thrust identity"] = self._by_identity("kt", model.open_water)
            found["torque identity"] = self._by_identity("kq", model.open_water)
            found.setdefault("zero thrust", self._by_zero_thrust(model.open_water.zero_thrust))
        return {method: wake for method, wake in found.items() if wake.std <= LARGEST_STD}

    @property
    def wake(self) -> Estimate:
        return next(iter(self.wakes.values()), Estimate())

    def _by_zero_thrust(self, open_water: float) -> Estimate:
        j = self.zero_thrust
        ratio, half = open_water / j.value, (j.high - j.value) / j.value
        half = ratio * np.hypot(half, COVERAGE * self.config.model.accuracy)
        return Estimate(1 - ratio, ratio * j.std / j.value, 1 - ratio - half, 1 - ratio + half)

    def _by_identity(self, name: str, open_water: OpenWater) -> Estimate:
        curve, j = self.curves[name], self.working_point
        if curve is None:
            return Estimate()
        value = float(curve(j))
        inverse = open_water.j_from_kt if name == "kt" else open_water.j_from_kq
        advance, nearby = inverse([value, value * 0.999], check=False)
        slope = abs(nearby - advance) / (0.001 * value) / j
        errors = [self._gauge(name, value), curve.doubt(j), self.config.model.accuracy * value]
        speed = advance / j * self._speed_gain
        systematic = float(np.hypot(slope * np.linalg.norm(errors), speed))
        return Estimate.around(1 - advance / j, slope * curve.std(j), systematic, curve.freedom)

    @cached_property
    def model_wake(self) -> tuple[float, float] | None:
        """As stated, or from the behind-hull curve by the method used for the ship."""
        model, method = self.model, next(iter(self.wakes), "")
        if model.wake or not (model.behind and method):
            return model.wake
        j, curve = self.working_point, model.open_water
        if method == "zero thrust":
            zero = (
                model.zero_thrust
                if np.isfinite(model.zero_thrust) or not curve
                else curve.zero_thrust
            )
            wake = 1 - zero / model.behind.zero_thrust
        elif method == "thrust identity" and curve:
            wake = 1 - float(curve.j_from_kt(model.behind.kt(j, check=False), check=False)) / j
        else:
            return None
        return (wake, wake) if np.isfinite(wake) else None

    def effects(self) -> dict[str, Estimate]:
        """Ship against model: the wake as a difference, the coefficients as shares."""
        found, behind, j = {}, self.model.behind, self.working_point
        if self.model_wake:
            found["wake"] = against_range(self.wake, *self.model_wake)
        for name in ("kt", "kq"):
            if behind and (curve := self.curves[name]):
                at = float(np.clip(j, *behind.j_range))
                model = (
                    float(getattr(behind, name)(at))
                    if curve.ends[0] <= at <= curve.ends[1]
                    else np.nan
                )
                across = curve.slope(at) * at * self._speed_gain
                found[f"{name.upper()} behind the hull"] = self._share(
                    name, curve, at, model, across
                )
        reference, curve = behind or self.model.open_water, self.curves["kq over kt"]
        if reference and curve:
            kt = float(self.driving["kt"][self.driving["kt"] > _NEAR_ZERO * curve.ends[1]].mean())
            model = float(reference.kq(reference.j_from_kt(kt, check=False), check=False))
            across = curve.slope(kt) * np.hypot(
                self._gauge("kt", kt), self.config.model.accuracy * kt
            )
            found["KQ at equal KT"] = self._share("kq", curve, kt, model, across)
        return found

    def _share(self, name: str, curve: Fit, at: float, model: float, across: float) -> Estimate:
        ship = float(curve(at))
        errors = [
            self._gauge(name, ship),
            curve.doubt(at),
            across,
            self.config.model.accuracy * ship,
        ]
        systematic = float(np.linalg.norm(errors))
        return Estimate.around(
            ship / model - 1, curve.std(at) / model, systematic / model, curve.freedom
        )


def frictional_wake(ahead: Tested, astern: Tested) -> dict[str, Estimate]:
    """Going astern, the propeller meets no boundary layer."""
    found = {"ship": difference(ahead.wake, astern.wake)}
    if ahead.model_wake and astern.model_wake:
        ends = (
            ahead.model_wake[0] - astern.model_wake[1],
            ahead.model_wake[1] - astern.model_wake[0],
        )
        found["against the model"] = against_range(found["ship"], *ends)
    return found
