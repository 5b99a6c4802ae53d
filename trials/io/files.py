"""Files in and out: reading with clear errors, and all-or-nothing writing."""

import hashlib
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from io import BufferedReader
from pathlib import Path

from trials.errors import InputError, suggestion
from trials.io import limits


@dataclass(frozen=True)
class NamedFile:
    """A file, and what its user calls it. The name is for messages and never opened."""

    name: str
    path: Path

    @classmethod
    def at(cls, path: str | os.PathLike[str]) -> "NamedFile":
        return cls(str(Path(path)), Path(path))

    def open(self) -> BufferedReader:
        try:
            return self.path.open("rb")
        except FileNotFoundError:
            near = suggestion(self.path.name, (other.name for other in self.path.parent.glob("*")))
            raise InputError(f"{self.name}: no such file.{near or ' Check the path.'}") from None
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", error)
            raise InputError(
                f"{self.name}: cannot be read ({cause}). Name a readable file."
            ) from None

    def head(self, size: int) -> bytes:
        with self.open() as stream:
            return stream.read(size)

    @property
    def size(self) -> int:
        with self.open() as stream:
            if not stream.seekable():
                raise InputError(f"{self.name}: this is a stream. Save it as a file first.")
            return stream.seek(0, os.SEEK_END)

    def digest(self) -> str:
        limits.check(self.name, "bytes", self.size, limits.MOST_BYTES)
        with self.open() as stream:
            return "sha256:" + hashlib.file_digest(stream, "sha256").hexdigest()


def resolved(paths: Iterable[Path]) -> frozenset[Path]:
    return frozenset(path.resolve() for path in paths)


def write_all(files: Mapping[Path, bytes], protected: frozenset[Path] = frozenset()) -> None:
    """Write every file beside its place first, and move them in only when all are whole.

    `protected` are the inputs, resolved.
    """
    for path in files:
        if path.resolve() in protected:
            raise InputError(f"{path} is an input and would be replaced. Choose another folder.")
        if path.is_dir():
            raise InputError(f"{path} is a folder and cannot be replaced. Choose another name.")
    drafts: dict[Path, Path] = {}
    try:
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{path.name}.{os.getpid()}.part")
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Choose another place."
        ) from None
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def replace_files(
    files: Mapping[str, bytes], folder: Path, protected: frozenset[Path], earlier: Iterable[str]
) -> None:
    """Those of the `earlier` files that are not written anew go, lest they pass for current."""
    write_all({folder / name: data for name, data in files.items()}, protected)
    for name in set(earlier) - set(files):
        if (folder / name).is_file() and (folder / name).resolve() not in protected:
            (folder / name).unlink()


def write_new(files: Mapping[Path, bytes], replace: bool) -> None:
    for path in files:
        if path.exists() and not replace:
            raise InputError(f"{path} exists already. Choose another name, or add --force.")
    write_all(files)
