"""The error that users see, and help in wording it."""

import difflib
from collections.abc import Iterable
from importlib import import_module


class InputError(ValueError):
    """Input that cannot be used. The message names the file, the place, the cause and the cure."""


class RangeWarning(UserWarning):
    """A propeller curve is used outside the range in which it is reliable."""


def suggestion(word: str, choices: Iterable[str]) -> str:
    """' Did you mean ...?' for the nearest choice, or nothing if none is near."""
    by_lower = {choice.lower(): choice for choice in choices}
    nearest = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.7)
    return f" Did you mean '{by_lower[nearest[0]]}'?" if nearest else ""


def listing(items: Iterable[object], most: int = 8) -> str:
    """Items joined by commas, cut short after `most`."""
    words = [str(item) for item in items]
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def require_extra(place: str, extra: str, *modules: str) -> None:
    for module in modules:
        try:
            import_module(module)
        except ImportError:
            raise InputError(
                f'{place}: this needs {module}, which comes with the extra "{extra}": in a '
                f'clone, python -m pip install ".[{extra}]".'
            ) from None
