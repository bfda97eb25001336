"""A game of Chromatic Dice, and the names of its parts."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from numbers import Integral, Real

from ..errors import InputError, expected_one_of, shown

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
_SUM_TOLERANCE = 1e-5


@dataclass(frozen=True, kw_only=True)
class Scores:
    """The categories that pay a fixed amount."""

    five_of_a_kind: float = 50
    large_straight: float = 40
    small_straight: float = 30
    full_house: float = 25
    color_full_house: float = 20
    rainbow: float = 35

    def __post_init__(self) -> None:
        for name, points in vars(self).items():
            _check_number(f"the score of {name}", points, -MAX_POINTS, MAX_POINTS)


@dataclass(frozen=True, kw_only=True)
class Bonus:
    """A section's level now, and for each final level from 1 to 6 the bonus and the chance of getting it."""

    points: tuple[float, ...]
    chances: tuple[float, ...] = (0, 0, 0, 1, 1, 1)
    level: int = 4

    def __post_init__(self) -> None:
        for field, low, high in (("points", -MAX_POINTS, MAX_POINTS), ("chances", 0, 1)):
            numbers = _numbers(f"bonus {field}", getattr(self, field), LEVELS, low, high)
            object.__setattr__(self, field, numbers)
        if isinstance(self.level, bool) or not isinstance(self.level, Integral) or not 0 < self.level <= LEVELS:
            raise InputError(f"expected a bonus level from 1 to {LEVELS}, found {shown(self.level)}")

    @property
    def expected(self) -> tuple[float, ...]:
        return tuple(points * chance for points, chance in zip(self.points, self.chances, strict=True))


def _numbers(what: str, given: Sequence[float], count: int, low: float, high: float) -> tuple[float, ...]:
    if not isinstance(given, Collection) or len(given) != count:
        raise InputError(f"expected {count} {what}, found {shown(given)}")
    for number in given:
        _check_number(what, number, low, high)
    return tuple(map(float, given))


def _check_number(what: str, number: object, low: float, high: float) -> None:
    if isinstance(number, bool) or not isinstance(number, Real) or not low <= float(number) <= high:
        raise InputError(f"expected {what} from {low:,} to {high:,}, found {shown(number)}")


@dataclass(frozen=True, kw_only=True)
class DiceGame:
    """`categories` are those still open; colour probabilities are in the order of COLORS."""

    name: str = "dice"
    categories: tuple[str, ...] = CATEGORIES
    value_probabilities: tuple[float, ...] = (1 / VALUES,) * VALUES
    color_probabilities: tuple[float, ...] = (1 / len(COLORS),) * len(COLORS)
    scores: Scores = Scores()  # noqa: RUF009 (frozen)
    value_bonus: Bonus = Bonus(points=(45,) * LEVELS)  # noqa: RUF009
    color_bonus: Bonus = Bonus(points=(40,) * LEVELS)  # noqa: RUF009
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
            chances = _numbers(what, getattr(self, field), count, 0, 1)
            if abs(math.fsum(chances) - 1) > _SUM_TOLERANCE:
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
