"""What shallow water costs a ship, for depths of at least 2.5 draughts and 2.4 V²/g. SI."""

import numpy as np

from trials.arrays import Array, Values
from trials.physics.waves import Form
from trials.units import GRAVITY


def lackenby(speed: Values, depth: Values, midship_area: float) -> Array:
    """The speed lost, over the speed. Zero where the blockage is below 0.05."""
    blockage = midship_area / depth**2
    loss = 0.1242 * (blockage - 0.05) + 1 - np.sqrt(np.tanh(GRAVITY * depth / speed**2))
    return np.where(blockage >= 0.05, loss, 0.0)


def raven_viscous_share(form: Form, depth: Values, plate: Values, roughness: Values) -> Array:
    """The added viscous resistance, over rho/2 S V². `plate` is C_F and `roughness` dC_F."""
    length, breadth, draught, block, _ = form
    form_factor = 1.017 + 20 * block * (breadth / length) ** 2 * np.sqrt(draught / breadth)
    return np.asarray(0.57 * (1.06 * form_factor * plate + roughness) * (draught / depth) ** 1.79)


def raven_sinkage(form: Form, speed: Values, depth: Values) -> Array:
    """In m, beyond that in deep water. Below the critical speed only."""

    def squat(h: Values) -> Array:
        squared = np.minimum(speed**2 / (GRAVITY * h), 0.99)
        return np.asarray(squared / np.sqrt(1 - squared))

    volume = form.block * form.length * form.breadth * form.draught
    return np.maximum(0, 1.46 * volume / form.length**2 * (squat(depth) - squat(0.3 * form.length)))


def sinkage_factor(form: Form, sinkage: Values, waterplane_coefficient: float) -> Array:
    """By which that sinkage raises the power."""
    gained = sinkage * waterplane_coefficient / (form.block * form.draught)
    return np.asarray((1 + np.minimum(0.05, gained)) ** (2 / 3))
