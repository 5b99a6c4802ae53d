"""The standard evaluation: corrected runs, the tank's curves fitted to them, and the speeds."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from trials.analyses.contract import current, tank
from trials.analyses.contract.corrections import Corrected, Corrections
from trials.analyses.contract.runs import Runs
from trials.arrays import Array
from trials.config import Config


@dataclass(frozen=True)
class Reading:
    """A speed to be read off a tank's curve, or off the trial's own if that is None."""

    curve: tank.Curve | None
    power: float


@dataclass(frozen=True)
class Evaluation:
    flow: current.Flow
    curve: tank.Curve  # of the ship on trial
    factor: float
    speeds: Array  # one for each reading

    @property
    def deep_speed(self) -> Array:
        return self.flow.speed * (1 + self.flow.corrected.speed_loss)


@dataclass(frozen=True)
class Standard:
    runs: Runs
    corrections: Corrections
    method: str
    tank_curve: tank.Curve | None
    readings: dict[str, Reading] = field(default_factory=dict)

    @property
    def config(self) -> Config:
        return self.corrections.config

    def evaluate(
        self,
        weights: Mapping[str, float] | None = None,
        used: np.ndarray | None = None,
        **columns: Array,
    ) -> Evaluation:
        """With single corrections scaled, runs left out, or columns replaced."""
        runs = self.runs.changed(**columns)
        used = np.ones(len(runs), dtype=bool) if used is None else used

        def correct(speed: Array) -> Corrected:
            return self.corrections(runs["power"], speed, weights or {})

        if self.method == "iterative":
            flow = current.iterative(runs, correct, self.config.trial.tidal_period, used)
        else:
            flow = current.mean_of_means(runs, correct)
        speed = (flow.speed * (1 + flow.corrected.speed_loss))[used]
        power = flow.corrected.power[used]
        if self.tank_curve:
            factor = float(np.exp(np.mean(np.log(power / self.tank_curve.power(speed)))))
            own = self.tank_curve.times(factor)
        else:
            factor, own = (
                np.nan,
                tank.through_runs(speed, power, len(set(self.runs.settings[used]))),
            )
        speeds = [
            (r.curve.times(factor) if r.curve else own).speed(r.power)
            for r in self.readings.values()
        ]
        return Evaluation(flow, own, factor, np.array(speeds))
