"""The analyses by name. One entry here offers an analysis in every front end."""

from typing import NamedTuple


class Analysis(NamedTuple):
    purpose: str
    function: str  # "module:name" under trials.analyses; takes a Source and returns a Result
    several: bool = False  # whether it takes more than one table
    model: bool = False  # whether it takes a model's record beside the ship's


ANALYSES = {
    "analyze": Analysis(
        "Identify wake, thrust deduction, resistance and efficiencies from one or several runs.",
        "rational.run:analyze",
        several=True,
    ),
    "continental": Analysis(
        "Work out the propulsion factors from resistance, open-water and self-propulsion tests.",
        "traditional.continental:continental",
    ),
    "predict": Analysis(
        "Predict pitch, power, shaft speed and attainable speed from the propulsion factors.",
        "traditional.predict:predict",
    ),
    "contract": Analysis(
        "Evaluate a speed trial, and judge it against the contract.", "contract.run:contract"
    ),
    "scale-effect": Analysis(
        "Find scale effects: in steady runs as Kempf did, or against a model's record.",
        "scale_effect.run:scale_effect",
        model=True,
    ),
    "propeller open-water": Analysis(
        "Tabulate a series propeller, or fair a measured open-water or four-quadrant test.",
        "propeller.curves:open_water",
    ),
    "propeller scale": Analysis(
        "Scale a model's open-water table to the ship by ITTC-78.", "propeller.curves:scale"
    ),
    "propeller plausibility": Analysis(
        "Identify the wake of an open-water curve, where the truth is zero.",
        "propeller.plausibility:plausibility",
    ),
    "propeller optimum": Analysis(
        "Find the best diameter or shaft speed, with its pitch, for a thrust or power.",
        "propeller.optimum:optimum",
    ),
}
# Those of the one form `trials COMMAND TABLE`.
COMMANDS = [name for name in ANALYSES if " " not in name]
