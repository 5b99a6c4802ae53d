"""Work for another process. The heavy imports wait until it runs there."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from trials.io.files import NamedFile

if TYPE_CHECKING:
    from trials.io.inputs import Inputs

PRELOAD = ("trials.api", "trials.analyses.rational.run")


@dataclass(frozen=True)
class Record:
    """A table, its config, and the only files which that config can name."""

    table: NamedFile | None
    config: NamedFile | None
    settings: tuple[str, ...] = ()
    beside: Mapping[str, NamedFile] = field(default_factory=dict)

    def inputs(self) -> "Inputs":
        from trials.io.inputs import Inputs

        return Inputs(self.table, self.config, self.settings, beside=self.beside)

    @property
    def files(self) -> list[NamedFile]:
        return [file for file in (self.table, self.config, *self.beside.values()) if file]


class Job(NamedTuple):
    analysis: str
    records: tuple[Record, ...]
    reports: bool = False  # all that --out writes, instead of result.json and result.nc alone


def result_files(job: Job) -> dict[str, bytes]:
    from trials.api import gathered, run
    from trials.io.results import stored_files

    dataset = run(job.analysis, gathered([record.inputs() for record in job.records]))
    if not job.reports:
        return stored_files(dataset)
    from trials.report.folder import all_files

    return all_files(dataset)


def inspection(record: Record) -> dict[str, Any]:
    from trials.io.inspection import inspect

    return inspect(record.inputs())


def presentation(result: Path, name: str) -> bytes:
    """The report.html or the result.xlsx of a result.nc."""
    from trials.io.results import read_dataset
    from trials.report.sheets import workbook
    from trials.result import to_document

    dataset = read_dataset(NamedFile("result.nc", result))
    if name == "result.xlsx":
        return workbook(to_document(dataset))
    from trials.report.page import report

    return report(dataset).encode(errors="replace")
