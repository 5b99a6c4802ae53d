"""Commands of the one form `trials COMMAND TABLE`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from trials.cli.output import AsJson, Out, Settings, present

_PURPOSES = {
    "analyze": "Identify wake, thrust deduction, resistance and efficiencies from one record.",
}


def register(app: typer.Typer) -> None:
    for name, purpose in _PURPOSES.items():
        app.command(name, help=purpose)(_command(name))


def _command(name: str) -> Callable[..., None]:
    def command(
        table: Annotated[Path, typer.Argument(help="The measurements.")],
        config: Annotated[
            Path | None,
            typer.Option(
                help="Particulars; by default the table's .toml, or trials.toml beside it."
            ),
        ] = None,
        settings: Settings = None,
        as_json: AsJson = False,
        out: Out = None,
    ) -> None:
        from trials.api import run
        from trials.io.inputs import Inputs

        inputs = Inputs(table, config, settings or ())
        present(run(name, inputs), as_json, out, inputs.paths)

    return command
