import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import trials
from tests.support import REFERENCE, ROOT, column, warnings_of

HSVA = list(pd.read_csv(REFERENCE / "hsva" / "propellers.csv").itertuples())
P1095 = REFERENCE / "sva" / "P1095-open-water.csv"
B5_75 = {"blades": 5, "area_ratio": 0.75, "reynolds": 1e7}
DESIGN = {"speed": "22 kn", "wake_fraction": 0.28, "power": "25000 kW", "rpm": 104}
WORKED_EXAMPLE = [  # series, D, J, P/D, KT, KQ, efficiency
    ("b", 7.910, 0.59429, 0.85204, 0.16242, 0.02407, 0.63821),
    ("b-extended", 7.665, 0.61330, 0.89634, 0.17830, 0.02818, 0.61767),
]


def b4_55(pitch_ratio=1.0):
    return trials.propeller_curve(series="b", blades=4, area_ratio=0.55, pitch_ratio=pitch_ratio)


@pytest.mark.parametrize(("series", "diameter", "j", "pitch", "kt", "kq", "eta"), WORKED_EXAMPLE)
def test_hsva_worked_example(series, diameter, j, pitch, kt, kq, eta):
    curve = trials.propeller_curve(series=series, pitch_ratio=pitch, **B5_75)
    assert [curve.kt(j), curve.kq(j)] == pytest.approx([kt, kq], abs=5e-6)
    # J and P/D are printed rounded, which moves the efficiency's last digit.
    assert round(float(curve.efficiency(j)), 5) == pytest.approx(eta, abs=1.01e-5)
    best = trials.optimum_propeller({"propeller": B5_75 | {"series": series}, "design": DESIGN})
    assert float(best.diameter) == pytest.approx(diameter, abs=0.03)
    assert eta <= best.efficiency < eta + 1e-4


def test_thrust_and_power_lead_to_one_optimum_at_a_given_diameter():
    propeller, design = B5_75 | {"diameter": 7.5}, DESIGN | {"rpm": None}
    by_power = trials.optimum_propeller({"propeller": propeller, "design": design})
    design |= {"power": None, "thrust": float(by_power.thrust), "immersion": 8}
    by_thrust = trials.optimum_propeller({"propeller": propeller, "design": design})
    assert float(by_thrust.shaft_speed) == pytest.approx(float(by_power.shaft_speed), rel=1e-4)
    keller = 3.25 * design["thrust"] / ((99_620 + 1025 * 9.80665 * 8) * 7.5**2) + 0.2
    assert float(by_thrust.least_area_ratio) == pytest.approx(keller)
    assert "cavitation" in warnings_of(by_thrust)


def test_the_largest_diameter_binds():
    best = trials.optimum_propeller({"propeller": B5_75, "design": DESIGN | {"max_diameter": 7.3}})
    assert float(best.diameter) == pytest.approx(7.3, abs=1e-3)


@pytest.mark.parametrize("p", HSVA, ids=lambda p: p.propeller)
def test_scaling_gives_hsvas_ship_tables(cli, p):
    document = cli(
        *("propeller", "scale", REFERENCE / "hsva" / f"{p.propeller}-model.csv", "--json"),
        *("--blades", p.blades, "--area-ratio", p.area_ratio, "--pitch-ratio", p.mean_pitch_ratio),
        *("--model-reynolds", p.model_reynolds, "--diameter", "5 m"),
    ).document
    ship = pd.read_csv(REFERENCE / "hsva" / f"{p.propeller}-ship.csv")
    kt, kq = (column(document, "open_water", f"{n}_coefficient") for n in ("thrust", "torque"))
    assert kt == pytest.approx(ship.KT.to_numpy(), abs=2e-5)
    assert 10 * kq == pytest.approx(ship["10KQ"].to_numpy(), abs=2e-5)


