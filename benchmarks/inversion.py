"""A million inversions of one open-water curve."""

import timeit
from pathlib import Path

import numpy as np

import trials


def main() -> None:
    table = Path(__file__).parent.parent / "tests" / "reference" / "sva" / "P1095-open-water.csv"
    curves = {
        "B4-55": trials.propeller_curve(series="b", blades=4, area_ratio=0.55, pitch_ratio=1.0),
        "measured": trials.propeller_curve(table),
    }
    j = np.random.default_rng(0).uniform(0.1, 1.0, 1_000_000)
    for name, curve in curves.items():
        kt = curve.kt(j)
        for inverse, values in ((curve.j_from_kt, kt), (curve.j_from_load, kt / j**2)):
            seconds = min(timeit.repeat(lambda f=inverse, v=values: f(v), number=1, repeat=3))
            error = np.abs(inverse(values) - j).max()
            print(f"{name}, {inverse.__name__}: {seconds:.2f} s, largest error {error:.0e}")
