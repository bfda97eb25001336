"""The best answer so far, and what is proven about the least cost. A reward is a negative cost."""

import math
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar


class _Costed(Protocol):
    @property
    def cost(self) -> float: ...


Answer = TypeVar("Answer", bound=_Costed)


@dataclass
class Bounds(Generic[Answer]):
    """Searches write into it as they go, so that it stands when a limit ends them."""

    lower: float  # infinite if there is no answer
    best: Answer | None = None

    @property
    def upper(self) -> float:
        return self.best.cost if self.best else math.inf

    @property
    def closed(self) -> bool:
        return self.lower >= self.upper

    def offer(self, answer: Answer | None) -> None:
        if answer and answer.cost < self.upper:
            self.best = answer

    def prove(self, bound: float) -> None:
        """Takes in that no answer costs less than both this bound and the best answer."""
        self.lower = max(self.lower, min(bound, self.upper))
