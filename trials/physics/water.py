"""Water at atmospheric pressure. Temperature in K (0 to 40 °C), salinity in kg/kg (0 to 0.042)."""

from trials.units import ZERO_CELSIUS

SEA_SALINITY = 0.03516504
STANDARD_TEMPERATURE = ZERO_CELSIUS + 15
_FRESH_VISCOSITY = ((280.68, -1.9), (511.45, -7.7), (61.131, -19.6), (0.45903, -40.0))


def density(temperature: float, salinity: float) -> float:
    """In kg/m³, by TEOS-10."""
    import gsw

    return float(gsw.rho_t_exact(1e3 * salinity, temperature - ZERO_CELSIUS, 0))


def kinematic_viscosity(temperature: float, salinity: float) -> float:
    """In m²/s: fresh water after Pátek et al. (2009), the salt after Sharqawy et al. (2010)."""
    fresh = 1e-6 * sum(a * (temperature / 300) ** b for a, b in _FRESH_VISCOSITY)
    t = temperature - ZERO_CELSIUS
    linear = 1.541 + 0.01998 * t - 9.52e-5 * t**2
    quadratic = 7.974 - 0.07561 * t + 4.724e-4 * t**2
    dynamic = fresh * (1 + linear * salinity + quadratic * salinity**2)
    return float(dynamic / density(temperature, salinity))
