"""The error family and its message helpers, for the domains."""

from .planners.errors import (
    EngineError,
    InputError,
    InputWarning,
    LimitError,
    PlancError,
    expected_one_of,
    missing_extra,
    shown,
)

__all__ = [
    "EngineError",
    "InputError",
    "InputWarning",
    "LimitError",
    "PlancError",
    "expected_one_of",
    "missing_extra",
    "shown",
]
