"""Tables of a trial's result."""

from collections.abc import Mapping

import numpy as np

from trials.analyses.contract.corrections import NAMES
from trials.analyses.contract.runs import Runs
from trials.analyses.contract.standard import Evaluation, Standard
from trials.arrays import Array
from trials.physics import trial, wind
from trials.result import Columns

_MEASURED = ("time", "heading", "ground_speed", "shaft_speed", "power")


def by_run(
    standard: Standard,
    found: Evaluation,
    extra: Mapping[str, Array | None],
    suspects: Mapping[str, str],
    left_out: Runs,
    reasons: Mapping[str, str],
) -> Columns:
    """Every run in order of time; one that was left out has its readings and the reason."""
    runs, corrected, true = standard.runs, found.flow.corrected, standard.corrections.true_wind
    worked: dict[str, Array | None] = dict.fromkeys(
        ("true_wind_speed", "true_wind_direction", "wind_speed", "wind_angle")
    )
    if true is not None:
        relative = wind.relative_wind(true, runs["ground_speed"], runs["heading"])
        polar = [part for w in (true, relative) for part in (np.abs(w), np.angle(w) % (2 * np.pi))]
        worked = dict(zip(worked, polar, strict=True))
    worked |= {f"{n.rstrip('s')}_resistance": corrected.resistances.get(n) for n in NAMES[:3]}
    worked |= {f"{name}_correction": corrected.changes.get(name) for name in NAMES}
    worked |= {
        "current": runs.sign * (runs["ground_speed"] - found.flow.speed),
        "speed": found.flow.speed,
        "speed_correction": found.deep_speed - found.flow.speed
        if corrected.speed_loss.any()
        else None,
        "corrected_speed": found.deep_speed,
        "corrected_power": corrected.power,
        "corrected_shaft_speed": corrected.shaft_speed,
        **extra,
    }
    names, blank = runs.names + left_out.names, np.full(len(runs) + len(left_out), np.nan)
    columns = {
        "run": np.array(names),
        **{name: np.r_[runs[name], left_out[name]] for name in _MEASURED},
        **{n: blank if v is None else np.r_[v, blank[len(runs) :]] for n, v in worked.items()},
        "status": np.array(
            ["suspect" if n in suspects else "used" for n in runs.names]
            + ["excluded"] * len(left_out)
        ),
        "reason": np.array([{**suspects, **reasons}.get(name, "") for name in names]),
    }
    order = np.argsort(columns["time"], kind="stable")
    return {name: values[order] for name, values in columns.items()}


def by_correction(standard: Standard, influences: Mapping[str, float]) -> Columns:
    corrections = standard.corrections
    return {
        "correction": NAMES,
        "influence": [influences.get(name, np.nan) for name in NAMES],
        "method": [
            corrections.methods.get(n) or f"skipped: {corrections.skipped[n]}" for n in NAMES
        ],
    }


def curves(standard: Standard, found: Evaluation) -> Columns:
    """The tank's curves, and the same fitted to the ship."""
    other = standard.readings.get("contract_speed")
    named = {"trial_power": found.curve, "tank_trial_power": standard.tank_curve}
    if other and other.curve:
        named |= {
            "contract_power": other.curve.times(found.factor),
            "tank_contract_power": other.curve,
        }
    known = {name: curve for name, curve in named.items() if curve}
    ends = np.concatenate([curve.speeds[[0, -1]] for curve in known.values()])
    speed = np.linspace(ends.min(), ends.max(), 33)
    return {"speed": speed} | {
        name: np.where(
            (speed >= c.speeds[0] - 1e-9) & (speed <= c.speeds[-1] + 1e-9), c.power(speed), np.nan
        )
        for name, c in known.items()
    }


def tide(standard: Standard, found: Evaluation) -> Columns:
    if found.flow.tide is None:
        return {}
    time = np.linspace(standard.runs["time"][0], standard.runs["time"][-1], 100)
    terms = trial.tide_terms(time, standard.config.trial.tidal_period)
    return {"time": time, "current": terms @ found.flow.tide}
