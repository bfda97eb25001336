"""A Chromatic Dice instance from its RDDL file. What the file leaves out has the domain's default."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields

from ..errors import expected_one_of, shown
from ..files.source import Source
from ..rddl.instance import Fact, Instance, read_instance
from .model import CATEGORIES, COLORS, DICE, LEVELS, MAX_POINTS, RULES, SUM_TOLERANCE, Bonus, DiceGame, Scores

COMPETITION = "IPPC2018/ChromaticDice"  # the folder of the domain and its instances

_NUMBERS = tuple(f"@{number}" for number in range(1, LEVELS + 1))
_COLORS = tuple(f"@{color}" for color in COLORS)
_CATEGORIES = tuple(f"@{category}" for category in CATEGORIES)
_SCORES = {f"SCORE_{field.name.upper()}": field.name for field in fields(Scores)}

# What each fluent takes as its argument; nothing if it has none.
_NON_FLUENTS: dict[str, Collection[str]] = {
    **dict.fromkeys(_SCORES, ()),
    "BONUS_VALUE_PART": _NUMBERS,
    "BONUS_COLOR_PART": _NUMBERS,
    "BONUS_PROB_VALUE_PART": _NUMBERS,
    "BONUS_PROB_COLOR_PART": _NUMBERS,
    "VALUE_PROB": _NUMBERS,
    "COLOR_PROB": _COLORS,
}
_DEFAULT_VALUE_PROBABILITY = 0.166666667


def read_game(source: Source, rules: str = RULES[0]) -> DiceGame:
    if rules not in RULES:
        raise source.error(expected_one_of("rules", rules, RULES))
    instance = read_instance(source)
    constants = _Facts(instance, instance.non_fluents, "a non-fluent", _NON_FLUENTS)
    start = _read_start(instance)
    taken = {fact.arguments[0] for fact in start.named("taken") if instance.truth(fact)}
    if len(taken) == len(CATEGORIES):
        raise source.error(
            "expected at least one open category, found all taken", start.named("taken")[-1].line
        )
    scores = {_SCORES[name]: constants.whole(fact) for name in _SCORES for fact in constants.named(name)}
    game = DiceGame(
        name=source.name,
        categories=tuple(category for category in CATEGORIES if f"@{category}" not in taken),
        value_probabilities=constants.distribution("VALUE_PROB", _NUMBERS, _DEFAULT_VALUE_PROBABILITY),
        color_probabilities=constants.distribution("COLOR_PROB", _COLORS, 0),
        scores=Scores(**scores),
        value_bonus=_read_bonus("value", DiceGame.value_bonus, constants, start),
        color_bonus=_read_bonus("color", DiceGame.color_bonus, constants, start),
        rules=rules,
    )
    _check_limits(instance, game)
    return game


class _Facts:
    """One block of the file, whose names and arguments have been checked."""

    def __init__(
        self, instance: Instance, facts: Sequence[Fact], what: str, known: Mapping[str, Collection[str]]
    ) -> None:
        self._instance, self._facts, self._error = instance, facts, instance.source.error
        for fact in facts:
            if fact.name not in known:
                raise self._error(expected_one_of(what, fact.name, known), fact.line)
            arguments, choices = ", ".join(fact.arguments), known[fact.name]
            if choices and arguments not in choices:
                raise self._error(
                    expected_one_of(f"an argument of {fact.name}", arguments, choices), fact.line
                )
            if arguments and not choices:
                raise self._error(
                    f"expected no argument for {fact.name}, found {shown(arguments)}", fact.line
                )

    def named(self, name: str) -> list[Fact]:
        return [fact for fact in self._facts if fact.name == name]

    def whole(self, fact: Fact) -> int:
        what = f"a whole number from {-MAX_POINTS:,} to {MAX_POINTS:,}"
        number = self._instance.number(fact, what, -MAX_POINTS, MAX_POINTS)
        if not number.is_integer():
            raise self._error(f"expected {what} for {fact.name}, found {number}", fact.line)
        return int(number)

    def choice(self, fact: Fact, choices: Sequence[str]) -> int:
        if fact.value not in choices:
            found = f"{fact.value:g}" if isinstance(fact.value, float) else str(fact.value)
            raise self._error(expected_one_of(f"a value of {fact.name}", found, choices), fact.line)
        return choices.index(fact.value)

    def probabilities(self, name: str, arguments: Sequence[str], default: float) -> tuple[float, ...]:
        given = {
            fact.arguments[0]: self._instance.number(fact, "a probability from 0 to 1", 0, 1)
            for fact in self.named(name)
        }
        return tuple(given.get(argument, default) for argument in arguments)

    def distribution(self, name: str, arguments: Sequence[str], default: float) -> tuple[float, ...]:
        chances = self.probabilities(name, arguments, default)
        if abs(math.fsum(chances) - 1) > SUM_TOLERANCE:
            line = next((fact.line for fact in self.named(name)), None)
            raise self._error(f"expected {name} to sum to 1, found the sum {math.fsum(chances):.9g}", line)
        return chances


def _read_start(instance: Instance) -> _Facts:
    dice = instance.objects.get("die", ())
    line = instance.source.line_of(r"^[^/\n]*\bobjects\b")
    if other := next((kind for kind in instance.objects if kind != "die"), None):
        raise instance.source.error(f"expected objects of type die only, found type {shown(other)}", line)
    if len(dice) != DICE:
        raise instance.source.error(f"expected {DICE} dice, found {len(dice)}", line)
    flags = ("receive-value-bonus", "receive-color-bonus")
    plain = ("current-phase", "bonus-level-value-part", "bonus-level-color-part", *flags)
    known = {"taken": _CATEGORIES, "die-value": dice, "die-color": dice, **dict.fromkeys(plain, ())}
    start = _Facts(instance, instance.init_state, "a state fluent", known)
    for fact in start.named("current-phase"):
        if fact.value != "@roll1":
            message = f"expected a game that starts in phase @roll1, found {shown(fact.value)}"
            raise instance.source.error(message, fact.line)
    # Play overwrites these before it reads them, so they only have to be well formed.
    for name, choices in (("die-value", _NUMBERS), ("die-color", _COLORS)):
        for fact in start.named(name):
            start.choice(fact, choices)
    for fact in instance.init_state:
        if fact.name in flags:
            instance.truth(fact)
    return start


def _read_bonus(part: str, default: Bonus, constants: _Facts, start: _Facts) -> Bonus:
    points = {
        fact.arguments[0]: constants.whole(fact) for fact in constants.named(f"BONUS_{part.upper()}_PART")
    }
    levels = (start.choice(fact, _NUMBERS) + 1 for fact in start.named(f"bonus-level-{part}-part"))
    return Bonus(
        points=tuple(points.get(level, usual) for level, usual in zip(_NUMBERS, default.points, strict=True)),
        chances=constants.probabilities(f"BONUS_PROB_{part.upper()}_PART", _NUMBERS, 0),
        level=next(levels, default.level),
    )


def _check_limits(instance: Instance, game: DiceGame) -> None:
    source = instance.source
    if instance.horizon != game.horizon:
        message = f"expected horizon {game.horizon} (4 x {len(game.categories)} open categories + 2)"
        raise source.error(f"{message}, found {instance.horizon}", source.line_of(r"^[^/\n]*\bhorizon\b"))
    if instance.max_nondef_actions is not None and instance.max_nondef_actions < DICE:
        message = f"expected max-nondef-actions of {DICE} or more, to roll all dice"
        line = source.line_of(r"^[^/\n]*\bmax-nondef-actions\b")
        raise source.error(f"{message}, found {instance.max_nondef_actions}", line)
