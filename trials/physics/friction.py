"""Friction of the hull and allowances, as coefficients on rho/2 S V². For turbulent flow."""

import numpy as np

from trials.arrays import Array, Values


def ittc57(reynolds: Values) -> Array:
    """C_F of the ITTC-57 correlation line."""
    return np.asarray(0.075 / (np.log10(reynolds) - 2) ** 2)


def roughness_allowance(reynolds: Values, length: float, roughness: float) -> Array:
    """Townsin's dC_F, as in the later editions of ITTC-78."""
    return np.asarray(0.044 * (np.cbrt(roughness / length) - 10 / np.cbrt(reynolds)) + 0.000125)


def correlation_allowance(reynolds: Values) -> Array:
    """C_A that goes with `roughness_allowance`."""
    return np.asarray((5.68 - 0.6 * np.log10(reynolds)) / 1000)


def allowance_1978(length: float, roughness: float) -> float:
    """The 1978 edition's one allowance for roughness and correlation."""
    return float(105 * np.cbrt(roughness / length) - 0.64) / 1000


def sand_roughness(coefficient: Values, length: float) -> Array:
    """In m, of the fully rough plate with this friction, after Prandtl and Schlichting."""
    return np.asarray(length / 10 ** ((coefficient**-0.4 - 1.89) / 1.62))
