"""The propeller as a pump that drives an ideal jet (Schmiechen, Rationale Theorie, 2005).

Speeds may be in m/s with `loading` = T/(2 rho A), or advance ratios with `loading` = 2 KT/pi.
Valid for positive thrust and speed.
"""

import numpy as np

from trials.arrays import Array, Values


def disc_speed(advance: Values, loading: Values) -> Array:
    """Speed through the actuator disc, u, from u (u - V_A) = T/(2 rho A).

    The jet (ideal) efficiency is V_A/u, and the jet's power is T u.
    """
    return np.asarray((advance + np.sqrt(np.square(advance) + 4 * loading)) / 2)


def advance_under_wake_axiom(speed: Values, loading: Values, wake_parameter: Values) -> Array:
    """Speed of advance V_A = V (1 - w) where w = w_TJ eta_TJ.

    Then V_A = V u/(u + w_TJ V), and u is the largest root of (u + w_TJ V)(u² - loading) = V u².
    """
    lost = wake_parameter * speed
    shift = (speed - lost) / 3
    square = shift * shift + loading / 3
    radius = np.sqrt(square)
    x = (shift**3 + loading * (shift + lost) / 2) / (square * radius)
    # Viète's solution: by the cosine with three real roots, by the hyperbolic one with one.
    turn = np.cos(np.arccos(np.minimum(np.maximum(x, -1), 1)) / 3)
    disc = shift + 2 * radius * turn * np.cosh(np.arccosh(np.maximum(x, 1)) / 3)
    return np.asarray(speed * disc / (disc + lost))


def displacement_influence(thrust_deduction: Values, jet_efficiency: Values) -> Array:
    """chi = w_D/(1 - w), the exact inverse of Schmiechen's

    t = (1 + tau + chi - sqrt((1 + tau + chi)² - 2 tau chi))/tau, with tau = 2 (1/eta_TJ - 1).
    """
    t, tau = thrust_deduction, 2 * (1 / jet_efficiency - 1)
    return np.asarray(t * (1 + tau - t * tau / 2) / (1 - t))
