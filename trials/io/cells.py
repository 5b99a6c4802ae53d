"""Numbers and times as people write them in a table's cells."""

import re
import warnings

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
_CLOCK = r"\d{1,2}:\d\d(?::\d\d)?(?:[.,]\d+)?(?: ?[ap]m)?"
_DAY = 86400


class BadCell(ValueError):
    def __init__(self, row: int, cause: str) -> None:
        super().__init__(cause)
        self.row = row


def tidy(cell: object) -> str:
    return " ".join(str(cell).replace("−", "-").lower().split())


def decimal_marks(cell: str) -> set[str]:
    """The decimal marks under which a cell is a number."""
    cell = tidy(cell)
    return {mark for mark, grammar in _GRAMMAR.items() if grammar.fullmatch(cell)}


def to_numbers(column: pd.Series, decimal: str) -> Array:
    if column.dtype.kind in "iuf":
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isfinite(numbers), numbers, np.nan)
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


def is_clock(column: pd.Series) -> bool:
    """Whether a column holds dates or clock times rather than plain numbers."""
    if column.dtype.kind in "iufmM":
        return column.dtype.kind in "mM"
    return any(":" in str(cell) for cell in column.dropna().head(5))


def to_seconds(column: pd.Series) -> Array:
    """Seconds since the earliest of these dates or clock times."""
    if column.dtype.kind in "mM":
        return np.asarray((column - column.min()).dt.total_seconds(), dtype=float)
    cells = column.map(tidy, na_action="ignore").astype("string")
    cells = cells.mask(cells.isin(MISSING)).str.replace(r"(?<=:\d\d),(?=\d)", ".", regex=True)
    clock_only = bool(cells.dropna().str.fullmatch(_CLOCK).all())
    moments = _dates(("2000-01-01 " + cells if clock_only else cells).str.upper())
    unread = np.flatnonzero(moments.isna() & cells.notna())
    if unread.size:
        raise BadCell(
            int(unread[0]),
            f"'{column.iloc[unread[0]]}' is not a time. Write seconds, or 2024-05-17 12:50:00",
        )
    seconds = np.array((moments - moments.min()).dt.total_seconds(), dtype=float)
    known = np.isfinite(seconds)
    if clock_only:
        seconds[known] = np.unwrap(seconds[known], period=_DAY)
    return np.asarray(seconds - (seconds[known].min() if known.any() else 0))


def _dates(cells: pd.Series) -> pd.Series:
    iso = pd.to_datetime(cells, format="ISO8601", errors="coerce", utc=True)
    if iso.count() > cells.count() / 2:
        return iso
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # pandas remarks on the order of day and month
        readings = [
            pd.to_datetime(cells, format="mixed", dayfirst=first, errors="coerce", utc=True)
            for first in (True, False)
        ]
    # A record is continuous, so where day and month could be swapped the shorter one is true.
    return min(readings, key=lambda r: (-r.count(), (r.max() - r.min()) if r.count() else 0))
