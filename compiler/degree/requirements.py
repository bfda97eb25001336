"""What a degree asks for: so many of some courses and parts, or so many credits of them."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from .words import counted


@dataclass(frozen=True)
class Requirement:
    """Its items are its courses and its parts. Its credits are those of the courses that are counted for it,
    directly or through a part that is met.
    """

    name: str
    courses: tuple[str, ...] = ()  # keys
    parts: tuple["Requirement", ...] = ()
    need: float | None = None  # items, or credits; None is all its items
    in_credits: bool = False
    shares: bool = False  # else a course counts once in a table; if so, once within this requirement
    by_term: int | None = None  # the plan takes the courses that it counts by this term
    table: str = ""  # of one that is no part: the major or minor that states it
    line: int | None = field(default=None, compare=False)

    @property
    def items(self) -> int:
        return len({*self.courses}) + len(self.parts)

    @property
    def amount(self) -> float:
        return self.items if self.need is None else self.need

    @property
    def needs_all(self) -> bool:
        return not self.in_credits and self.amount >= self.items

    @property
    def asks_for(self) -> str:
        """Such as "7 credits" or "2 courses"."""
        return counted(self.amount, "credit" if self.in_credits else "item" if self.parts else "course")

    def walk(self) -> Iterator["Requirement"]:
        """Itself, and then its parts and theirs."""
        yield self
        for part in self.parts:
            yield from part.walk()
