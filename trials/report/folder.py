"""All the files of a result."""

import os
from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from trials import figures
from trials.io.files import NamedFile, write_all
from trials.io.results import read_result, stored_files, table_frame
from trials.report.page import report
from trials.report.pictures import pictures
from trials.report.sheets import as_csv, workbook
from trials.result import to_document


def all_files(dataset: xr.Dataset) -> dict[str, bytes]:
    """By their place in the folder."""
    document, drawn = to_document(dataset), list(pictures(dataset, "png", "svg"))
    files = {
        f"tables/{n}.csv": as_csv(table_frame(rows))
        for n, rows in document["tables"].items()
        if rows
    }
    files |= {f"figures/{p.name}.{suffix}": data for p in drawn for suffix, data in p.files.items()}
    files |= {
        "result.xlsx": workbook(document),
        "report.html": report(dataset, drawn).encode(errors="replace"),
    }
    return files | stored_files(dataset)


def save(result: xr.Dataset, folder: str | os.PathLike[str]) -> None:
    """Write what `--out` writes: result.json, .nc and .xlsx, report.html, tables and figures."""
    write_folder(all_files(result), Path(folder), ())


def write_folder(files: dict[str, bytes], folder: Path, inputs: Iterable[Path]) -> None:
    """Tables and figures of an earlier result go, lest they pass for this one's."""
    inputs, stale, earlier = list(inputs), [], folder / "result.json"
    if earlier.is_file() and (document := read_result(NamedFile.at(earlier))):
        stale = [f"tables/{name}.csv" for name in document["tables"] if name.isidentifier()]
        stale += [f"figures/{n}.{suffix}" for n in figures.__all__ for suffix in ("svg", "png")]
    write_all({folder / name: data for name, data in files.items()}, inputs)
    protected = {path.resolve() for path in inputs}
    for name in set(stale) - set(files):
        if (folder / name).is_file() and (folder / name).resolve() not in protected:
            (folder / name).unlink()
