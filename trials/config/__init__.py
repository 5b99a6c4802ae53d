"""The particulars of a test, checked and in SI."""

from trials.config.model import Config
from trials.config.validation import require, validate

__all__ = ["Config", "require", "validate"]
