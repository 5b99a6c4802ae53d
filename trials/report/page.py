"""The report: one HTML page that needs nothing else."""

import base64
from collections.abc import Iterable, Mapping
from typing import Any

import jinja2
import xarray as xr

from trials.config import Config
from trials.quantities import SUFFIXES, describe
from trials.report.cells import is_number, result_rows, settings, shown_columns, table_rows
from trials.report.layouts import caption, layout_of
from trials.report.pictures import WIDE, Picture, pictures
from trials.result import to_document

_WIDEST = 118  # characters across an A4 page
_MOST_ROWS = 120


def report(dataset: xr.Dataset, drawn: Iterable[Picture] | None = None) -> str:
    document = to_document(dataset)
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("trials.report", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    images = [
        (picture.name, picture.title, base64.b64encode(picture.files["svg"]).decode())
        for picture in (pictures(dataset, "svg") if drawn is None else drawn)
    ]
    narrow = [image for image in images if image[0] not in WIDE]
    rows = result_rows(document["results"], document["scale"] == "ship")
    hidden = layout_of(document["analysis"]).details.split()
    details = [name in hidden for name in document["results"]]
    return environment.get_template("report.html").render(
        document=document,
        answer=[row for row, detail in zip(rows, details, strict=True) if not detail],
        details=[row for row, detail in zip(rows, details, strict=True) if detail],
        images=[[image] for image in images if image[0] in WIDE]
        + [narrow[i : i + 2] for i in range(0, len(narrow), 2)],
        tables=[_table(document, name) for name, rows in document["tables"].items() if rows],
        settings=list(settings(_without_defaults(document["provenance"]))),
    )


def _without_defaults(provenance: Mapping[str, Any]) -> dict[str, Any]:
    """Untouched sections mostly belong to other analyses; the uncertainties always matter."""
    defaults = Config().recorded() | {"uncertainty": None}

    def touched(config: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in config.items() if value != defaults.get(name)}

    others = list(map(touched, provenance.get("companion_configs", [])))
    return {"config": touched(provenance["config"]), "companion_configs": others}


def _table(document: Mapping[str, Any], name: str) -> dict[str, Any]:
    """In parts that fit the page, each with the first column."""
    names = shown_columns(document, name)
    if len(names) > 12:
        names = [n for n in names if not n.endswith(tuple(SUFFIXES))]
    columns = list(zip(*table_rows(document, name, names), strict=True))
    count = len(columns[0]) - 2
    smooth = name in layout_of(document["analysis"]).smooth.split()
    step = 4 if smooth and count > 16 else 1
    columns = [(*column[:2], *column[2::step][:_MOST_ROWS]) for column in columns]
    parts: list[list[int]] = [[0]]
    for index in range(1, len(columns)):
        if sum(min(max(map(len, columns[i])), 40) + 3 for i in [*parts[-1], index]) > _WIDEST:
            parts.append([0])
        parts[-1].append(index)
    meanings = [describe(n) for n in names if not n.endswith(tuple(SUFFIXES))]
    return {
        "caption": caption(name),
        "parts": [
            {
                "rows": list(zip(*(columns[i] for i in part), strict=True)),
                "numeric": [all(map(is_number, columns[i][2:])) for i in part],
            }
            for part in parts
        ],
        "more": count + 2 - len(columns[0]),
        "key": [(q.symbol, q.long_name) for q in meanings if q.symbol not in ("", q.long_name)],
    }
