"""The laws that close the two balances."""

from dataclasses import dataclass

import numpy as np

from trials.arrays import Array, Values
from trials.physics import jet


@dataclass(frozen=True)
class Laws:
    """Schmiechen's axioms: w and t in proportion to jet efficiency; constant pump efficiency."""

    def inflow(self, speed: Values, loading: Values, parameter: float) -> tuple[Array, Array]:
        """Speed of advance and speed through the disc, in the terms of `physics.jet`."""
        advance = jet.advance_under_wake_axiom(speed, loading, parameter)
        return advance, jet.disc_speed(advance, loading)

    def pump_shape(self, jet_efficiency: Array) -> Array:
        """Pump efficiency over its level."""
        return np.ones_like(jet_efficiency)

    def deduction_shape(self, jet_efficiency: Array) -> Array:
        """Thrust deduction over its parameter."""
        return jet_efficiency
