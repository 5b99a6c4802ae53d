"""What an analysis sees of an input file."""

from typing import Protocol

from trials.arrays import Array, Indices


class Table(Protocol):
    """Columns by their names in `quantities.CHANNELS`, in SI.

    A column is checked only when asked for, so that unneeded ones cannot spoil a file.
    """

    source: str  # the file's name, for messages
    lines: Indices  # each row's line in the file

    def has(self, name: str) -> bool:
        """Whether there is such a column, for any shaft."""

    def shafts(self, name: str) -> list[str]:
        """The shafts that have such a column; [""] if one column serves all."""

    def numbers(self, name: str, shaft: str = "") -> Array:
        """SI values, NaN where missing. Raises InputError if the column is absent or bad."""

    def labels(self, name: str) -> list[str]:
        """A column as trimmed lower-case text."""

    def header(self, name: str, shaft: str = "") -> str:
        """The column's title as the user wrote it."""

    def missing(self, *names: str) -> Exception:
        """The error to raise when the table has none of these columns."""
