"""A hull and a propeller together: the working point, and what an engine makes of it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from trials.analyses.traditional.factors import Factors
from trials.arrays import Array, Values
from trials.propellers.choice import Family
from trials.propellers.curve import OpenWater

_SEARCH_POINTS = 25


@dataclass(frozen=True)
class Powering:
    """Thrust, torque and power are those of one shaft."""

    factors: Factors
    density: float
    diameter: float
    count: int
    overload: float

    def required_thrust(self, speed: Values) -> Array:
        resistance, deduction, _, _ = self.factors.at(speed)
        return np.asarray(self.overload * resistance / (1 - deduction) / self.count)

    def state(self, curve: OpenWater, speed: Values) -> dict[str, Array]:
        """NaN where the load lies outside the curve."""
        resistance, deduction, wake, rotative = self.factors.at(speed)
        thrust, advance = self.required_thrust(speed), speed * (1 - wake)
        j = curve.j_from_load(thrust / (self.density * (advance * self.diameter) ** 2), check=False)
        efficiency, hull = curve.efficiency(j, check=False), (1 - deduction) / (1 - wake)
        return {
            "speed": np.asarray(speed),
            "power": thrust * advance / (efficiency * rotative),
            "thrust": thrust,
            "shaft_speed": advance / (j * self.diameter),
            "effective_power": resistance * speed,
            "thrust_deduction": deduction,
            "wake_fraction": wake,
            "open_water_efficiency": efficiency,
            "hull_efficiency": hull,
            "relative_rotative_efficiency": rotative,
            "propulsive_efficiency": efficiency * hull * rotative,
            "advance_ratio": j,
        }

    def speed_at_power(self, curve: OpenWater, power: float) -> float:
        return self._root(lambda speed: float(self.state(curve, speed)["power"]) / power - 1)

    def speed_by_thrust(self, curve: OpenWater, torque: float, shaft_speed: float) -> float:
        """The highest at which neither the engine's torque nor its speed is exceeded."""

        def excess(speed: float) -> float:
            state = self.state(curve, speed)
            needed = state["power"] / (2 * np.pi * state["shaft_speed"])
            return float(np.maximum(needed / torque, state["shaft_speed"] / shaft_speed)) - 1

        return self._root(excess)

    def absorbing(
        self, family: Family, speed: float, power: float, n: float
    ) -> tuple[float, float]:
        """The pitch that absorbs the engine's power at this speed, and the thrust it gives."""
        _, _, wake, rotative = self.factors.at(speed)
        j = speed * (1 - wake) / (n * self.diameter)
        kq = power * rotative / (2 * np.pi * self.density * n**3 * self.diameter**5)

        def excess(pitch: float) -> float:
            return float(np.nan_to_num(family.curve(pitch).kq(j, check=False)) - kq)

        if not excess(family.pitch_range[0]) <= 0 <= excess(family.pitch_range[1]):
            return np.nan, np.nan
        pitch = float(optimize.brentq(excess, *family.pitch_range, xtol=1e-9))
        kt = float(family.curve(pitch).kt(j, check=False))
        return pitch, kt * self.density * n**2 * self.diameter**4

    def design_pitch(self, family: Family, power: float, n: float) -> float:
        """Where the thrust available meets the thrust required; NaN if it nowhere does."""
        speed = self._root(
            lambda v: float(self.required_thrust(v)) - self.absorbing(family, v, power, n)[1]
        )
        return self.absorbing(family, speed, power, n)[0] if np.isfinite(speed) else np.nan

    def _root(self, excess: Callable[[float], float]) -> float:
        """The lowest speed of the table's range at which `excess` turns positive, or NaN."""
        speeds = np.linspace(self.factors.speed[0], self.factors.speed[-1], _SEARCH_POINTS)
        previous = np.nan
        for index, speed in enumerate(speeds):
            value = excess(speed)
            if previous <= 0 <= value and speed > speeds[0]:
                return float(optimize.brentq(excess, speeds[index - 1], speed, xtol=1e-9))
            previous = value
        return np.nan
