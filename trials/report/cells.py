"""Results and tables as rows of text, for the screen and the page alike."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from trials.quantities import describe, shown_unit
from trials.report.numbers import decimals, estimate_cells

Rows = list[tuple[str, ...]]


def result_rows(results: Mapping[str, Any], ship_scale: bool, hidden: Collection[str] = ()) -> Rows:
    """Name, symbol, value, scatter, unit and interval."""
    return [
        (describe(name).long_name, describe(name).symbol, *estimate_cells(result, ship_scale))
        for name, result in results.items()
        if name not in hidden
    ]


def shown_columns(document: Mapping[str, Any], table: str, wanted: Sequence[str] = ()) -> list[str]:
    """Those that have a value."""
    rows = document["tables"][table]
    return [n for n in wanted or rows[0] if any(row.get(n) not in (None, "") for row in rows)]


def table_rows(document: Mapping[str, Any], table: str, wanted: Sequence[str] = ()) -> Rows:
    """Symbols, units, and then the rows."""
    rows, names = document["tables"][table], shown_columns(document, table, wanted)
    ship_scale = document["scale"] == "ship" or table == "ship"
    ship_scale |= table == "factors" and rows[0].get("model_scale", 1) > 1
    columns = []
    for name in names:
        quantity, values = describe(name), [row[name] for row in rows]
        unit, size = shown_unit(quantity.unit, ship_scale or name == "ship_speed")
        numbers = [v / size for v in values if isinstance(v, float | int)]
        places = quantity.places
        if places is None:
            places = min(decimals(max(map(abs, numbers), default=0), 4), 3 if unit == "" else 5)
        if name == "value" and (max(map(abs, numbers), default=0) > 1e3 or "parameter" in names):
            columns.append(["value", "", *("-" if v is None else f"{v:.5g}" for v in values)])
            continue
        cells = [
            "-" if v is None else v if isinstance(v, str) else f"{v / size:z.{places}f}"
            for v in values
        ]
        columns.append([quantity.symbol or quantity.long_name, unit, *cells])
    return list(zip(*columns, strict=True))


def settings(provenance: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """Each config key and its value in SI."""

    def flat(content: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
        for name, value in content.items():
            if isinstance(value, Mapping):
                yield from flat(value, f"{prefix}{name}.")
            elif value not in ([], "", None):
                yield prefix + name, f"{value:.10g}" if isinstance(value, float) else str(value)

    yield from flat(provenance["config"], "")
    for number, config in enumerate(provenance.get("companion_configs", []), 2):
        yield from flat(config, f"({number}) ")


def is_number(cell: str) -> bool:
    return not cell.strip("+-.0123456789e")
