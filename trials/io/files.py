"""Bytes in and out: reading with clear errors, decoding, and all-or-nothing writing."""

import codecs
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from trials.errors import InputError, suggestion

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        near = suggestion(path.name, (other.name for other in path.parent.glob("*")))
        raise InputError(f"{path}: no such file.{near or ' Check the path.'}") from None
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Name a readable file."
        ) from None


def decode(data: bytes, source: str) -> str:
    """Text with plain line ends, from any encoding that editors and spreadsheets save."""
    head = data[:4096]
    encodings = [name for mark, name in _MARKS.items() if data.startswith(mark)][:1]
    if not encodings and head.count(0) > len(head) / 3:
        encodings = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.rstrip("\x1a\x00")
        if "\x00" not in text:
            return text.replace("\r\n", "\n").replace("\r", "\n")
    raise InputError(f"{source}: this is not a text file. Save it as plain text (CSV for a table).")


def write_all(files: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write every file beside its place first, and move them in only when all are whole."""
    protected = {path.resolve() for path in inputs}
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
            draft.unlink(missing_ok=True)


def write_new(files: Mapping[Path, bytes], replace: bool) -> None:
    for path in files:
        if path.exists() and not replace:
            raise InputError(f"{path} exists already. Choose another name, or add --force.")
    write_all(files)
