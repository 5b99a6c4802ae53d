"""Ship trial analysis. The names in `__all__` are the public API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trials.errors import InputError, RangeWarning
from trials.version import VERSION as __version__

if TYPE_CHECKING:
    from trials.api import (
        analyze,
        continental,
        contract,
        four_quadrant_curve,
        optimum_propeller,
        plan,
        predict,
        propeller_curve,
        scale_effect,
        simulate,
    )

__all__ = [
    "InputError",
    "RangeWarning",
    "__version__",
    "analyze",
    "continental",
    "contract",
    "four_quadrant_curve",
    "optimum_propeller",
    "plan",
    "predict",
    "propeller_curve",
    "scale_effect",
    "simulate",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `trials --help` does not wait for pandas.
    if name in __all__:
        return getattr(import_module("trials.api"), name)
    raise AttributeError(f"module 'trials' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