@pytest.mark.parametrize("p", HSVA, ids=lambda p: p.propeller)
def test_extended_series_follows_hsvas_ship_tables(p):
    curve = trials.propeller_curve(
        series="b-extended", blades=p.blades, area_ratio=p.area_ratio, pitch_ratio=p.pitch_ratio
    )
    ship = pd.read_csv(REFERENCE / "hsva" / f"{p.propeller}-ship.csv")
    ship = ship[ship.J.between(0.3 * p.pitch_ratio, 0.9 * p.pitch_ratio)]
    assert curve.kt(ship.J) == pytest.approx(ship.KT.to_numpy(), abs=0.035)
    with pytest.warns(trials.RangeWarning, match="reliable only"):
        curve.kt(0.1)


def test_ducted_bollard_pull(cli):
    command = "propeller open-water --series ka4-70-19a --pitch-ratio 1 --json"
    row = cli(*command.split()).document["tables"]["open_water"][0]
    names = ("thrust_coefficient", "nozzle_thrust_coefficient", "torque_coefficient")
    assert [row[name] for name in names] == pytest.approx([0.5257, 0.2688, 0.0442], abs=5e-5)


@given(
    series=st.sampled_from(["b", "b-extended", "ka4-70-19a", "ka5-75-19a"]),
    pitch_ratio=st.floats(0.6, 1.4),
    share=st.floats(0.3, 0.95),
)
def test_inverses(series, pitch_ratio, share):
    geometry = {"blades": 4, "area_ratio": 0.7} if series[0] == "b" else {}
    curve = trials.propeller_curve(series=series, pitch_ratio=pitch_ratio, **geometry)
    j = share * curve.j_range[1]
    kt, kq = curve.kt(j, check=False), curve.kq(j, check=False)
    assert curve.j_from_kt(kt, check=False) == pytest.approx(j, abs=1e-6)
    assert curve.j_from_kq(kq, check=False) == pytest.approx(j, abs=1e-6)
    assert curve.j_from_load(kt / j**2, check=False) == pytest.approx(j, abs=1e-6)


def test_efficiencies_of_a_measured_curve():
    curve = trials.propeller_curve(P1095)
    assert curve.kt(0.7) == pytest.approx(0.212, abs=1e-12)
    assert curve.efficiency(0.7) == pytest.approx(0.6332, abs=2e-4)
    ideal = 2 / (1 + np.sqrt(1 + 8 * 0.212 / (np.pi * 0.49)))
    assert curve.ideal_efficiency(0.7) == pytest.approx(ideal)
    assert curve.pump_efficiency([0.4, 0.7]) == pytest.approx([0.70, 0.78], abs=0.005)
    assert np.isnan(curve.zero_thrust)


def test_nothing_is_extrapolated_quietly(cli):
    for outside in (lambda: b4_55().kt(1.3), lambda: b4_55().j_from_kt(0.9), lambda: b4_55(1.5)):
        with pytest.raises(trials.InputError, match=r"\d to \d"):
            outside()
    assert np.isnan(b4_55().kt(1.3, check=False))
    command = "propeller open-water --series b --blades 8 --area-ratio 0.7 --pitch-ratio 1"
    assert "--blades is 8, but the B series covers 2 to 7" in cli(*command.split()).err


def test_a_value_taken_twice_has_no_inverse():
    j = np.linspace(0, 1, 11)
    curve = trials.propeller_curve(
        pd.DataFrame({"J": j, "KT": 0.4 - 0.4 * j, "KQ": 0.06 - 0.07 * (j - 0.2) ** 2})
    )
    assert np.isnan(curve.j_from_kq(0.059, check=False))
    assert curve.j_from_kq(0.06 - 0.07 * 0.25) == pytest.approx(0.7)


