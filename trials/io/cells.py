"""Numbers and times as people write them in a table's cells."""

import re

import numpy as np
import pandas as pd

from trials.arrays import Array

MISSING = ("", "-", "--", "---", "–", "—", "?", ".", "na", "n/a", "n.a.", "nan", "null", "none",
           "#n/a", "#nv", "k.a.", "nat", "<na>")  # fmt: skip
_GRAMMAR = {
    decimal: re.compile(
        rf"[+-]?(?:(?:[1-9]\d{{0,2}}(?:[{group}' ’]\d{{3}})+|\d+)(?:[{decimal}]\d*)?"
        rf"|[{decimal}]\d+)(?:e[+-]?\d+)?",
        re.ASCII,
    )
    for decimal, group in (".,", ",.")
}
_PLAINLY_POINT = re.compile(r"-?(?:\d+\.(?:\d\d?|\d{4,})|0\.\d+)", re.ASCII)


class BadCell(ValueError):
    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def tidy(cell: object) -> str:
    return " ".join(str(cell).replace("−", "-").lower().split())


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks under which a cell is a number."""
    if _PLAINLY_POINT.fullmatch(cell):
        return {"."}
    cell = tidy(cell)
    return {mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(cell)}


def to_numbers(column: pd.Series, decimal: str) -> Array:
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy(dtype=float, na_value=np.nan, copy=True)
        numbers[np.isinf(numbers)] = np.nan
        return numbers
    cells = [tidy(cell) for cell in column]
    present = [
        row for row, cell in enumerate(cells) if cell not in MISSING and cell.strip("+-") != "inf"
    ]
    other = "," if decimal == "." else "."
    for mark in (decimal, other):
        if all(_GRAMMAR[mark].fullmatch(cells[row]) for row in present):
            plain = str.maketrans(mark, ".", "' ’" + ("," if mark == "." else "."))
            numbers = np.full(len(cells), np.nan)
            numbers[present] = [float(cells[row].translate(plain)) for row in present]
            return np.where(np.isfinite(numbers), numbers, np.nan)
    row = next(row for row in present if not _GRAMMAR[decimal].fullmatch(cells[row]))
    raise BadCell(row, f"'{column.iloc[row]}' is not a number. Correct it, or leave the cell empty")
