"""A result's files."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd
import xarray as xr

from trials.io.files import write_all
from trials.quantities import describe
from trials.result import to_document, to_json


def write_result(dataset: xr.Dataset, folder: Path, inputs: Iterable[Path]) -> None:
    """result.json, result.nc, and each table as a CSV file that the reader takes back."""
    files = {
        folder / "result.json": (to_json(dataset) + "\n").encode(),
        folder / "result.nc": bytes(dataset.to_netcdf(engine="scipy")),
    }
    for name, rows in to_document(dataset)["tables"].items():
        if rows:
            frame = pd.DataFrame(rows).rename(columns=_title)
            files[folder / f"{name}.csv"] = frame.to_csv(index=False, lineterminator="\n").encode()
    write_all(files, inputs)


def _title(name: str) -> str:
    unit = describe(name).unit
    return name if unit == "1" else f"{name} [{unit}]"
