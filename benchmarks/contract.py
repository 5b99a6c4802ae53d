"""Simulated speed trials with varied ship, wind, sea, tide, heading and tank bias."""

import numpy as np
import pandas as pd

import trials
from trials.units import KNOT

SPEEDS = ("contract_speed", "trial_speed", "rational_trial_speed")
# A study is fair only if the config states the errors that are simulated: none, or its defaults.
AS_SIMULATED = dict.fromkeys(
    ("gain", "zero_offset", "shaft_speed_gain", "wind_correction", "wave_correction", "xi_p"), 0
)
AS_DEFAULT = {"gain_error": 0.0055, "wind_error": 0.1, "wave_error": 0.3}

SHIPS = [
    {},
    {"length": 320, "breadth": 58, "diameter": 9.8, "speed": "16 kn", "resistance": 1.7e6},
    {"length": 110, "breadth": 18, "diameter": 4.2, "speed": "15 kn", "resistance": 2.3e5},
]


def varied(seed):
    random = np.random.default_rng([1, seed])
    ranges = {
        "heading": (0, 2 * np.pi), "wind_speed": (5, 12), "wave_height": (0.3, 2), "tide": (0, 0.5),
        "tide_phase": (0, 2 * np.pi), "current": (-0.3, 0.3), "tank_bias": (-0.05, 0.05),
        "pitch_ratio": (0.75, 1.15), "resistance_exponent": (2.1, 3),
    }  # fmt: skip
    parameters = {name: random.uniform(*ends) for name, ends in ranges.items()}
    ship = SHIPS[seed % len(SHIPS)]
    breadth = ship.get("breadth", 25.4)
    return parameters | ship | {
        "wind_direction": parameters["heading"] + random.uniform(-1.2, 1.2),
        "frontal_area": breadth**2 * random.uniform(0.4, 1.4),
        "bow_length": breadth * random.uniform(0.7, 2.5),
    }  # fmt: skip


def study(count, config_keys=None, **parameters):
    """For each speed, in kn: rms error, share held by the interval, mean half-width, nulls."""
    rows = []
    for seed in range(count):
        table, config, truth = trials.simulate("trial", seed=seed, **varied(seed) | parameters)
        result = trials.contract(table, config | (config_keys or {}))
        for name in SPEEDS:
            true = truth[name.removeprefix("rational_")]
            value, low, high = (float(result[name + end]) for end in ("", "_low", "_high"))
            flagged = "suspect" in result.runs_status.values
            rows.append(
                (name, (value - true) / KNOT, low <= true <= high, (high - low) / 2 / KNOT, flagged)
            )
    frame = pd.DataFrame(rows, columns=["speed", "error", "held", "half_width", "flagged"])
    by_speed = frame.dropna().groupby("speed")
    rms = by_speed.error.apply(lambda errors: np.sqrt((errors**2).mean()))
    means = by_speed[["held", "half_width", "flagged"]].mean()
    return means.assign(rms=rms, null=count - by_speed.size())


def main():
    exact = {"uncertainty": AS_SIMULATED}
    for title, (keys, parameters) in {
        "Noise only": (exact, {}),
        "Errors as large as the config's defaults": (None, AS_DEFAULT),
        "Noise only, mean of means": (exact | {"trial": {"current": "mean-of-means"}}, {}),
    }.items():
        print(f"{title}\n{study(200, keys, **parameters).round(3)}\n")
