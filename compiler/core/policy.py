"""What every policy is, whichever domain it plays in."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from ..errors import InputError
from ..files.output import write_file
from .fingerprint import check_fingerprint, fingerprint

if TYPE_CHECKING:
    from .policies.dynamics import Player

P = TypeVar("P")
_UNSUPPORTED = "only policies for advising, degrees, RDDL and PPDDL can be saved or judged"


class Policy(Generic[P]):
    """A way to act in one problem. Each domain's subclass adds the way to ask it for an action.

    A policy holds data and nothing of the solve, such as its limits or callbacks, so it can be pickled.
    """

    summary: Mapping[str, Any] = {}  # the status, value, bounds and so on of the result that it came with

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

    def save(self, path: str | Path) -> Path:
        """For `planc.load_policy`. A path that ends in .csv gets a table of states and actions instead."""
        from .policies.archive import write_archive
        from .policies.plain import plain
        from .policies.table import policy_csv

        if Path(path).suffix.lower() == ".csv":
            return write_file(path, policy_csv(self.player))
        data, summary = self.data(), dict(self.summary)
        header = {"summary": summary, "fingerprint": self.fingerprint, "problem": plain(self.problem)}
        write_archive(path, header, data)
        return Path(path)

    def data(self) -> dict[str, Any]:
        """Arrays and JSON values, from which `Domain.restore_policy` makes the policy again."""
        raise InputError(_UNSUPPORTED, self.summary.get("instance"))

    @cached_property
    def player(self) -> "Player":
        """The policy as the shared routines in policies/ use it."""
        raise InputError(_UNSUPPORTED, self.summary.get("instance"))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "player"}
