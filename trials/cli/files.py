"""Commands that prepare a run or its input files."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from trials.cli.output import AsJson, ConfigPath, Force, Out, Settings, present
from trials.errors import InputError

Parameters = Annotated[
    list[str] | None,
    typer.Option(
        "--set",
        metavar="KEY=VALUE",
        help="A parameter, such as mass, diameter, speed, resistance, wake_fraction, swing, "
        "period, duration or sample_rate; may be repeated.",
    ),
]


def init(
    table: Annotated[Path, typer.Argument(help="The measurements.")],
    settings: Settings = None,
    force: Force = False,
) -> None:
    """Write a commented config for a table, beside it."""
    from trials.api import config_template
    from trials.io.files import write_new

    text = config_template(table, settings or ())
    target = table.with_suffix(".toml")
    write_new({target: text.encode()}, force)
    typer.echo(f"Wrote {target}. Fill in the keys marked NEEDED, then: trials analyze {table}")


def inspect(
    table: Annotated[Path, typer.Argument(help="Any table.")],
    config: ConfigPath = None,
    settings: Settings = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False,
) -> None:
    """Show how a file is understood: its form, and each column's quantity, unit, range and gaps."""
    from trials.io import inspection
    from trials.io.inputs import Inputs
    from trials.report.text import inspection_summary

    found = inspection.inspect(Inputs(table, config, settings or ()))
    typer.echo(json.dumps(found, indent=2) if as_json else inspection_summary(found))
    for column in found["columns"]:
        # A column without a unit may not be needed; one with a wrong unit or cell is at fault.
        if column["fault"] and column["unit"] and not column["fault"].startswith("not used"):
            raise InputError(f"{table}, {column['fault']}")


def report(
    result: Annotated[Path, typer.Argument(help="A result.nc, or the folder that holds it.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write all the result's files here.")
    ] = None,
) -> None:
    """Rebuild report.html from a stored result alone."""
    from trials.io.files import NamedFile, resolved, write_all
    from trials.io.results import read_dataset
    from trials.report import folder, page

    result = result / "result.nc" if result.is_dir() else result
    dataset, target = read_dataset(NamedFile.at(result)), (out or result.parent) / "report.html"
    if out is None or out.resolve() == result.parent.resolve():
        write_all({target: page.report(dataset).encode(errors="replace")}, resolved([result]))
    else:
        folder.write_folder(folder.all_files(dataset), out, resolved([result]))
    typer.echo(f"Wrote {target}")


def simulate(
    table: Annotated[Path, typer.Argument(help="The CSV file to write.")] = Path("run.csv"),
    kind: Annotated[
        str, typer.Option(help="model, captive, steady, ship, distance or trial.")
    ] = "model",
    seed: Annotated[int, typer.Option(min=0, help="Seed of the noise.")] = 0,
    noise: Annotated[
        str | None, typer.Option(help="Noise on thrust and torque, as 0.02 or 2%.")
    ] = None,
    settings: Parameters = None,
    force: Force = False,
) -> None:
    """Write a simulated record from known parameters, with its config and the truth."""
    from trials import api
    from trials.io.config_file import apply_settings, to_toml
    from trials.io.files import write_new

    if table.suffix.lower() != ".csv":
        raise InputError(f"{table}: the record is written as CSV. End the name in .csv.")
    parameters: dict[str, Any] = {"kind": kind, "seed": seed}
    parameters |= {} if noise is None else {"noise": noise}
    record = api.simulate(**apply_settings(parameters, settings or ()))
    frames = {table: record.table}
    for section in record.config.values():
        for name, value in section.items() if isinstance(section, dict) else ():
            if hasattr(value, "to_csv"):
                path = table.with_name(f"{table.stem}-{name.replace('_', '-')}.csv")
                frames[path], section[name] = value, path.name
    texts = {
        path: frame.to_csv(index=False, float_format="%.10g", lineterminator="\n")
        for path, frame in frames.items()
    }
    truth = json.dumps({"format_version": 1} | record.truth, indent=2) + "\n"
    texts |= {
        table.with_suffix(".toml"): to_toml(record.config),
        table.with_suffix(".truth.json"): truth,
    }
    write_new({path: text.encode() for path, text in texts.items()}, force)
    command = "contract" if kind == "trial" else "analyze"
    typer.echo(f"Wrote {', '.join(map(str, texts))}. Next: trials {command} {table}")


def plan(
    kind: Annotated[str, typer.Option(help="model, captive, ship or distance.")] = "model",
    travel: Annotated[
        str | None, typer.Option(help='Room for the model under the carriage, as "1 m".')
    ] = None,
    settings: Parameters = None,
    as_json: AsJson = False,
    out: Out = None,
) -> None:
    """Find the swing and period with the least scatter, for a hull, sensors and run length."""
    from trials import api
    from trials.io.config_file import apply_settings

    parameters = apply_settings({"kind": kind, "travel": travel}, settings or ())
    present(api.plan(**parameters), as_json, out, ())
