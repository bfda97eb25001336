"""A board, and the checks that make it a game."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real

from ..errors import InputError, expected_one_of, shown
from ..planners.errors import PlacedError
from ..planners.numbers import whole_number

TRAPS = ("restart", "penalty", "prison", "gamble", "bonus")
OVERSHOOTS = ("win", "circle", "stay")
OTHER_STRATEGIES = ("optimal", "random", "greedy")
MAX_LENGTH = 10_000
MAX_DICE, MAX_FACES, MAX_LANES = 10, 100, 100
MAX_THROWS = 500_000  # squares times faces
_NUMBERS = re.compile(r"\[?[-+]?\d[-+\d.,\s]*\]?")


@dataclass(frozen=True)
class Die:
    name: str
    faces: Sequence[int]  # equally likely; a negative one moves back
    trigger: float = 1.0  # the chance that a trap goes off


@dataclass(frozen=True)
class Lane:
    """A move that starts on `fork` takes the squares `first` to `last` with this chance, and then `join`."""

    fork: int
    first: int
    last: int
    join: int
    chance: float = 0.5

    @property
    def squares(self) -> range:
        return range(self.first, self.last + 1)


PAPER_DICE = (Die("security", (0, 1), 0.0), Die("normal", (0, 1, 2), 0.5), Die("risky", (0, 1, 2, 3), 1.0))
SPECIAL_DIE = Die("special", (-3, -1, 3, 5), 1.0)  # the course's fourth die in 2025-26


@dataclass(frozen=True, kw_only=True)
class Board:
    """The goal is square `length`. Squares outside the `lanes` form the main lane, in order."""

    length: int
    name: str = "board"
    start: int = 1
    overshoot: str = "win"
    penalty_steps: int = 3
    lanes: Sequence[Lane] = ()
    dice: Sequence[Die] = PAPER_DICE
    traps: Mapping[int, str] = field(default_factory=dict)
    snakes: Mapping[int, int] = field(default_factory=dict)
    ladders: Mapping[int, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        _check_whole(self.length, "a length", 2, MAX_LENGTH, "length")
        _check_whole(self.start, "a start", 0, 1, "start")
        _check_whole(self.penalty_steps, "penalty_steps", 1, MAX_FACES, "penalty_steps")
        if self.overshoot not in OVERSHOOTS:
            raise PlacedError(expected_one_of("an overshoot", self.overshoot, OVERSHOOTS), "overshoot")
        self._check_dice()
        self._check_lanes()
        self._check_squares()

    @property
    def squares(self) -> range:
        """Those that a die is thrown from: all but the goal."""
        return range(self.start, self.length)

    @property
    def jumps(self) -> dict[int, int]:
        return {**self.snakes, **self.ladders}

    def _check_dice(self) -> None:
        _check_whole(len(self.dice), "a number of dice", 1, MAX_DICE, "dice")
        names = [*OTHER_STRATEGIES, "secure"]
        for die in self.dice:
            keys = "dice", die.name
            if not isinstance(die.name, str) or not 0 < len(die.name) <= 40 or not die.name.isprintable():
                raise PlacedError(f"expected a die's name of 1 to 40 letters, found {shown(die.name)}", *keys)
            if die.name in names:
                raise PlacedError(
                    f"expected a name that no strategy or other die has, found {die.name!r}", *keys
                )
            names.append(die.name)
            if not isinstance(die.faces, list | tuple | range) or not 1 <= len(die.faces) <= MAX_FACES:
                found = shown(die.faces) + quotes_advice(die.faces)
                raise PlacedError(f"expected a list of 1 to {MAX_FACES} faces, found {found}", *keys)
            for face in die.faces:
                _check_whole(face, "a face", -MAX_FACES, MAX_FACES, *keys)
            _check_chance(die.trigger, "a trigger", *keys)
        if (throws := self.length * sum(len(die.faces) for die in self.dice)) > MAX_THROWS:
            raise PlacedError(
                f"expected at most {MAX_THROWS:,} squares times faces, found {throws:,}", "dice"
            )

    def _check_lanes(self) -> None:
        _check_whole(len(self.lanes), "a number of lanes", 0, MAX_LANES, "lanes")
        aside: set[int] = set()
        for lane in self.lanes:
            _check_whole(lane.first, "a lane's first square", self.start + 1, self.length - 1, "lanes")
            _check_whole(lane.last, "a lane's last square", lane.first, self.length - 1, "lanes")
            _check_whole(lane.fork, "a lane's fork", self.start, self.length - 1, "lanes")
            _check_whole(lane.join, "a lane's join", lane.fork + 1, self.length, "lanes")
            _check_chance(lane.chance, "a lane's chance", "lanes")
            if shared := aside.intersection(lane.squares):
                raise PlacedError(f"expected each square in one lane, found {min(shared)} in two", "lanes")
            aside.update(lane.squares)
        for lane in self.lanes:
            if inside := aside & {lane.fork, lane.join}:
                raise PlacedError(
                    f"expected a fork and a join on the main lane, found {min(inside)}", "lanes"
                )
            if (total := sum(other.chance for other in self.lanes if other.fork == lane.fork)) > 1 + 1e-12:
                raise PlacedError(
                    f"expected chances of at most 1 from square {lane.fork}, found {total:g}", "lanes"
                )

    def _check_squares(self) -> None:
        for square, trap in self.traps.items():
            if trap not in TRAPS:
                raise PlacedError(expected_one_of("a trap", trap, TRAPS), "traps", trap)
            _check_whole(square, f"a {trap} trap's square", self.start, self.length - 1, "traps", trap)
        for head, tail in self.snakes.items():
            _check_whole(head, "a snake's head", self.start + 1, self.length - 1, "snakes", head)
            _check_whole(tail, "a snake's tail", self.start, head - 1, "snakes", head)
        for foot, top in self.ladders.items():
            _check_whole(foot, "a ladder's foot", self.start + 1, self.length - 1, "ladders", foot)
            _check_whole(top, "a ladder's top", foot + 1, self.length, "ladders", foot)
        for square in self.jumps:
            if (square in self.traps) + (square in self.snakes) + (square in self.ladders) > 1:
                keys = "snakes" if square in self.snakes else "ladders", square
                raise PlacedError(f"expected one trap, snake or ladder on square {square}, found more", *keys)


def _check_whole(value: object, what: str, low: int, high: int, *keys: object) -> None:
    try:
        whole_number(value, what, low, high)
    except InputError as error:
        raise PlacedError(error.message + quotes_advice(value), *keys) from None


def _check_chance(value: float, what: str, *keys: object) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= value <= 1:
        raise PlacedError(f"expected {what} from 0 to 1, found {shown(value)}{quotes_advice(value)}", *keys)


def quotes_advice(value: object) -> str:
    """For a number, or a list of them, that was written as text."""
    parts = value if isinstance(value, list) else [value]
    quoted = any(isinstance(part, str) and _NUMBERS.fullmatch(part.strip()) for part in parts)
    return ": quotes make it text, so leave them out" if quoted else ""
