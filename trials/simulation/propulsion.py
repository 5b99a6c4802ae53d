"""A self-propulsion record, by integrating the hull's motion under known laws.

It starts from an open-water curve and shares no formula with the identification, so that each
checks the other.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from trials.arrays import Array
from trials.config.fields import (
    Density,
    Force,
    Frequency,
    Length,
    Mass,
    Ratio,
    Section,
    Speed,
    Time,
    key,
)
from trials.errors import InputError
from trials.propellers.curve import OpenWater
from trials.units import KNOT

Kind = Literal["model", "captive", "steady", "ship", "distance"]
_MOST_SAMPLES = 60_000_000


class Setup(Section):
    """The true hull and propeller, the manoeuvre and the sensors. The defaults are a model's."""

    mass: Mass = key("Mass of the hull", "1431 kg", 1431.0, gt=0)
    added_mass_ratio: Ratio = key("Added mass over mass", 0.04, 0.04, ge=0, le=1)
    density: Density = key("Density of the water", "999.1 kg/m3", 999.1, ge=900, le=1300)
    diameter: Length = key("Propeller diameter", "0.195 m", 0.195, ge=0.01, le=15)
    count: int = key("Number of shafts", 1, 1, ge=1, le=8)
    pitch_ratio: Ratio = key("Pitch over diameter", 1.0, 1.0, ge=0.4, le=2)
    speed: Speed = key("Speed at the mean shaft speed", "1.34 m/s", 1.34, gt=0)
    resistance: Force = key("Resistance at that speed", "36 N", 36.0, gt=0)
    resistance_exponent: Ratio = key(
        "Resistance grows as speed to this power", 2.3, 2.3, ge=1, le=8
    )
    tow_force: Force = key("Tow force at that speed", "12 N", 12.0)
    wake_fraction: Ratio = key("Wake at that speed", 0.3, 0.3, ge=-0.1, le=0.7)
    thrust_deduction: Ratio = key("Thrust deduction at that speed", 0.2, 0.2, ge=-0.1, le=0.5)
    pump_efficiency: Ratio = key("Pump efficiency", 0.75, 0.75, gt=0.2, le=1)
    wake_law: Literal["jet", "constant"] = key("How the wake follows the load", "constant", "jet")
    deduction_law: Literal["jet", "constant"] = key(
        "The same for thrust deduction", "constant", "jet"
    )
    open_water: str | None = key(
        "File of a real propeller's curve, instead of `pitch_ratio` and `pump_efficiency`",
        "open-water.csv",
    )
    overtone: Ratio = key("A second tone in the swing, over the first", 0.25, 0.25, ge=0, le=1)
    swing: Ratio = key("Amplitude of the shaft speed over its mean", "10 %", 0.1, ge=0, le=0.4)
    period: Time = key("Period of the swing", "40 s", 40.0, gt=0)
    duration: Time = key("Length of the record", "120 s", 120.0, gt=0)
    sample_rate: Frequency = key("Samples per second", "20 Hz", 20.0, gt=0)
    runs: int = key("Number of steady runs", 9, 9, ge=1, le=100_000)
    noise: Ratio = key("Noise on thrust, torque and tow force", "2 %", 0.02, ge=0, le=0.5)
    shaft_speed_noise: Ratio | None = key("By default a tenth of `noise`", "0.2 %", ge=0, le=0.1)
    speed_noise: Ratio | None = key("By default a tenth of `noise`", "0.2 %", ge=0, le=0.1)
    position_noise: Length | None = key(
        "On displacement or distance; by default `noise` times an eighth of the diameter",
        "0.5 mm",
        ge=0,
    )
    correlation_time: Time = key("Of the noise; 0 for white noise", "1 s", 0.0, ge=0)

    def noise_of(self, channel: str) -> float:
        """On "shaft_speed" and "speed" as a share, on "position" in m."""
        given: float | None = getattr(self, f"{channel}_noise")
        share = self.diameter / 8 if channel == "position" else 0.1
        return self.noise * share if given is None else given


_SHIP = {
    "mass": 4.7e6, "density": 1026.0, "diameter": 3.0, "speed": 6.2, "resistance": 128e3,
    "tow_force": 0.0, "wake_fraction": 0.22, "thrust_deduction": 0.17, "period": 240.0,
    "duration": 1200.0, "sample_rate": 5.0,
}  # fmt: skip
DEFAULTS: dict[str, dict[str, float]] = {
    "model": {}, "captive": {}, "steady": {"noise": 0.002}, "ship": _SHIP, "distance": _SHIP,
}  # fmt: skip


