"""Check values of the speed trial's formulas, on which independent implementations agree."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from trials.physics import friction, shallow_water, trial, waves, wind
from trials.units import KNOT

TANKER = wind.Windage(340, 62, 1750, 7400, 905, -6.6, 11.72, 40.7)
LINER = waves.Form(250, 32, 12, 0.7)


def polar(vector):
    return np.abs(vector), np.angle(vector, deg=True) % 360


def test_true_wind_and_its_height():
    heading = np.radians(90)
    true = wind.true_wind(25, np.radians(90), 15, heading)
    assert polar(true) == pytest.approx((29.15476, 210.96376), abs=1e-5)
    relative = wind.relative_wind(true * (10 / 35) ** (1 / 9), 15, heading)
    assert polar(relative) == pytest.approx((21.83860, 84.87943), abs=1e-5)


def test_wind_of_a_double_run():
    ship = np.array([17.9, 17.08]) * KNOT, np.radians([20, 200])
    mean = wind.true_wind(np.array([12.43, 12.39]), np.radians([16.4, 346.8]), *ship).mean()
    assert polar(mean) == pytest.approx((3.18174, 115.05062), abs=1e-4)
    speed, angle = polar(wind.relative_wind(mean * (10 / 40) ** (1 / 7), *ship))
    assert speed == pytest.approx([9.34763, 9.38387], abs=1e-4)
    assert angle == pytest.approx([16.14929, 343.91477], abs=1e-4)


def test_fujiwara():
    expected = [0.76658, 0.61830, 0.20134, -0.08613, -0.57053, -0.73182]
    found = wind.fujiwara(TANKER, np.radians([0, 30, 60, 90, 120, 180]))
    assert found == pytest.approx(expected, abs=1e-5)
    other = wind.Windage(200, 32, 600, 1200, 800, 10, 15, 25)
    assert wind.fujiwara(other, np.radians([0, 20])) == pytest.approx([0.76884, 0.94340], abs=1e-5)


@given(st.floats(0, 180))
def test_an_angle_has_one_coefficient_however_it_is_written(degrees):
    found = wind.fujiwara(TANKER, np.radians([degrees, -degrees, 360 - degrees]))
    assert found == pytest.approx(found[0], abs=1e-9)


def test_stawave(monkeypatch):
    monkeypatch.setattr(waves, "GRAVITY", 9.81)  # as in the check values
    assert waves.stawave1(2, 20, 5, 1026) == pytest.approx(100_650.6, abs=0.1)
    assert waves.stawave2(0.5, 10, LINER, 1025) == pytest.approx((260_131.9, 17_827.3), abs=0.1)
    omega = waves.frequencies(7)
    transfer = np.add(*waves.stawave2(omega, 10, LINER, 1025))
    found = waves.mean_resistance(omega, transfer, waves.wind_sea(omega, 2, 7))
    assert found == pytest.approx(84_130, rel=0.003)


@pytest.mark.parametrize("spectrum", [waves.wind_sea, waves.swell])
@given(st.floats(0.1, 6), st.floats(2, 20))
def test_a_spectrum_integrates_to_its_height(spectrum, height, period):
    omega = waves.frequencies(period)
    area = np.trapezoid(spectrum(omega, height, period), omega)
    assert 4 * np.sqrt(area) == pytest.approx(height, rel=0.005)


def test_water():
    own, reference = (trial.hull_friction(6.5, 180, nu, 150e-6) for nu in (1.5614e-6, 1.1883e-6))
    force = 1027.6 / 2 * 5500 * 6.5**2
    found = trial.water_resistance(8e6 * 0.7 / 6.5, 1027.6 / 1026, force, own - reference)
    assert found == pytest.approx(2683, abs=1)


def test_shallow_water():
    form, speed = waves.Form(180, 32, 11, 0.8), 12 * KNOT
    reynolds = speed * 180 / 1.1883e-6
    lines = friction.ittc57(reynolds), friction.roughness_allowance(reynolds, 180, 150e-6)
    added = shallow_water.raven_viscous_share(form, 30, *lines) * 1025.9 / 2 * 7000 * speed**2
    sinkage = shallow_water.raven_sinkage(form, speed, 30)
    assert (round(sinkage, 3), round(added / 1e3, 2)) == (0.146, 28.97)
    deep = 5e6 / shallow_water.sinkage_factor(form, sinkage, 0.88) - added * speed / 0.7
    assert 4696e3 <= deep <= 4699e3
    assert shallow_water.lackenby(speed, 30, 32 * 11 * 0.98) == pytest.approx(0.041395, abs=1e-6)


def test_direct_power_method():
    assert trial.ideal_power(30e6, 1e5, 8, 0.75, -0.1) == pytest.approx(28_822_308, abs=1)
    assert np.isnan(trial.ideal_power(30e3, 1e5, 8, 0.75, -0.1))


def test_mean_of_means():
    assert trial.mean_of_means_weights(4) @ [12.5, 11.25, 12.9, 11.05] == pytest.approx(12.0)
