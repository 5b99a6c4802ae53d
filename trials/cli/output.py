"""The options and the output that all commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    import xarray as xr

Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="SECTION.KEY=VALUE", help="Set a config key; may be repeated."),
]
ConfigPath = Annotated[
    Path | None,
    typer.Option(help="Particulars; by default the table's .toml, or trials.toml beside it."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the whole result as JSON, in SI.")]
Out = Annotated[
    Path | None, typer.Option("--out", metavar="DIR", help="Write the result's files here.")
]
Force = Annotated[bool, typer.Option("--force", help="Replace files that exist.")]


def present(dataset: "xr.Dataset", as_json: bool, out: Path | None, inputs: Iterable[Path]) -> None:
    from trials.report.text import screen, warning_lines
    from trials.result import to_document, to_json

    if out is not None:
        from trials.io.files import resolved
        from trials.report.folder import all_files, write_folder

        write_folder(all_files(dataset), out, resolved(inputs))
    document = to_document(dataset)
    typer.echo(to_json(dataset) if as_json else screen(document))
    if lines := warning_lines(document):
        typer.echo("\n".join(["", *lines]), err=True)
