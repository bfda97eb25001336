"""The one error family. It lives here because engines raise it too, and may not import the compiler."""

import difflib
from collections.abc import Iterable

from .status import Status


class PlancError(Exception):
    """Root of everything that planc raises on purpose. Its message is one line."""


class InputError(PlancError, ValueError):
    """Bad input or usage, printed as `file:line: expected X, found Y`."""

    def __init__(self, message: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(message, source, line)
        self.message, self.source, self.line = message, source, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.source, self.line) if part is not None)
        return " ".join((f"{place}: {self.message}" if place else self.message).splitlines())


class PlacedError(InputError):
    """A fault in a model. `keys` lead to it, so that the reader of a file can name the line."""

    def __init__(self, message: str, *keys: object) -> None:
        super().__init__(message)
        self.keys = keys


class InputWarning(UserWarning):
    """Part of the input was ignored, or something was assumed. The command line prints it as one line."""


class LimitError(PlancError):
    """A limit ended the work. `status` says which: TIMEOUT for time or counted work, MEMOUT for size."""

    def __init__(self, message: str = "a limit was reached", status: Status = Status.TIMEOUT) -> None:
        super().__init__(message)
        self.status = status


class EngineError(PlancError):
    """An engine crashed, or gave an answer that failed its check."""


def shown(value: object) -> str:
    """A user's value, quoted and cut short enough for a one-line message."""
    if isinstance(value, int) and abs(value) > 10**60:  # Python refuses to print the longest ones
        return "a huge number"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def expected_one_of(what: str, found: str, choices: Iterable[str]) -> str:
    """The message for an unknown name: the choices if they are few, else the nearest one."""
    names = list(choices)
    if 0 < len(names) <= 12:
        return f"expected {what} ({', '.join(names)}), found {shown(found)}"
    nearest = difflib.get_close_matches(found[:100], names, n=1)
    hint = f" (did you mean {shown(nearest[0])}?)" if nearest else ""
    return f"expected {what}, found {shown(found)}{hint}"


def missing_extra(feature: str, extra: str) -> InputError:
    return InputError(f"{feature} needs the '{extra}' extra: in planc's folder, pip install \".[{extra}]\"")
