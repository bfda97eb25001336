"""A mistake that the engine finds in a task, with its place in the RDDL file."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..planners.factored.errors import UndefinedError
from ..rddl.grounding import Grounded


@contextmanager
def mistakes_located(grounded: Grounded) -> Iterator[None]:
    try:
        yield
    except UndefinedError as error:
        raise grounded.located(error) from None
