"""Tables for spreadsheets, in which a user's text never becomes a formula."""

import io
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from trials.io.results import table_frame
from trials.quantities import describe
from trials.report.cells import settings


def as_csv(frame: pd.DataFrame) -> bytes:
    def guarded(cell: Any) -> Any:
        formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if formula else cell

    text = frame.map(guarded).to_csv(index=False, lineterminator="\n")
    return text.encode(
        "utf-8" if text.isascii() else "utf-8-sig", "replace"
    )  # the mark is for Excel


def workbook(document: Mapping[str, Any]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font

    book, provenance = Workbook(), document["provenance"]
    book.remove(book.worksheets[0])

    def add(title: str, rows: Iterable[Iterable[Any]]) -> None:
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(rows, 1):
            for place, value in enumerate(row, 1):
                cell = sheet.cell(number, place)
                if isinstance(value, str):
                    cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
                    cell.data_type = "s"
                    column = sheet.column_dimensions[cell.column_letter]
                    column.width = max(column.width, min(len(value) + 2, 70))
                elif not pd.isna(value):
                    cell.value = value
        for heading in sheet[1]:
            heading.font = Font(bold=True)

    fields = ("value", "unit", "std", "low", "high")
    results = (
        [n, *(r[f] for f in fields), describe(n).long_name] for n, r in document["results"].items()
    )
    add("results", [("name", *fields, "meaning"), *results])
    remarks = [("title", document["title"]), *(("finding", text) for text in document["findings"])]
    remarks += [(f"warning: {each['code']}", each["message"]) for each in document["warnings"]]
    add("remarks", [("kind", "text"), *remarks, *(("note", text) for text in document["notes"])])
    for name, rows in document["tables"].items():
        if rows:
            frame = table_frame(rows)
            add(name, [frame.columns, *frame.itertuples(index=False)])
    made = [("name", "value"), ("version", provenance["version"]), *provenance["inputs"].items()]
    add("inputs and settings", [*made, *settings(provenance)])
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
