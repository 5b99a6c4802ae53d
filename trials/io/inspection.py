"""How a file was understood."""

from typing import Any

import numpy as np

from trials.errors import InputError
from trials.io.inputs import Inputs
from trials.io.reader import GridTable
from trials.quantities import CHANNELS
from trials.units import si_unit

FORMAT_VERSION = 1


def inspect(inputs: Inputs) -> dict[str, Any]:
    """The file's form, and each column's quantity, unit, range in SI, gaps and fault."""
    columns: list[dict[str, Any]] = []
    rows, form = 0, {}
    for table in inputs.blocks():
        columns = columns or [_described(table, index) for index in range(len(table.titles))]
        rows, form = rows + len(table.lines), table.form
        for index, column in enumerate(columns):
            _extend(column, table, index)
    for column in columns:
        if column["unit"] == "date or clock" and column["min"] is not None:
            column["min"], column["max"] = 0.0, column["max"] - column["min"]
    listed = [column for column in columns if column["title"] or column["gaps"] < rows]
    return {
        "format_version": FORMAT_VERSION,
        "file": inputs.name,
        **form,
        "rows": rows,
        "columns": listed,
    }


def _described(table: GridTable, index: int) -> dict[str, Any]:
    column = dict.fromkeys(("title", "quantity", "shaft", "unit", "si_unit", "min", "max", "fault"))
    known: dict[str, Any] = {"title": table.titles[index], "gaps": 0}
    if meaning := table.meanings.get(index):
        known |= {
            "quantity": meaning.quantity,
            "shaft": meaning.shaft or None,
            "unit": meaning.unit,
        }
        known["si_unit"] = si_unit(CHANNELS[meaning.quantity].dimension)
    return column | known


def _extend(column: dict[str, Any], table: GridTable, index: int) -> None:
    meaning, gaps = table.meanings.get(index), table.empty_cells(index)
    if meaning and CHANNELS[meaning.quantity].dimension != "text" and not column["fault"]:
        try:
            if table.header(meaning.quantity, meaning.shaft) != column["title"]:
                column["fault"] = f"not used: another column gives {meaning.quantity}"
            elif CHANNELS[meaning.quantity].dimension == "time":
                values, kind = table.moments(meaning.quantity)
                column["unit"] = column["unit"] if kind == "seconds" else "date or clock"
            else:
                values = table.numbers(meaning.quantity, meaning.shaft)
        except InputError as error:
            column["fault"] = str(error).removeprefix(table.source).lstrip(":, ")
        if not column["fault"] and (gaps := int(np.isnan(values).sum())) < len(values):
            ends = [np.nanmin(values), np.nanmax(values), column["min"], column["max"]]
            ends = [float(end) for end in ends if end is not None]
            column["min"], column["max"] = min(ends), max(ends)
    column["gaps"] += gaps
