"""Empirical wake and thrust deduction: their scaling to the ship, and estimates without tests."""

import numpy as np

from trials.arrays import Array, Values


def ittc78(wake: Values, deduction: Values, friction_ratio: Values) -> Array:
    """The ship's wake, at most the model's. `friction_ratio` is viscous drag, ship over model."""
    potential = deduction + 0.04
    return np.asarray(np.minimum(potential + (wake - potential) * friction_ratio, wake))


def yazaki(wake: Values, breadth_over_draught: float, length: float) -> Array:
    """The ship's wake by the polynomial that Mewis prints, for single screws. Length in m."""
    w, b = wake, breadth_over_draught
    ratio = (
        0.906318 + 0.0406 * b - 0.003371364 * b**3 + 0.0005156716 * b**4
        + (0.1449656 * b - 0.03647988 * b**2) * w
        + (0.2942077 * b + 0.001009359 * length) * w**2
        - 3.40928 * w**3 + 4.698387 * w**4
    )  # fmt: skip
    return np.asarray(1 - ratio * (1 - w))


def kornev(
    form: str, block: float, diameter_over_draught: float, loading: float
) -> tuple[float, float] | None:
    """Wake and thrust deduction from Kornev's Propellertheorie; None outside their range.

    `form` is "U", "V" (single screw) or "twin". `loading` is V D sqrt(rho/R), at the hull's speed.
    """
    d = diameter_over_draught
    if form == "U" and block >= 0.60:
        wake = (0.25 + 2.2 * (block - 0.5) ** 2) * (0.94 + 1.8 * (0.8 - d) ** 2)
        return wake, 0.20 + 0.1 * (block - 0.5) + 0.055 * (loading * (1 - wake) - 1.8)
    if form == "V" and block <= 0.65 and d <= 0.70:
        wake = (0.2 + 8 * (block - 0.55) ** 2) * (0.97 + 7 * (0.7 - d) ** 2)
        return wake, 0.18 + 0.35 * (block - 0.5) + 0.055 * (loading * (1 - wake) - 2)
    if form == "twin" and block < 0.65:
        wake = 0.09 + 0.14 * (block - 0.5)
        return wake, 0.15 + 0.53 * (block - 0.5) + 0.055 * (loading * (1 - wake) - 2)
    return None
