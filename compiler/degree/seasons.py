"""The seasons of a year, and the words for when a course is offered."""

from typing import NamedTuple

SEASONS = {"semester": ("Fall", "Spring"), "quarter": ("Fall", "Winter", "Spring")}


class Season(NamedTuple):
    name: str
    credits: float | None = None  # its own cap


def in_years(season: str, odd: bool) -> str:
    """An offer of every other year, as `Course.offered` holds it."""
    return f"{season} of {'odd' if odd else 'even'} years"


def is_biennial(offer: str) -> bool:
    return offer.endswith((in_years("", True), in_years("", False)))


def years_later(seasons: tuple[str, ...], start: str, terms: int) -> int:
    """How often the year's number changes in so many terms. It does after Fall, or after the last season."""
    first = seasons.index("Fall") + 1 if "Fall" in seasons else 0
    return ((seasons.index(start) - first) % len(seasons) + terms) // len(seasons)
