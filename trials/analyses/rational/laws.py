"""The laws that close the two balances."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trials.arrays import Array, Values
from trials.physics import jet


class PumpCurve(NamedTuple):
    """Pump efficiency over rising jet efficiency; held constant beyond its ends."""

    jet: Array
    pump: Array

    def __call__(self, jet_efficiency: Values) -> Array:
        return np.asarray(np.interp(jet_efficiency, self.jet, self.pump))

    @classmethod
    def of(cls, j: Array, kt: Array, kq: Array) -> "PumpCurve":
        """As the identification sees a propeller: all the thrust on one open disc."""
        loaded = (kt > 0.03 * np.nanmax(kt)) & (kq > 0)
        disc = jet.disc_speed(j[loaded], 2 * kt[loaded] / np.pi)
        return cls(j[loaded] / disc, kt[loaded] * disc / (2 * np.pi * kq[loaded]))


@dataclass(frozen=True)
class Laws:
    """By default Schmiechen's axioms: constant pump efficiency, w and t as the jet efficiency."""

    pump: str = "constant"
    wake: str = "jet"
    deduction: str = "jet"
    shape: PumpCurve | None = None  # for any pump law but "constant"

    @property
    def names(self) -> tuple[str, str, str]:
        return self.pump, self.wake, self.deduction

    def inflow(self, speed: Values, loading: Values, parameter: Values) -> tuple[Array, Array]:
        """Speed of advance and speed through the disc, in the terms of `physics.jet`."""
        if self.wake == "jet":
            advance = jet.advance_under_wake_axiom(speed, loading, parameter)
        else:
            advance = np.asarray(speed * (1 - parameter) + 0 * loading)
        return advance, jet.disc_speed(advance, loading)

    def wake_parameter(self, wake: Values, speed: Values, loading: Values) -> Array:
        """The parameter that gives this wake at one point."""
        if self.wake != "jet":
            return np.asarray(wake)
        advance = speed * (1 - wake)
        return np.asarray(wake * jet.disc_speed(advance, loading) / advance)

    def pump_shape(self, jet_efficiency: Array) -> Array:
        """Pump efficiency over its level."""
        return self.shape(jet_efficiency) if self.shape else np.ones_like(jet_efficiency)

    def deduction_shape(self, jet_efficiency: Array) -> Array:
        """Thrust deduction over its parameter."""
        return jet_efficiency if self.deduction == "jet" else np.ones_like(jet_efficiency)
