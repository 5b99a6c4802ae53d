"""The terminal summary."""

import textwrap
from collections.abc import Sequence
from typing import Any

import xarray as xr

from trials.quantities import describe
from trials.report.numbers import estimate_cells
from trials.result import to_document

_WIDTH = 88
# Results that the screen leaves to --json and --out, to stay one screen.
_DETAILS = {
    "analyze": (
        "advance_ratio", "power_coefficient", "wake_parameter", "thrust_deduction_parameter",
        "r0", "r1", "r2",
    ),
}  # fmt: skip


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """Columns padded to one width; `sides` holds < or > for each."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            f"{cell:{side}{w}}" for cell, side, w in zip(row, sides, widths, strict=True)
        ).rstrip()
        for row in rows
    ]


def result_rows(document: dict[str, Any], ship_scale: bool, every: bool) -> list[tuple[str, ...]]:
    hidden = () if every else _DETAILS.get(document["analysis"], ())
    return [
        (describe(name).long_name, describe(name).symbol, *estimate_cells(result, ship_scale))
        for name, result in document["results"].items()
        if name not in hidden
    ]


def summary(dataset: xr.Dataset) -> str:
    document = to_document(dataset)
    rows = result_rows(document, dataset.attrs["scale"] == "ship", every=False)
    blocks = [[document["title"]]] if document["title"] else []
    if rows:
        blocks.append(aligned([("", "", "value", "scatter", "", "95 % interval"), *rows], "<<><<<"))
    if document["notes"]:
        blocks.append([textwrap.fill(note, _WIDTH) for note in document["notes"]])
    return "\n\n".join("\n".join(block) for block in blocks)


def warning_lines(dataset: xr.Dataset) -> list[str]:
    return [
        textwrap.fill(f"Warning: {warning['message']}", _WIDTH, subsequent_indent="  ")
        for warning in to_document(dataset)["warnings"]
    ]
