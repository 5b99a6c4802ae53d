"""Published figures beside ours, as the table of docs/validation.md."""

import numpy as np
import pandas as pd

import trials
from tests.support import REFERENCE, SAMPLES
from trials.units import KNOT


def hsva():
    geometry = {"blades": 5, "area_ratio": 0.75, "reynolds": 1e7}
    design = {"speed": "22 kn", "wake_fraction": 0.28, "power": "25000 kW", "rpm": 104}
    for series, j, pitch, printed, diameter in (
        ("b", 0.59429, 0.85204, "0.16242, 0.02407, 0.63821", "7.910"),
        ("b-extended", 0.61330, 0.89634, "0.17830, 0.02818, 0.61767", "7.665"),
    ):
        curve = trials.propeller_curve(series=series, pitch_ratio=pitch, **geometry)
        ours = ", ".join(f"{f(j):.5f}" for f in (curve.kt, curve.kq, curve.efficiency))
        yield f"Worked example, `{series}`: KT, KQ, η_0", printed, ours
        best = trials.optimum_propeller(
            {"propeller": geometry | {"series": series}, "design": design}
        )
        yield "Its optimum diameter, m", diameter, f"{float(best.diameter):.3f}"
    scaled, extended = [], []
    for p in pd.read_csv(REFERENCE / "hsva" / "propellers.csv").itertuples():
        ship = pd.read_csv(REFERENCE / "hsva" / f"{p.propeller}-ship.csv")
        blades = {"blades": p.blades, "area_ratio": p.area_ratio}
        curve = trials.propeller_curve(
            REFERENCE / "hsva" / f"{p.propeller}-model.csv",
            {"open_water": {"scale_to_ship": True, "reynolds": p.model_reynolds,
                            "treatment": "interpolate"}},
            pitch_ratio=p.mean_pitch_ratio, diameter=5, **blades,
        )  # fmt: skip
        scaled += [*(curve.kt(ship.J) - ship.KT), *(10 * curve.kq(ship.J) - ship["10KQ"])]
        curve = trials.propeller_curve(series="b-extended", pitch_ratio=p.pitch_ratio, **blades)
        ship = ship[ship.J.between(0.3 * p.pitch_ratio, 0.9 * p.pitch_ratio)]
        extended += list(curve.kt(ship.J) - ship.KT)
    yield "Five propellers scaled to the ship: KT, 10 KQ", "tables", _within(scaled, 6)
    yield "`b-extended` against them, J 0.3 to 0.9 P/D: KT", "tables", _within(extended, 3)


def mewis():
    result = trials.continental(SAMPLES / "sva-continental" / "propulsion.csv")
    printed = pd.read_csv(REFERENCE / "sva" / "propulsion-results.csv")
    for symbol, name in {
        "wT": "wake_fraction", "wQ": "wake_fraction_torque", "eta0": "open_water_efficiency",
        "etaH": "hull_efficiency", "etaR": "relative_rotative_efficiency",
        "etaD": "propulsive_efficiency",
    }.items():  # fmt: skip
        ends = "{:.3f} to {:.3f}".format(*printed[symbol].iloc[[0, -1]])
        yield (
            f"`{name}`, 11 speeds",
            ends,
            _within(result[f"propulsion_{name}"].values - printed[symbol], 4),
        )
    result = trials.predict(SAMPLES / "sva-prediction" / "factors.csv")
    printed = pd.read_csv(REFERENCE / "sva" / "prediction-results.csv")
    yield "Attainable speed, kn", "21.92", f"{float(result.attainable_speed) / KNOT:.2f}"
    shares = result.prediction_power.values / 1e3 / printed["power [kW]"] - 1
    yield "Predicted power, 7 speeds", "table", _within(100 * shares, 2) + " %"
    yield (
        "Predicted shaft speed",
        "table",
        _within(60 * result.prediction_shaft_speed.values - printed["rpm"], 2) + " rpm",
    )


def kempf():
    folder = SAMPLES / "tannenberg"
    result = trials.scale_effect(folder / "runs.csv", folder / "scale-effect.toml")
    for title, name, printed, factor, places in (
        ("Wake ahead", "wake_fraction_ahead", "as the model's, 0.124 to 0.149", 1, 3),
        ("Wake astern", "wake_fraction_astern", "as the model's, 0.035 to 0.07", 1, 3),
        ("Ship's admiralty coefficient", "ship_admiralty_coefficient", "326", 1, 0),
        ("Model's admiralty coefficient", "model_admiralty_coefficient", "351", 1, 0),
        ("Roughness allowance, %", "roughness_allowance", "7", 100, 1),
        ("The same by thrust, %", "thrust_allowance", "3.5", 100, 1),
        ("Sand roughness, mm", "sand_roughness", "0.14", 1e3, 2),
    ):
        value, low, high = (
            f"{factor * float(result[name + end]):.{places}f}" for end in ("", "_low", "_high")
        )
        yield title, printed, f"{value} ({low} to {high})"


def _within(differences, places):
    return f"within {np.ceil(np.abs(differences).max() * 10**places) / 10**places:.{places}f}"


def table():
    sources = {"HSVA": hsva, "Mewis": mewis, "Kempf": kempf}
    rows = [(source, *row) for source, rows in sources.items() for row in rows()]
    header = [("Source", "Figure", "Published", "Ours"), ("---",) * 4]
    return "\n".join(f"| {' | '.join(row)} |" for row in header + rows)


def main():
    print(table())
