"""Commands of the one form `trials COMMAND TABLE`."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from trials.cli.output import AsJson, ConfigPath, Out, Settings, present
from trials.registry import ANALYSES, COMMANDS


def register(app: typer.Typer) -> None:
    for name in COMMANDS:
        app.command(name, help=ANALYSES[name].purpose)(_command(name))


def _command(name: str) -> Callable[..., None]:
    def command(
        table: Annotated[Path, typer.Argument(help="The measurements.")],
        config: ConfigPath = None,
        settings: Settings = None,
        as_json: AsJson = False,
        out: Out = None,
    ) -> None:
        from trials.api import run
        from trials.io.inputs import Inputs

        inputs = Inputs(table, config, settings or ())
        present(run(name, inputs), as_json, out, inputs.paths)

    return command
