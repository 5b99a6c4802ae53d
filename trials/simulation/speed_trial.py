"""A speed trial, from the balance of forces on each run. No correction is inverted here."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from trials.config.fields import Angle, Area, Force, Length, Ratio, Section, Speed, Time, key
from trials.errors import InputError
from trials.propellers import series
from trials.simulation.propulsion import Simulation
from trials.units import GRAVITY, KNOT

_WATER, _AIR, _HEAD_DRAG = 1026.0, 1.225, 0.8
_WAKE, _DEDUCTION, _SEA_MARGIN = 0.27, 0.19, 0.15
_TIDE_PERIOD = 44_712.0


class TrialSetup(Section):
    """The true ship, the weather and the sensors."""

    length: Length = key("Between perpendiculars", "163 m", 163.0, ge=30, le=450)
    breadth: Length = key("Breadth", "25.4 m", 25.4, ge=5, le=70)
    bow_length: Length = key("From the stem to 95 % of the breadth", "45 m", 45.0, ge=3)
    frontal_area: Area = key("Area above water", "650 m2", 650.0, gt=0)
    diameter: Length = key("Propeller diameter", "6.1 m", 6.1, ge=1, le=12)
    pitch_ratio: Ratio = key("Of its B4-65 propeller", 1.0, 1.0, ge=0.6, le=1.4)
    speed: Speed = key("At the contract's power on the trial draught", "21 kn", 21 * KNOT, gt=2)
    resistance: Force = key("At that speed, in still air", "760 kN", 760e3, gt=0)
    resistance_exponent: Ratio = key(
        "Resistance grows as speed to this power", 2.4, 2.4, ge=2, le=5
    )
    contract_resistance: Ratio = key("On the contract draught, over that", 1.2, 1.2, ge=1, le=1.8)
    tank_bias: Ratio = key(
        "The tank's resistance is too high by this", "3 %", 0.02, ge=-0.12, le=0.12
    )
    heading: Angle = key("Of the first run", "350 deg", np.radians(350))
    wind_speed: Speed = key("True wind at 10 m", "8 m/s", 8.0, ge=0, le=20)
    wind_direction: Angle = key("Where wind and waves come from", "335 deg", np.radians(335))
    anemometer_height: Length = key("Above the water", "32 m", 32.0, ge=5)
    wave_height: Length = key("Significant height", "1.2 m", 1.2, ge=0, le=5)
    current: Speed = key("Steady current along the first run", "0.2 kn", 0.1)
    tide: Speed = key("Amplitude of the tidal current", "0.6 kn", 0.3, ge=0, le=2)
    tide_phase: Angle = key("Its phase at the first run", "90 deg", 1.0)
    double_runs: int = key("Number of double runs", 5, 5, ge=1, le=50)
    interval: Time = key("From run to run", "1 h", 3600.0, ge=600)
    noise: Ratio = key(
        "On power. Speed has a quarter of it, shaft speed an eighth, wind 60 m/s times it",
        "0.4 %", 0.004, ge=0, le=0.05,
    )  # fmt: skip
    gain_error: Ratio = key(
        "Standard deviation of the power meter's gain", "0.5 %", 0.0, ge=0, le=0.05
    )
    wind_error: Ratio = key("The same for the true wind drag", "10 %", 0.0, ge=0, le=0.3)
    wave_error: Ratio = key("The same for the true wave drag", "30 %", 0.0, ge=0, le=0.5)


@dataclass
class _Ship:
    setup: TrialSetup
    hull: float = 1.0  # factor on the water's resistance
    drag: float = _HEAD_DRAG

    def __post_init__(self) -> None:
        self.propeller = series.built_in("b").curve(self.setup.pitch_ratio, 0.65, 4)

    def resistance(self, speed: float, air: complex | None = None) -> float:
        """`air` is the relative wind, ahead and abeam; by default that of still air."""
        s, air = self.setup, speed if air is None else air
        still = _AIR / 2 * s.frontal_area * _HEAD_DRAG * s.speed**2
        water = (s.resistance - still) * (speed / s.speed) ** s.resistance_exponent
        return float(
            self.hull * water + _AIR / 2 * s.frontal_area * self.drag * abs(air) * air.real
        )

    def driving(self, speed: float, resistance: float) -> tuple[float, float]:
        """Shaft speed and delivered power."""
        advance, diameter = speed * (1 - _WAKE), self.setup.diameter
        load = resistance / (1 - _DEDUCTION) / (_WATER * (advance * diameter) ** 2)
        j = float(self.propeller.j_from_load(max(load, 1e-3)))
        n = advance / (j * diameter)
        return n, float(2 * np.pi * self.propeller.kq(j) * _WATER * n**3 * diameter**5)

    def calm(self, speed: float) -> tuple[float, float]:
        return self.driving(speed, self.resistance(speed))

    def speed_at(self, power: float) -> float:
        ends = 0.3 * self.setup.speed, 2 * self.setup.speed
        return float(brentq(lambda speed: self.calm(speed)[1] - power, *ends))


def simulate(setup: TrialSetup, seed: int) -> Simulation:
    random, s = np.random.default_rng(seed), setup
    gain, drag, sea = 1 + random.standard_normal(3) * [s.gain_error, s.wind_error, s.wave_error]
    ship, bow = _Ship(s, drag=_HEAD_DRAG * drag), s.bow_length
    if ship.resistance(s.speed, 0) <= 0:
        raise InputError("simulation: still air alone exceeds the resistance. Raise resistance.")
    rated, power = ship.calm(s.speed)
    levels = np.linspace(0.92, 1.05, min(s.double_runs, 4)) if s.double_runs > 1 else np.ones(1)
    levels = np.sort(np.resize(np.roll(levels, -1), s.double_runs))
    in_waves = sea * _WATER * GRAVITY * s.wave_height**2 * s.breadth**1.5 / bow**0.5 / 16
    rows = []
    for index, n in enumerate(np.repeat(rated * levels, 2)):
        time = s.interval * (index + random.uniform(-0.12, 0.12) * bool(index))
        heading = s.heading + np.pi * (index % 2)
        flow = (-1) ** index * (
            s.current + s.tide * np.sin(2 * np.pi * time / _TIDE_PERIOD + s.tide_phase)
        )
        towards = np.exp(1j * (s.wind_direction - heading))
        waves = in_waves * (towards.real >= np.cos(np.pi / 4))

        def state(
            v: float, air: complex = s.wind_speed * towards + flow, added: float = waves
        ) -> tuple[float, float]:
            return ship.driving(v, ship.resistance(v, air + v) + added)

        speed = brentq(lambda v, n=n, state=state: state(v)[0] - n, 0.2 * s.speed, 2 * s.speed)
        noise = s.noise * random.standard_normal(5)
        aloft = s.wind_speed * (s.anemometer_height / 10) ** (1 / 9) * towards + speed + flow
        aloft += 60 * (noise[3] + 1j * noise[4])
        rows.append({
            "run": index + 1,
            "time [s]": round(time),
            "heading [deg]": np.degrees(heading) % 360,
            "speed_over_ground [kn]": (speed + flow + s.speed * noise[0] / 4) / KNOT,
            "rpm": 60 * n * (1 + noise[1] / 8),
            "power [kW]": state(speed)[1] * gain * (1 + noise[2]) / 1e3,
            "wind_speed [m/s]": abs(aloft),
            "wind_angle [deg]": np.angle(aloft, deg=True) % 360,
            "wave_height [m]": s.wave_height,
            "wave_angle [deg]": np.angle(towards, deg=True) % 360,
        })  # fmt: skip
    laden = _Ship(s, s.contract_resistance, ship.drag).speed_at(power)
    truth = {"trial_speed": s.speed, "contract_speed": laden}
    return Simulation(pd.DataFrame(rows), _config(s, power, laden), truth)


def _config(s: TrialSetup, power: float, laden: float) -> dict[str, Any]:
    def curve(ship: _Ship) -> pd.DataFrame:
        speeds = s.speed * np.linspace(0.65, 1.2, 12)
        n, powers = np.transpose([ship.calm(speed) for speed in speeds])
        return pd.DataFrame(
            {"speed [kn]": speeds / KNOT, "power [kW]": powers / 1e3, "rpm": 60 * n}
        )

    model, angles = _Ship(s, 1 + s.tank_bias), np.arange(0, 181, 10)
    resistance = model.resistance(s.speed)
    (n, base), (loaded_n, loaded) = (model.driving(s.speed, resistance * f) for f in (1, 1.05))
    drags = {
        "wind_angle [deg]": angles,
        "drag_coefficient": _HEAD_DRAG * np.cos(np.radians(angles)),
    }
    return {
        "format_version": 1,
        "title": "Simulated speed trial",
        "water": {"density": "1026 kg/m3", "temperature": "15 degC"},
        "hull": {
            "length": f"{s.length:g} m", "breadth": f"{s.breadth:g} m",
            "bow_length": f"{s.bow_length:g} m",
            "frontal_area": f"{s.frontal_area:g} m2",
        },
        "wind": {
            "coefficients": pd.DataFrame(drags).round(4), "air_density": f"{_AIR} kg/m3",
            "anemometer_height": f"{s.anemometer_height:g} m",
        },
        "waves": {"method": "stawave-1"},
        "model_test": {
            "trial_curve": curve(model),
            "contract_curve": curve(_Ship(s, model.hull * s.contract_resistance)),
            "propulsive_efficiency": round(resistance * s.speed / base, 3),
            "xi_p": round((1.05 * base / loaded - 1) / 0.05, 3),
            "xi_n": round((loaded_n / n - 1) / (loaded / base - 1), 3),
        },
        "contract": {
            "power": f"{power * (1 + _SEA_MARGIN) / 1e3:.7g} kW", "sea_margin": _SEA_MARGIN,
            "speed": f"{laden / KNOT - 0.2:.1f} kn",
        },
    }  # fmt: skip
