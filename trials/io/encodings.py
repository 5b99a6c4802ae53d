"""Text in the encodings that editors, spreadsheets and loggers save."""

import codecs
from collections.abc import Iterator
from typing import BinaryIO

from trials.errors import InputError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_BYTE_WIDE = ("utf-8", "cp1252", "latin-1")


def encoding_of(head: bytes) -> str:
    """From a file's first bytes, which may end within a character."""
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name
    start = head[:4096]
    if start.count(0) > len(start) / 3:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    for name in _BYTE_WIDE[:-1]:
        try:
            codecs.getincrementaldecoder(name)().decode(head)
        except UnicodeDecodeError:
            continue
        return name
    return _BYTE_WIDE[-1]


def pieces(stream: BinaryIO, encoding: str, size: int, source: str) -> Iterator[tuple[bytes, bool]]:
    """Whole lines in UTF-8 with plain line ends, about `size` bytes at a time; and if the last."""
    decoder, rest = codecs.getincrementaldecoder(encoding)(), b""
    data = stream.read(size)
    while data:
        following = stream.read(size)
        if encoding not in _BYTE_WIDE:
            try:
                data = decoder.decode(data, not following).encode()
            except UnicodeError:
                raise _not_text(source) from None
        data = rest + data
        cut = len(data)
        if following:
            cut = 1 + max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1))
        data, rest = data[:cut], data[cut:]
        if not following:
            data = data.rstrip(b"\x1a\x00")
        if b"\x00" in data or len(rest) > 2 * size:
            raise _not_text(source)
        if encoding in _BYTE_WIDE and not data.isascii():
            data = data.decode(encoding_of(b" " + data + b"    "), "replace").encode()
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        yield data, not following
        data = following


def _not_text(source: str) -> InputError:
    return InputError(
        f"{source}: this is not a text file. Save it as plain text (CSV for a table)."
    )
