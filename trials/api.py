"""One function an analysis: read, run, return the Dataset."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import xarray as xr

from trials.config.validation import checked
from trials.errors import InputError
from trials.io.config_file import template
from trials.io.inputs import ConfigSource, Inputs, TableSource
from trials.result import Result, to_dataset

if TYPE_CHECKING:
    from trials.simulation.propulsion import Kind, Simulation


def _rational(inputs: Inputs) -> Result:
    from trials.analyses.rational.run import analyze

    return analyze(inputs.table(), inputs.config)


ANALYSES: dict[str, Callable[[Inputs], Result]] = {"analyze": _rational}


def run(analysis: str, inputs: Inputs) -> xr.Dataset:
    """What every front end calls."""
    result = ANALYSES[analysis](inputs)
    return to_dataset(result, analysis, inputs.config.title, inputs.provenance())


def analyze(table: TableSource, config: ConfigSource = None) -> xr.Dataset:
    """Identify wake, thrust deduction, resistance and efficiencies by the rational theory.

    `table` is a path or a DataFrame, with columns named as in 'thrust [N]'. `config` is a path or
    a mapping of sections; without it, the .toml file of the table's stem or trials.toml is read.

    Each result is a scalar NAME in SI, with NAME_std, NAME_low and NAME_high, and NaN where the
    data cannot determine it. `attrs["warnings"]` holds the reasons, as JSON.
    Raises InputError for input that cannot be used.
    """
    return run("analyze", Inputs(table, config))


def simulate(kind: "Kind" = "model", *, seed: int = 0, **parameters: Any) -> "Simulation":
    """A simulated record from known parameters, as `table`, `config` and `truth`.

    `kind` is "model" (free under a carriage), "captive", "steady", "ship" (with a speed log) or
    "distance" (a ship with distance run). The parameters are listed in docs/simulate.md; each is
    a number in SI or a string with its unit.
    """
    from trials.simulation import propulsion

    if kind not in propulsion.DEFAULTS:
        raise InputError(
            f"simulation: unknown kind '{kind}'. Use {', '.join(propulsion.DEFAULTS)}."
        )
    setup = checked(propulsion.Setup, propulsion.DEFAULTS[kind] | parameters, "simulation")
    return propulsion.simulate(kind, setup, seed)


def config_template(path: Path, settings: Iterable[str] = ()) -> str:
    """A commented config for `analyze`, with the keys that this table calls for."""
    from trials.analyses.rational.record import particulars

    inputs = Inputs(path, {}, settings)
    table = inputs.table()
    essential, balance = particulars(table, inputs.config)
    remarks = [f"Particulars for {path.name}. Its columns were understood as:"]
    for index, title in enumerate(table.titles):
        meaning = table.meanings.get(index)
        reading = f"{meaning.quantity} {meaning.shaft}".strip() if meaning else "(ignored)"
        remarks.append(f"  {title:24} {reading}")
    remarks.append(
        'To correct one, add a section [columns] with thrust = { name = "F1", unit = "N" }.'
    )
    optional = [
        f"propeller.{key}" for key in ("count", "summed", "blades", "area_ratio", "pitch_ratio")
    ]
    optional += ["test.start", "test.end", "uncertainty.gain", "uncertainty.zero_offset"]
    return template(path.stem, essential + balance, optional, [*remarks, " "])