def test_a_noisy_table_is_faired():
    truth, random = b4_55(), np.random.default_rng(0)
    j = random.permutation(np.linspace(0, 1.05, 40))
    table = pd.DataFrame({"J": j, "KT": truth.kt(j), "10 KQ": 10 * truth.kq(j)})
    table[["KT", "10 KQ"]] += random.normal(0, 0.004, (40, 2))
    curve = trials.propeller_curve(table)
    assert np.std(curve.kt(j) - truth.kt(j)) < 0.002
    assert np.std(curve.kq(j) - truth.kq(j)) < 0.0002


def test_ten_kq_under_the_name_kq_is_refused():
    with pytest.raises(trials.InputError, match="10KQ"):
        trials.propeller_curve(pd.read_csv(P1095).rename(columns={"10KQ": "KQ"}))


def test_raw_readings_with_idle_and_hub_corrections():
    truth, j, n, d = b4_55(), np.linspace(0, 1, 11), 15, 0.25
    hub_drag = 0.3 * 500 * (j * n * d) ** 2 * np.pi * 0.05**2 / 4
    table = pd.DataFrame({"V [m/s]": j * n * d, "n [1/s]": n})
    table["T [N]"] = truth.kt(j) * 1000 * n**2 * d**4 - hub_drag + 0.5
    table["Q [Ncm]"] = 100 * truth.kq(j) * 1000 * n**2 * d**5 + 8
    test = {"diameter": d, "density": 1000, "idle_thrust": 0.5, "idle_torque": "8 Ncm"}
    test |= {"hub_diameter": "50 mm", "hub_drag": 0.3}
    curve = trials.propeller_curve(table, {"open_water": test})
    assert curve.kt(j) == pytest.approx(truth.kt(j))
    assert curve.kq(j) == pytest.approx(truth.kq(j))


def test_a_users_polynomial_and_a_scaled_table_can_be_named(tmp_path):
    own = ROOT / "trials" / "propellers" / "data" / "b-series.csv"
    geometry = {"blades": 4, "area_ratio": 0.55, "pitch_ratio": 1.0}
    with pytest.warns(trials.RangeWarning, match="pitch_range"):
        assert trials.propeller_curve(series=str(own), **geometry).kq(0.5) == b4_55().kq(0.5)
    config = {"open_water": {"scale_to_ship": True, "reynolds": 813_300}}
    model = str(REFERENCE / "hsva" / "P2555-model.csv")
    geometry = {"blades": 5, "area_ratio": 0.75, "pitch_ratio": 1, "diameter": 5}
    ship = pd.read_csv(REFERENCE / "hsva" / "P2555-ship.csv")
    curve = trials.propeller_curve(config=config, open_water=model, **geometry)
    assert curve.kt(ship.J) == pytest.approx(ship.KT.to_numpy(), abs=2e-5)


@pytest.mark.parametrize("name", ["P2552", "P2554"])
def test_four_quadrants(name):
    path = REFERENCE / "hsva" / f"{name}-four-quadrant.csv"
    rows, curve = pd.read_csv(path), trials.four_quadrant_curve(path)
    rows = rows[rows["beta [deg]"] % 180 != 0]  # these were measured twice
    n, speed = rows["n [1/s]"].to_numpy(), rows["speed [m/s]"].to_numpy()
    thrust, _ = curve.forces(speed, n, 0.25, 1000)
    pressure = 500 * (speed**2 + (0.7 * np.pi * n * 0.25) ** 2)
    assert thrust / (pressure * np.pi / 64) == pytest.approx(rows.CT.to_numpy(), abs=0.005)
    beta = np.radians(rows["beta [deg]"].to_numpy())
    j, kt, kq = curve.to_coefficients(beta, curve.ct(beta), curve.cq(beta))
    assert kt == pytest.approx(thrust / (1000 * n**2 * 0.25**4), rel=0.03, abs=0.005)
    back = curve.from_coefficients(j, kt, kq, n < 0)
    assert np.array(back) == pytest.approx(np.array([beta, rows.CT, rows["10CQ"] / 10]))
    assert 1.8 < trials.propeller_curve(path).zero_thrust < 2.0
