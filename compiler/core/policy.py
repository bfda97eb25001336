"""What every policy is, whichever domain it plays in."""

from functools import cached_property
from typing import Any, Generic, TypeVar

from .fingerprint import check_fingerprint, fingerprint

P = TypeVar("P")


class Policy(Generic[P]):
    """A way to act in one problem. Each domain's subclass adds the way to ask it for an action.

    A policy holds data and nothing of the solve, such as its limits or callbacks, so it can be pickled.
    """

    def __init__(self, problem: P) -> None:
        self.problem = problem

    @cached_property
    def fingerprint(self) -> str:
        """Equal for problems that differ only in their name or in the layout of their files."""
        return fingerprint(self.problem)

    def check(self, problem: Any) -> None:
        """Raises InputError unless the policy is one for this problem."""
        if problem is not self.problem:
            check_fingerprint(self.fingerprint, getattr(self.problem, "name", ""), problem, "a policy")
