"""One function an analysis: read, run, return the Dataset."""

import warnings
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import xarray as xr

from trials.config.validation import checked
from trials.errors import InputError, RangeWarning
from trials.io.config_file import template
from trials.io.inputs import ConfigSource, Inputs, TableSource
from trials.registry import ANALYSES
from trials.result import Remarks, to_dataset
from trials.version import VERSION

if TYPE_CHECKING:
    from trials.propellers.curve import OpenWater
    from trials.propellers.four_quadrant import FourQuadrant
    from trials.simulation.propulsion import Kind, Simulation, Vessel


def run(analysis: str, inputs: Inputs) -> xr.Dataset:
    """What every front end calls."""
    module, function = ANALYSES[analysis].function.split(":")
    result = getattr(import_module(f"trials.analyses.{module}"), function)(inputs)
    return to_dataset(result, analysis, inputs.config.title, inputs.provenance())


def gathered(runs: list[Inputs]) -> Inputs:
    """The first, with the others as its companions."""
    for other in runs[1:]:
        runs[0].join(other)
    return runs[0]


def analyze(
    table: TableSource | Sequence[TableSource], config: ConfigSource | Sequence[ConfigSource] = None
) -> xr.Dataset:
    """Identify wake, thrust deduction, resistance and efficiencies by the rational theory.

    `table` is a path or a DataFrame, with columns named as in 'thrust [N]'. `config` is a path or
    a mapping of sections; without it, the .toml file of the table's stem or trials.toml is read.

    A list of tables is several runs of one hull, with one config for all or a list of them.

    Each result is a scalar NAME in SI, with NAME_std, NAME_low and NAME_high, and NaN where the
    data cannot determine it. `attrs["warnings"]` holds the reasons, as JSON.
    Raises InputError for input that cannot be used.
    """
    tables: list[Any] = list(table) if isinstance(table, list | tuple) else [table]
    configs: list[Any] = (
        list(config) if isinstance(config, list | tuple) else [config] * len(tables)
    )
    if not tables or len(configs) != len(tables):
        raise InputError("analyze: give at least one table, and one config for all or for each.")
    return run("analyze", gathered(list(map(Inputs, tables, configs))))


def continental(table: TableSource, config: ConfigSource = None) -> xr.Dataset:
    """Propulsion factors by speed, from self-propulsion points. Arguments as for `analyze`."""
    return run("continental", Inputs(table, config))


def predict(table: TableSource, config: ConfigSource = None) -> xr.Dataset:
    """Pitch, attainable speed and power. `table` may be a result of `continental` or `analyze`."""
    return run("predict", Inputs(table, config))


def contract(table: TableSource, config: ConfigSource = None) -> xr.Dataset:
    """Evaluate a speed trial against its contract. `table` has one row a run, or is a logger's."""
    return run("contract", Inputs(table, config))


def scale_effect(
    table: TableSource,
    config: ConfigSource = None,
    *,
    model: TableSource | None = None,
    model_config: ConfigSource = None,
) -> xr.Dataset:
    """Kempf's analysis of a ship's steady runs; or, with `model`, one record against the other."""
    others = [] if model is None else [Inputs(model, model_config)]
    return run("scale-effect", gathered([Inputs(table, config), *others]))


def propeller_curve(
    table: TableSource | None = None, config: ConfigSource = None, **propeller: Any
) -> "OpenWater":
    """An open-water curve: of a measured `table`, or of the propeller that the config names.

    Keywords are keys of [propeller], as in
    `propeller_curve(series="b", blades=4, area_ratio=0.55, pitch_ratio=1.0)`.
    """
    from trials.propellers.choice import curve_of

    inputs, remarks = Inputs(table, config, overrides={"propeller": propeller}), Remarks()
    curve = curve_of(inputs, remarks, inputs.table() if inputs.has_table else None)
    _issue(remarks)
    return curve


def four_quadrant_curve(table: TableSource) -> "FourQuadrant":
    """The curve of a table with the columns beta, CT, and CQ or 10CQ."""
    from trials.propellers.four_quadrant import read_four_quadrant

    remarks = Remarks()
    curve = read_four_quadrant(Inputs(table, {}).table(), remarks)
    _issue(remarks)
    return curve


def optimum_propeller(config: ConfigSource) -> xr.Dataset:
    """The best diameter or shaft speed, with its pitch, for the config's [design]."""
    return run("propeller optimum", Inputs(None, config))


def _issue(remarks: Remarks) -> None:
    for warning in remarks.warnings:
        warnings.warn(warning["message"], RangeWarning, stacklevel=3)


def simulate(
    kind: "Kind | Literal['trial']" = "model", *, seed: int = 0, **parameters: Any
) -> "Simulation":
    """A simulated record from known parameters, as `table`, `config` and `truth`.

    `kind` is "model" (free under a carriage), "captive", "steady", "ship" (with a speed log),
    "distance" (a ship with distance run) or "trial" (a speed trial). The parameters are listed in
    docs/reference.md; each is a number in SI or a string with its unit.
    """
    from trials.simulation import propulsion, speed_trial

    if kind == "trial":
        return speed_trial.simulate(checked(speed_trial.TrialSetup, parameters, "simulation"), seed)
    vessel = _vessel(kind, parameters)
    return propulsion.measure(kind, vessel, propulsion.manoeuvre(kind, vessel), seed)


def plan(kind: "Kind" = "model", **parameters: Any) -> xr.Dataset:
    """The swing and period with the least scatter, and that scatter.

    The parameters are those of `simulate`, and `travel`, `max_swing` and `length`.
    """
    from trials.simulation import planning

    own = {
        name: parameters.pop(name) for name in planning.Limits.model_fields if name in parameters
    }
    limits, vessel = checked(planning.Limits, own, "plan"), _vessel(kind, parameters)
    settings = {"kind": kind} | (vessel.setup.model_dump() | limits.model_dump())
    provenance = {"version": VERSION, "inputs": {}, "config": settings}
    return to_dataset(planning.plan(kind, vessel, limits), "plan", "", provenance)


def _vessel(kind: str, parameters: dict[str, Any]) -> "Vessel":
    from trials.simulation import propulsion

    if kind not in propulsion.DEFAULTS:
        raise InputError(
            f"simulation: unknown kind '{kind}'. "
            f"Use {', '.join(propulsion.DEFAULTS)}, or to simulate, trial."
        )
    setup = checked(propulsion.Setup, propulsion.DEFAULTS[kind] | parameters, "simulation")
    return propulsion.Vessel(setup, propeller_curve(setup.open_water) if setup.open_water else None)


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