class Simulation(NamedTuple):
    """A simulated table, the config to analyse it with, and the truth at its mean point in SI."""

    table: pd.DataFrame
    config: dict[str, Any]
    truth: dict[str, float]


class _State(NamedTuple):
    thrust: Array  # per shaft
    torque: Array
    wake: Array
    deduction: Array
    pump: Array


def _jet_efficiency(j: Any, kt: Any) -> Any:
    return 2 / (1 + np.sqrt(1 + 8 * kt / (np.pi * j**2)))


@dataclass
class Vessel:
    setup: Setup
    curve: OpenWater | None = None

    def __post_init__(self) -> None:
        from scipy.optimize import brentq

        s = self.setup
        thrust = (s.resistance - s.tow_force) / (1 - s.thrust_deduction) / s.count
        if thrust <= 0:
            raise InputError("simulation: tow_force must be less than resistance. Lower it.")
        advance = s.speed * (1 - s.wake_fraction)
        load = thrust / (s.density * (advance * s.diameter) ** 2)
        if self.curve:
            j = float(self.curve.j_from_load(load))
        else:
            j = brentq(lambda j: self.kt(j) - load * j**2, 1e-6, 1.1 * s.pitch_ratio)
        self.shaft_speed = advance / (j * s.diameter)
        self.design_efficiency = _jet_efficiency(j, self.kt(j))

    def kt(self, j: Any) -> Any:
        """By default a curve of the usual shape, with zero thrust at J = 1.08 P/D."""
        if self.curve:
            return self.curve.kt(j)
        x = j / (1.08 * self.setup.pitch_ratio)
        return 0.44 * self.setup.pitch_ratio * (1 - 0.7 * x - 0.3 * x**2)

    def resistance(self, speed: Any) -> Any:
        return self.setup.resistance * (speed / self.setup.speed) ** self.setup.resistance_exponent

    def _following(self, law: str, efficiency: Any) -> Any:
        return efficiency / self.design_efficiency if law == "jet" else 1 + 0 * efficiency

    def state(self, speed: Any, n: Any) -> _State:
        s = self.setup
        j_hull = speed / (n * s.diameter)
        wake = s.wake_fraction + 0 * j_hull
        for _ in range(200):
            j = j_hull * (1 - wake)
            efficiency = _jet_efficiency(j, np.maximum(self.kt(j), 0))
            change = s.wake_fraction * self._following(s.wake_law, efficiency) - wake
            wake = wake + 0.7 * change
            if np.max(np.abs(change)) < 1e-11:
                break
        kt = self.kt(j)
        if np.any(kt <= 0):
            raise InputError("simulation: the thrust falls to zero. Choose a smaller swing.")
        pump = s.pump_efficiency + 0 * j
        if self.curve:
            pump = j * kt / (2 * np.pi * efficiency * self.curve.kq(j))
        kq = j * kt / (2 * np.pi * efficiency * pump)
        force = s.density * n**2 * s.diameter**4
        deduction = s.thrust_deduction * self._following(s.deduction_law, efficiency)
        return _State(force * kt, force * s.diameter * kq, wake, deduction, pump)

    def excess_force(self, speed: Any, n: Any) -> Any:
        state = self.state(speed, n)
        return self.setup.count * (1 - state.deduction) * state.thrust - self.resistance(speed)

    def travel(self, time: Array, shaft_speed: Callable[[Any], Any]) -> tuple[Array, Array]:
        """Speed, and distance gained on steady motion."""
        from scipy.integrate import solve_ivp

        s = self.setup
        inertia = s.mass * (1 + s.added_mass_ratio)

        def rates(t: float, y: Any) -> list[float]:
            force = self.excess_force(s.speed + y[0], shaft_speed(t)) + s.tow_force
            return [force / inertia, y[0]]

        path = solve_ivp(
            rates, (0, time[-1]), [0.0, 0.0], "DOP853", time, rtol=1e-8, atol=1e-10,
            max_step=s.period / 4,
        )  # fmt: skip
        return s.speed + path.y[0], path.y[1]


class Motion(NamedTuple):
    """A run without noise."""

    time: Array
    shaft_speed: Array
    speed: Array
    gained: Array  # distance, on steady motion
    state: _State


