"""Ship trial analysis. The names in `__all__` are the public API; all else is internal."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from trials.errors import InputError, RangeWarning
from trials.version import VERSION as __version__

if TYPE_CHECKING:
    from trials import figures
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
    from trials.report.folder import save
    from trials.report.text import summary

__all__ = [
    "InputError",
    "RangeWarning",
    "__version__",
    "analyze",
    "continental",
    "contract",
    "figures",
    "four_quadrant_curve",
    "optimum_propeller",
    "plan",
    "predict",
    "propeller_curve",
    "save",
    "scale_effect",
    "simulate",
    "summary",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `trials --help` does not wait for pandas.
    if name == "figures":
        return import_module("trials.figures")
    if name in __all__:
        module = {"save": "report.folder", "summary": "report.text"}.get(name, "api")
        return getattr(import_module(f"trials.{module}"), name)
    raise AttributeError(f"module 'trials' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
