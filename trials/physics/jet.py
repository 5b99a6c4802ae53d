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
    """Speed of advance V_A = V (1 - w) where w = w_TJ eta_TJ, by Newton's method."""
    advance = np.asarray(speed / (1 + np.maximum(wake_parameter, 0.0)) + 0 * loading)
    for _ in range(50):
        disc = disc_speed(advance, loading)
        efficiency_slope = (1 - advance / (2 * disc - advance)) / disc
        step = (advance - speed * (1 - wake_parameter * advance / disc)) / np.maximum(
            1 + speed * wake_parameter * efficiency_slope, 0.2
        )
        advance = np.maximum(advance - step, 0.0)
        if not np.any(np.abs(step) > 1e-7 * np.abs(speed)):  # the next would be below 1e-13
            break
    return advance


def displacement_influence(thrust_deduction: Values, jet_efficiency: Values) -> Array:
    """chi = w_D/(1 - w), the exact inverse of Schmiechen's

    t = (1 + tau + chi - sqrt((1 + tau + chi)² - 2 tau chi))/tau, with tau = 2 (1/eta_TJ - 1).
    """
    t, tau = thrust_deduction, 2 * (1 / jet_efficiency - 1)
    return np.asarray(t * (1 + tau - t * tau / 2) / (1 - t))
