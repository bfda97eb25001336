"""A game of Chromatic Dice, and the names of its parts."""

import math
from collections.abc import Collection, Mapping, Set
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ..errors import InputError, expected_one_of, shown
from ..planners.numbers import whole_number

DICE = 5
VALUES = 6
LEVELS = 6
COLORS = ("red", "green", "blue", "yellow", "purple")
RULES = ("rddl", "prose")

VALUE_SECTION = ("ones", "twos", "threes", "fours", "fives", "sixes")
COLOR_SECTION = tuple(f"{color}s" for color in COLORS)
LOWER_SECTION = (
    "two-pairs",
    "three-of-a-kind",
    "four-of-a-kind",
    "full-house",
    "small-straight",
    "large-straight",
    "chance",
    "five-of-a-kind",
    "three-of-a-color",
    "four-of-a-color",
    "color-full-house",
    "flush",
    "rainbow",
)
CATEGORIES = VALUE_SECTION + COLOR_SECTION + LOWER_SECTION

MAX_POINTS = 100_000  # values are float32, in which larger scores would drown single pips
SUM_TOLERANCE = 1e-5


def _sized(what: str, given: Collection[Any], count: int) -> Collection[Any]:
    if not isinstance(given, Collection) or isinstance(given, Mapping | Set) or len(given) != count:
        raise InputError(f"expected a list of {count} {what}, found {shown(given)}")
    return given


def _probabilities(what: str, given: Collection[Any], count: int) -> tuple[float, ...]:
    for number in _sized(what, given, count):
        if isinstance(number, bool) or not isinstance(number, Real) or number < 0 or not number <= 1:
            raise InputError(f"expected {what} from 0 to 1, found {shown(number)}")
    return tuple(float(number) + 0.0 for number in given)


@dataclass(frozen=True, kw_only=True)
class Scores:
    """The categories that pay a fixed amount."""

    five_of_a_kind: int = 50
    large_straight: int = 40
    small_straight: int = 30
    full_house: int = 25
    color_full_house: int = 20
    rainbow: int = 35

    def __post_init__(self) -> None:
        for name, points in vars(self).items():
            object.__setattr__(self, name, whole_number(points, f"the score {name}", -MAX_POINTS, MAX_POINTS))


@dataclass(frozen=True, kw_only=True)
class Bonus:
    """A section's level now, and for each final level from 1 to 6 the bonus and the chance of getting it."""

    points: tuple[int, ...]
    chances: tuple[float, ...] = (0, 0, 0, 1, 1, 1)
    level: int = 4

    def __post_init__(self) -> None:
        points = _sized("bonus points", self.points, LEVELS)
        object.__setattr__(
            self, "points", tuple(whole_number(p, "a bonus", -MAX_POINTS, MAX_POINTS) for p in points)
        )
        object.__setattr__(self, "chances", _probabilities("bonus chances", self.chances, LEVELS))
        object.__setattr__(self, "level", whole_number(self.level, "a bonus level", 1, LEVELS))

    @property
    def expected(self) -> tuple[float, ...]:
        return tuple(points * chance for points, chance in zip(self.points, self.chances, strict=True))


@dataclass(frozen=True, kw_only=True)
class DiceGame:
    """`categories` are those still open; colour probabilities are in the order of COLORS."""

    name: str = "dice"
    categories: tuple[str, ...] = CATEGORIES
    value_probabilities: tuple[float, ...] = (1 / VALUES,) * VALUES
    color_probabilities: tuple[float, ...] = (1 / len(COLORS),) * len(COLORS)
    scores: Scores = Scores()
    value_bonus: Bonus = Bonus(points=(45,) * LEVELS)
    color_bonus: Bonus = Bonus(points=(40,) * LEVELS)
    rules: str = "rddl"

    def __post_init__(self) -> None:
        if self.rules not in RULES:
            raise InputError(expected_one_of("rules", str(self.rules), RULES))
        for field, kind in (("scores", Scores), ("value_bonus", Bonus), ("color_bonus", Bonus)):
            if not isinstance(getattr(self, field), kind):
                raise InputError(f"expected {kind.__name__} for {field}, found {shown(getattr(self, field))}")
        object.__setattr__(self, "categories", in_card_order(self.categories))
        if not self.categories:
            raise InputError("expected at least one open category, found all taken")
        for field, count in (("value_probabilities", VALUES), ("color_probabilities", len(COLORS))):
            what = field.replace("_", " ")
            chances = _probabilities(what, getattr(self, field), count)
            if abs(math.fsum(chances) - 1) > SUM_TOLERANCE:
                raise InputError(f"expected {what} that sum to 1, found the sum {math.fsum(chances):.9g}")
            object.__setattr__(self, field, chances)

    @property
    def horizon(self) -> int:
        """Three rolls and an entry for each category, then two steps for the bonuses."""
        return 4 * len(self.categories) + 2

    def open_in(self, section: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(category for category in section if category in self.categories)


def in_card_order(categories: Collection[str]) -> tuple[str, ...]:
    if isinstance(categories, str) or not isinstance(categories, Collection):
        raise InputError(f"expected a list of categories, found {shown(categories)}")
    for category in categories:
        if category not in CATEGORIES:
            raise InputError(expected_one_of("a category", str(category), CATEGORIES))
    return tuple(category for category in CATEGORIES if category in categories)
