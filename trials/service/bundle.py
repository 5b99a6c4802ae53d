"""A stored request as a zip file that the command line reruns."""

import shlex
import zipfile
from pathlib import Path, PurePosixPath
from typing import IO

from trials.io.config_file import apply_settings, read_config, to_toml
from trials.io.files import NamedFile
from trials.jobs import Record
from trials.service.submission import Submission


def write_bundle(folder: Path, target: IO[bytes]) -> None:
    request = Submission.model_validate_json((folder / "request.json").read_bytes())
    records = list(request.job(folder).records)
    model = records.pop() if request.names("model") else None
    entries: dict[str, Path | str] = {}

    def add(name: str, content: Path | str) -> str:
        while entries.setdefault(name, content) != content:
            name = str(PurePosixPath(name).with_name("_" + PurePosixPath(name).name))
        return f"./{name}" if name.startswith("-") else name

    def add_config(record: Record, prefix: str) -> str:
        """Under a name by which the command line finds it."""
        stem = Path(record.table.name).stem if record.table and len(records) == 1 else "trials"
        name = f"{stem}.toml" if record.config and record.config.name == f"{stem}.toml" else ""
        if record.config and not record.settings:
            return add(prefix + (name or "trials.toml"), record.config.path)
        content = apply_settings(
            read_config(record.config) if record.config else {}, record.settings
        )
        return add(prefix + (name or "trials.toml"), to_toml({"format_version": 1} | content))

    def add_file(file: NamedFile, prefix: str = "") -> str:
        return add(prefix + file.name, file.path)

    for file in records[0].beside.values():
        add_file(file)
    command = [
        "trials",
        *request.analysis.split(),
        *(add_file(r.table) for r in records if r.table),
    ]
    command += ["--config", add_config(records[0], "")]
    if model and model.table:
        for file in request.files("files", folder):
            add_file(file, "model/")
        command += ["--model", add_file(model.table, "model/")]
        command += ["--model-config", add_config(model, "model/")]
    for name in ("result.json", "result.nc"):
        add(f"result/{name}", folder / name)
    add("README.txt", f"Repeat this analysis here with:\n\n{shlex.join(command)}\n")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in entries.items():
            if isinstance(content, Path):
                archive.write(content, name)
            else:
                archive.writestr(name, content)