def manoeuvre(kind: Kind, vessel: Vessel) -> Motion:
    setup = vessel.setup
    samples = round(setup.duration * setup.sample_rate)
    if not 2 <= samples <= _MOST_SAMPLES:
        raise InputError(
            f"simulation: duration times sample_rate is {samples} samples. Choose them to give "
            f"2 to {_MOST_SAMPLES}."
        )
    time = np.arange(samples) / setup.sample_rate

    def swinging(t: Any) -> Any:
        # A cosine, so that a free model stays near its place; two tones, to be like a hand's.
        phase = 2 * np.pi * t / setup.period
        return vessel.shaft_speed * (
            1 + setup.swing * (np.cos(phase) + setup.overtone * np.sin(2.3 * phase))
        )

    n = swinging(time)
    if kind == "steady":
        n = vessel.shaft_speed * (1 + 1.5 * setup.swing * np.linspace(-1, 1, setup.runs))
    speed: Array = np.full_like(n, setup.speed)
    gained: Array = np.zeros_like(n)
    if kind not in ("captive", "steady"):
        speed, gained = vessel.travel(time, swinging)
    return Motion(time, n, speed, gained, vessel.state(speed, n))


def measure(kind: Kind, vessel: Vessel, motion: Motion, seed: int) -> Simulation:
    """The run as noisy gauges record it."""
    setup, (time, n, speed, gained, state) = vessel.setup, motion
    random = np.random.default_rng(seed)

    def noisy(values: Array, level: float) -> Array:
        return values + level * _noise(random, len(values), setup, kind != "steady")

    at_sea = kind in ("ship", "distance")
    prefix, scale = ("k", 1e3) if at_sea else ("", 1.0)
    columns: dict[str, Array] = {} if kind == "steady" else {"time [s]": time}
    columns["rpm"] = 60 * noisy(n, setup.noise_of("shaft_speed") * n.mean())
    for title, values in (
        (f"thrust [{prefix}N]", state.thrust),
        (f"torque [{prefix}Nm]", state.torque),
    ):
        columns[title] = noisy(values, setup.noise * values.mean()) / scale
    position_noise = setup.noise_of("position")
    if kind == "model":
        columns["displacement [mm]"] = 1e3 * noisy(gained, position_noise)
    elif kind == "ship":
        columns["speed [kn]"] = noisy(speed, setup.noise_of("speed") * setup.speed) / KNOT
    elif kind == "distance":
        columns["distance [m]"] = noisy(setup.speed * time + gained, position_noise)
    else:
        level = setup.noise * setup.count * state.thrust.mean()
        columns["tow_force [N]"] = noisy(-vessel.excess_force(speed, n), level)
    return Simulation(pd.DataFrame(columns), _config(kind, setup), _truth(vessel, speed, n))


def _noise(random: np.random.Generator, size: int, setup: Setup, timed: bool) -> Array:
    """Of unit variance: white, or a first-order process."""
    white = random.standard_normal(size)
    if not (timed and setup.correlation_time):
        return white
    from scipy.signal import lfilter

    memory = np.exp(-1 / (setup.sample_rate * setup.correlation_time))
    white[1:] *= np.sqrt(1 - memory**2)
    return np.asarray(lfilter([1.0], [1.0, -memory], white))


def _truth(vessel: Vessel, speed: Array, n: Array) -> dict[str, float]:
    j, mean = float(np.mean(speed / n) / vessel.setup.diameter), float(speed.mean())
    state = vessel.state(mean, mean / (j * vessel.setup.diameter))
    return {
        "hull_advance_ratio": j,
        "speed": mean,
        "wake_fraction": float(state.wake),
        "thrust_deduction": float(state.deduction),
        "pump_efficiency": float(state.pump),
        "resistance": float(vessel.resistance(mean)),
    }


def _config(kind: Kind, setup: Setup) -> dict[str, Any]:
    test = {}
    if kind in ("model", "captive", "steady"):
        test["carriage_speed"] = f"{setup.speed:.10g} m/s"
    if kind == "model" or (not test and setup.tow_force):
        test["tow_force"] = f"{setup.tow_force:.10g} N"
    config = {
        "format_version": 1,
        "title": f"Simulated {'ship' if kind == 'distance' else kind} run",
        "water": {"density": f"{setup.density:.10g} kg/m3"},
        "hull": {"mass": f"{setup.mass:.10g} kg", "added_mass_ratio": setup.added_mass_ratio},
        "propeller": {"diameter": f"{setup.diameter:.10g} m", "count": setup.count},
    }
    return config | ({"test": test} if test else {})
