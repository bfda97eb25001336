"""Numbers and lists as parts of sentences."""

from collections.abc import Iterable


def counted(number: float, noun: str) -> str:
    return f"{number:g} {noun}{'s' * (number != 1)}"


def listing(items: Iterable[str], most: int = 8, joint: str = "and") -> str:
    names = list(items)
    if len(names) > most:
        names[most - 1 :] = [f"{len(names) - most + 1:,} more"]
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)


def percent(chance: float) -> str:
    """Only what is certain reads as 0 % or 100 %."""
    if 0 < chance < 0.0005:
        return "under 0.1 %"
    return "over 99.9 %" if 0.9995 <= chance < 1 else f"{round(chance * 100, 1):g} %"
