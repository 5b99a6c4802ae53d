"""Paths and small helpers that the tests share."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
SAMPLES = ROOT / "sample_runs"
REFERENCE = ROOT / "tests" / "reference"


def warnings_of(dataset):
    """Messages by code, joined where a code occurs twice."""
    found = {}
    for warning in json.loads(dataset.attrs["warnings"]):
        found[warning["code"]] = found.get(warning["code"], "") + warning["message"]
    return found


def load_case(name):
    folder = CASES / name
    return (
        pd.read_csv(folder / "run.csv"),
        tomllib.loads((folder / "run.toml").read_text()),
        json.loads((folder / "truth.json").read_text()),
    )


def changed(config, **sections):
    """A copy of a config with keys added to its sections; None removes a key."""
    merged = {name: config.get(name, {}) | keys for name, keys in sections.items()}
    return config | {
        name: {key: value for key, value in keys.items() if value is not None}
        for name, keys in merged.items()
    }


def column(document, table, name):
    return np.array([row[name] for row in document["tables"][table]], dtype=float)
