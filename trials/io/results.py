"""A result's files."""

import codecs
import io
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from trials.errors import InputError
from trials.io.files import NamedFile, write_all
from trials.quantities import describe
from trials.result import FORMAT_VERSION, to_document, to_json

_LARGEST = 2**26  # bytes of a stored result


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


def read_result(file: NamedFile) -> dict[str, Any] | None:
    """The JSON object of a result.json or result.nc; None if the file is something else."""
    if file.size > _LARGEST:
        return None
    start = file.head(4096)
    try:
        if start.startswith(b"CDF") and b"format_version" in start:
            document = to_document(read_dataset(file))
        elif start.lstrip(codecs.BOM_UTF8).lstrip().startswith(b"{"):
            document = json.loads(file.head(_LARGEST))
        else:
            return None
        version, _, _ = document["format_version"], document["analysis"], dict(document["tables"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, IndexError, RecursionError):
        return None
    _check_version(version, file.name)
    return dict(document)


def read_dataset(file: NamedFile) -> xr.Dataset:
    """Of a result.nc."""
    try:
        dataset = xr.load_dataset(
            io.BytesIO(file.head(_LARGEST)), engine="scipy", decode_timedelta=False
        )
        _check_version(dataset.attrs["format_version"], file.name)
        to_document(dataset)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, IndexError, OSError):
        raise InputError(
            f"{file.name}: this is not a result of trials. Name a result.nc that --out wrote."
        ) from None
    return dataset


def _check_version(version: object, source: str) -> None:
    if version != FORMAT_VERSION:
        raise InputError(
            f"{source}: format_version is {version}, but this release reads up to "
            f"{FORMAT_VERSION}. Upgrade ship-trials."
        )


def table_frame(rows: list[dict[str, Any]]) -> pd.DataFrame:
    """One of a result's tables, with units in its titles."""
    return pd.DataFrame(rows).rename(columns=_title)


def _title(name: str) -> str:
    unit = describe(name).unit
    return name if unit == "1" else f"{name} [{unit}]"
