"""Everything that one analysis reads, with a record of it."""

import copy
import hashlib
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from trials.config import Config, validate
from trials.config.model import TableFormat
from trials.errors import InputError
from trials.io.config_file import apply_settings, find_config, parse_config
from trials.io.files import decode, read_bytes
from trials.io.reader import GridTable, frame_grid, text_grid
from trials.io.results import read_result, table_frame
from trials.result import to_document, to_json
from trials.version import VERSION

TableSource = str | os.PathLike[str] | pd.DataFrame | xr.Dataset
ConfigSource = str | os.PathLike[str] | Mapping[str, Any] | None


class Inputs:
    """A config, and the tables read under it: the `Source` of an analysis."""

    def __init__(
        self,
        table: TableSource | None,
        config: ConfigSource,
        settings: Iterable[str] = (),
        overrides: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        if not isinstance(table, str | os.PathLike | pd.DataFrame | xr.Dataset | None):
            raise TypeError(f"the table must be a path or a DataFrame, not {type(table)}")
        self.companions: list[Inputs] = []
        self.paths: list[Path] = []
        self._hashes: dict[str, str] = {}
        self._table = Path(table) if isinstance(table, str | os.PathLike) else table
        self._folder = Path()
        if isinstance(self._table, Path):
            self._folder = self._table.parent
            config = find_config(self._table) if config is None else config
        source = "config"
        if isinstance(config, str | os.PathLike):
            source, self._folder = str(config), Path(config).parent
            config = parse_config(decode(self._bytes(Path(config)), source), source)
        if settings := list(settings):
            source += " with --set"
        self._frames: dict[str, pd.DataFrame | xr.Dataset] = {}
        content = apply_settings(self._without_frames(config or {}), settings)
        for section, keys in (overrides or {}).items():
            content[section] = {**content.get(section, {}), **keys}
        self.config = validate(content, source)
        self.has_table = table is not None
        in_memory = isinstance(table, pd.DataFrame | xr.Dataset)
        self.name = type(table).__name__ if in_memory else str(table or source)

    def table(self, part: str = "") -> GridTable:
        if self._result:
            return _part(self._result, part, self.name)
        if isinstance(self._table, Path):
            return self._read(self._table, self.config)
        assert isinstance(self._table, pd.DataFrame)
        return self._from_frame(self._table, self.name, self.config)

    def load(self, name: str, part: str = "") -> GridTable:
        held = self._frames.get(name)
        if isinstance(held, xr.Dataset):
            return _part(self._document(held, name), part, name)
        if held is not None:
            return self._from_frame(held, name, self.config.tables.get(name, TableFormat()))
        path = self._folder / name
        if not path.exists():
            path = self._folder / name.replace("\\", "/")
        if result := self._stored_result(path):
            return _part(result, part, str(path))
        return self._read(path, self.config.tables.get(name, TableFormat()))

    def stored(self, part: str) -> GridTable | None:
        present = self._result and self._result["tables"].get(part)
        return self.table(part) if present else None

    def with_config(self, config: Config) -> "Inputs":
        changed = copy.copy(self)  # shares the record of what was read
        changed.config = config
        return changed

    def join(self, other: "Inputs") -> None:
        """Add a further table with its own config, and keep one record of both."""
        for name, digest in other._hashes.items():
            self._keep(name, digest)
        self.paths += other.paths
        other.paths, other._hashes = self.paths, self._hashes
        self.companions.append(other)

    def provenance(self) -> dict[str, Any]:
        own, *others = (
            each.config.model_dump(mode="json", exclude_none=True)
            for each in (self, *self.companions)
        )
        record = {"version": VERSION, "inputs": self._hashes, "config": own}
        return record | ({"companion_configs": others} if others else {})

    @cached_property
    def _result(self) -> dict[str, Any] | None:
        if isinstance(self._table, xr.Dataset):
            return self._document(self._table, self.name)
        return self._stored_result(self._table) if isinstance(self._table, Path) else None

    def _without_frames(self, content: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
        """In Python a config may hold a table where a file would be named."""
        plain = {}
        for name, value in content.items():
            if isinstance(value, pd.DataFrame | xr.Dataset):
                self._frames[f"{prefix}{name}"], value = value, f"{prefix}{name}"
            elif isinstance(value, Mapping):
                value = self._without_frames(value, f"{prefix}{name}.")
            plain[name] = os.fspath(value) if isinstance(value, os.PathLike) else value
        return plain

    def _document(self, dataset: xr.Dataset, name: str) -> dict[str, Any]:
        if "analysis" not in dataset.attrs:
            raise InputError(f"{name}: this Dataset is not a result of trials. Pass a DataFrame.")
        self._record(name, to_json(dataset).encode())
        return to_document(dataset)

    def _from_frame(self, frame: pd.DataFrame, name: str, form: TableFormat) -> GridTable:
        grid = frame_grid(frame, form.file)
        rows = pd.util.hash_pandas_object(grid.frame, index=False).to_numpy().tobytes()
        self._record(name, repr(grid.titles).encode() + rows)
        return GridTable(grid, name, form.columns, form.select)

    def _stored_result(self, path: Path) -> dict[str, Any] | None:
        if path.suffix.lower() not in (".json", ".nc"):
            return None
        return read_result(self._bytes(path), str(path))

    def _read(self, path: Path, form: TableFormat) -> GridTable:
        grid = text_grid(decode(self._bytes(path), str(path)), str(path), form.file, form.columns)
        return GridTable(grid, str(path), form.columns, form.select)

    def _bytes(self, path: Path) -> bytes:
        data = read_bytes(path)
        if path not in self.paths:
            self.paths.append(path)
            self._record(path.name, data)
        return data

    def _record(self, name: str, data: bytes) -> None:
        self._keep(name, "sha256:" + hashlib.sha256(data).hexdigest())

    def _keep(self, name: str, digest: str) -> None:
        while self._hashes.setdefault(name, digest) != digest:
            name += "'"


def _part(result: Mapping[str, Any], part: str, source: str) -> GridTable:
    if not result["tables"].get(part):
        raise InputError(
            f"{source}: this result of `trials {result['analysis']}` has no table "
            f"{part or 'of measurements'}. Its warnings may say why; or name another file."
        )
    return GridTable(
        frame_grid(table_frame(result["tables"][part]), TableFormat().file), source, {}, {}
    )
