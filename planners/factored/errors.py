"""Why a task got no value."""

from collections.abc import Mapping

from ..errors import InputError, LimitError


class TooLargeError(LimitError):
    """The message is a clause that says what there is too much of."""


class OutOfTimeError(LimitError):
    pass


class UndefinedError(InputError):
    """The task gives no meaning to a step that can happen. `variable` is None for the reward."""

    def __init__(self, message: str, variable: str | None, where: Mapping[str, int] | None = None) -> None:
        super().__init__(message)
        self.variable = variable
        self.where = where or {}  # the values of the variables that it reads
