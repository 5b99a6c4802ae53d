"""Everything that one analysis reads, with a record of it."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from trials.config import validate
from trials.config.model import File
from trials.io.config_file import apply_settings, find_config, parse_config
from trials.io.files import decode, read_bytes
from trials.io.reader import GridTable, frame_grid, text_grid
from trials.version import VERSION

TableSource = str | os.PathLike[str] | pd.DataFrame
ConfigSource = str | os.PathLike[str] | Mapping[str, Any] | None


class Inputs:
    """A config, and the tables read under it."""

    def __init__(
        self,
        table: TableSource | None,
        config: ConfigSource,
        settings: Iterable[str] = (),
        overrides: Mapping[str, Mapping[str, Any]] | None = None,
    ) -> None:
        self.paths: list[Path] = []
        self._hashes: dict[str, str] = {}
        self._table = table
        self._folder = Path()
        if isinstance(table, str | os.PathLike):
            self._folder = Path(table).parent
            config = find_config(Path(table)) if config is None else config
        source = "config"
        if isinstance(config, str | os.PathLike):
            source, self._folder = str(config), Path(config).parent
            config = parse_config(self._text(Path(config)), source)
        if settings := list(settings):
            source += " with --set"
        content = apply_settings(config or {}, settings)
        for section, keys in (overrides or {}).items():
            content[section] = {**content.get(section, {}), **keys}
        self.config = validate(content, source)
        self.has_table = table is not None
        self.name = "DataFrame" if isinstance(table, pd.DataFrame) else str(table or source)

    def table(self) -> GridTable:
        """The main table, under the config's [file], [columns] and [select]."""
        config = self.config
        if isinstance(self._table, pd.DataFrame):
            source, grid = "DataFrame", frame_grid(self._table, config.file)
            rows = pd.util.hash_pandas_object(grid.frame, index=False).to_numpy().tobytes()
            self._record(source, repr(grid.titles).encode() + rows)
        elif isinstance(self._table, str | os.PathLike):
            source = str(self._table)
            grid = text_grid(self._text(Path(source)), source, config.file, config.columns)
        else:
            raise TypeError(f"the table must be a path or a DataFrame, not {type(self._table)}")
        return GridTable(grid, source, config.columns, config.select)

    def load(self, name: str) -> GridTable:
        """A table that the config names, by a path relative to the config."""
        path = self._folder / name
        if not path.exists():
            path = self._folder / name.replace("\\", "/")
        return GridTable(text_grid(self._text(path), str(path), File(), {}), str(path), {}, {})

    def provenance(self) -> dict[str, Any]:
        config = self.config.model_dump(mode="json", exclude_none=True)
        return {"version": VERSION, "inputs": self._hashes, "config": config}

    def _text(self, path: Path) -> str:
        data = read_bytes(path)
        if path not in self.paths:
            self.paths.append(path)
            self._record(path.name, data)
        return decode(data, str(path))

    def _record(self, name: str, data: bytes) -> None:
        while name in self._hashes:
            name += "'"
        self._hashes[name] = "sha256:" + hashlib.sha256(data).hexdigest()
