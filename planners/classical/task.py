"""What goes into a PDDL planner, and what comes out."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..status import Status

# Fast Downward keeps path costs in 30 bits, and past this returns wrong plans without complaint.
MAX_PATH_COST = 2**29 - 1
WITHOUT_INVARIANTS = ["--invariant-generation-max-candidates", "0"]  # for its translator

OnLine = Callable[[str], None]  # hears each line that a planner prints


@dataclass(frozen=True)
class PddlTask:
    domain: str
    problem: str

    @property
    def is_staged(self) -> bool:
        """Whether planc's compiler has split actions into stages, which pass a token on.

        Each stage is a predicate, and the translator would try ever more sets of them as invariants.
        """
        return all(re.search(sign, self.domain) for sign in (r"\(settled(-\d+)?\)", r"-at-\d+[ )]"))


@dataclass(frozen=True)
class PlannerRun:
    """OPTIMAL and UNSOLVABLE are proven. A plan found before a limit was hit is FEASIBLE."""

    status: Status
    plan: tuple[str, ...] | None = None
    cost: int | None = None
    lower_bound: int | None = None  # proven, on the optimal cost
    expanded: int | None = None
    search_seconds: float | None = None


def step_words(step: str) -> list[str]:
    """The action's name and arguments, in lower case."""
    return step.lower().replace("(", " ").replace(")", " ").split()


def bracketed(words: Iterable[str]) -> str:
    """A step or a fact, from its words."""
    return f"({' '.join(words)})"


def plan_file_text(plan: Sequence[str], cost: float, unit_cost: bool = False) -> str:
    """A plan as Fast Downward writes it."""
    return (
        "".join(f"{step}\n" for step in plan)
        + f"; cost = {cost} ({'unit' if unit_cost else 'general'} cost)\n"
    )
