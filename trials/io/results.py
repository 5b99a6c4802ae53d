"""A result's files."""

import io
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from trials.errors import InputError
from trials.io.files import write_all
from trials.quantities import describe
from trials.result import FORMAT_VERSION, to_document, to_json


def write_result(dataset: xr.Dataset, folder: Path, inputs: Iterable[Path]) -> None:
    """result.json, result.nc, and each table as a CSV file that the reader takes back."""
    files = {
        folder / "result.json": (to_json(dataset) + "\n").encode(),
        folder / "result.nc": bytes(dataset.to_netcdf(engine="scipy")),
    }
    for name, rows in to_document(dataset)["tables"].items():
        if rows:
            frame = table_frame(rows)
            files[folder / f"{name}.csv"] = frame.to_csv(index=False, lineterminator="\n").encode()
    write_all(files, inputs)


def read_result(data: bytes, source: str) -> dict[str, Any] | None:
    """The JSON object of a result.json or result.nc; None if the file is something else."""
    try:
        if data.startswith(b"CDF"):
            document = to_document(xr.load_dataset(io.BytesIO(data), engine="scipy"))
        else:
            document = json.loads(data)
        version, _, _ = document["format_version"], document["analysis"], dict(document["tables"])
    except (ValueError, KeyError, TypeError, IndexError):
        return None
    if version != FORMAT_VERSION:
        raise InputError(
            f"{source}: format_version is {version}, but this release reads up to "
            f"{FORMAT_VERSION}. Upgrade ship-trials."
        )
    return dict(document)


def table_frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """One of a result's tables, with units in its titles."""
    return pd.DataFrame(rows).rename(columns=_title)


def _title(name: str) -> str:
    unit = describe(name).unit
    return name if unit == "1" else f"{name} [{unit}]"
