"""Is `std` honest, and as small as the data allow? Simulated records, 200 noise draws each."""

import numpy as np

from benchmarks.draws import records, scatter
from benchmarks.joint_fit import joint_fit

DRAWS = 200
RECORDS = {
    "model, white": {},
    "model, correlated over 0.5 s": {"correlation_time": 0.5},
    "model, correlated over 2 s": {"correlation_time": 2, "noise": 0.006},
    "captive, white": {"kind": "captive"},
    "captive, correlated over 0.5 s": {"kind": "captive", "correlation_time": 0.5},
    "ship, white": {"kind": "ship"},
    "ship, correlated over 5 s": {"kind": "ship", "correlation_time": 5},
}


def main():
    for name, parameters in RECORDS.items():
        error, ratio, _ = scatter(DRAWS, **parameters)
        print(f"{name:32} rms error in w, t: {error.round(4)}  over std: {ratio.round(2)}")
    errors, bounds = [], []
    for table, _, truth in records(DRAWS):
        values, bound = joint_fit(table, truth)
        errors.append(values - [truth["wake_fraction"], truth["thrust_deduction"]])
        bounds.append(bound)
    print("joint fit, model, white: rms error", np.sqrt(np.mean(np.square(errors), 0)).round(4))
    print("Cramér-Rao bound", np.mean(bounds, axis=0).round(4))
