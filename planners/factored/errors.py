"""Why a task got no value."""

from collections.abc import Mapping

from ..errors import InputError, LimitError
from ..status import Status


class TooLargeError(LimitError):
    """The message is a clause that says what there is too much of."""

    def __init__(self, message: str) -> None:
        super().__init__(message, Status.MEMOUT)


class DeadEndError(InputError):
    """An episode came to a state in which no action is legal."""


class UndefinedError(InputError):
    """The task gives no meaning to a step that can happen. `variable` is None for the reward."""

    def __init__(self, message: str, variable: str | None, where: Mapping[str, int] | None = None) -> None:
        super().__init__(message)
        self.variable = variable
        self.where = where or {}  # the values of the variables that it reads
