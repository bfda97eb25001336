"""A slow solver sharing no code with the real one: plain score cards, every keep-to-roll edge, float64."""

import math
from collections import Counter
from functools import cache
from itertools import chain, combinations, combinations_with_replacement, permutations

import numpy as np
from hypothesis import strategies as st

from planc.dice import CATEGORIES, COLORS, Bonus, DiceGame, Scores

NUMBERS = ("ones", "twos", "threes", "fours", "fives", "sixes")


def score(game, category, dice):
    """The points, and the matching dice. A die is a value and the name of a colour."""
    values, colors = [value for value, _ in dice], [color for _, color in dice]
    if category in NUMBERS:
        value = NUMBERS.index(category) + 1
        return value * values.count(value), values.count(value)
    if category[:-1] in COLORS:
        return sum(value for value, color in dice if color == category[:-1]), colors.count(category[:-1])
    prose, scores, total = game.rules == "prose", game.scores, sum(values)
    by_value, by_color = (sorted(Counter(seen).values(), reverse=True) for seen in (values, colors))
    commonest = Counter(colors).most_common(1)[0][0]
    color_total = total if prose else sum(value for value, color in dice if color == commonest)
    houses = [[3, 2]] if prose else [[3, 2], [5]]
    pairs = [[2, 2, 1], [3, 2]] + ([] if prose else [[4, 1], [5]])
    run = "".join(map(str, sorted(set(values))))
    return {
        "two-pairs": total * (by_value in pairs),
        "three-of-a-kind": total * (by_value[0] >= 3),
        "four-of-a-kind": total * (by_value[0] >= 4),
        "full-house": scores.full_house * (by_value in houses),
        "small-straight": scores.small_straight * any(part in run for part in ("1234", "2345", "3456")),
        "large-straight": scores.large_straight * (run in ("12345", "23456")),
        "chance": total,
        "five-of-a-kind": scores.five_of_a_kind * (by_value == [5]),
        "three-of-a-color": color_total * (by_color[0] >= 3),
        "four-of-a-color": color_total * (by_color[0] >= 4),
        "color-full-house": scores.color_full_house * (by_color in houses),
        "flush": total * (by_color == [5]),
        "rainbow": scores.rainbow * (prose and len(by_color) == 5),
    }[category], None


def card_after(card, category, matches):
    categories, value_level, color_level = card
    if category in NUMBERS:
        value_level = min(6, max(1, value_level + matches - 3))
    elif matches is not None:
        color_level = min(6, max(1, color_level + matches - 3))
    return categories - {category}, value_level, color_level


class NaiveSolver:
    def __init__(self, game):
        self.game = game
        chance = {
            (value + 1, color): p * q / sum(game.value_probabilities) / sum(game.color_probabilities)
            for value, p in enumerate(game.value_probabilities)
            for color, q in zip(COLORS, game.color_probabilities, strict=True)
            if p * q
        }
        multisets = [list(combinations_with_replacement(sorted(chance), size)) for size in range(6)]
        self.rolls = {roll: index for index, roll in enumerate(multisets[5])}
        self.keeps = {keep: index for index, keep in enumerate(chain(*multisets))}
        likelihood = {
            dice: len(set(permutations(dice))) * math.prod(chance[die] for die in dice) for dice in self.keeps
        }
        edges = [
            (index, self.rolls[tuple(sorted(keep + rolled))], likelihood[rolled])
            for keep, index in self.keeps.items()
            for rolled in multisets[5 - len(keep)]
        ]
        self._edges = [np.array(column) for column in zip(*edges, strict=True)]
        self._subsets = np.array(
            [[self.keeps[keep] for n in range(6) for keep in combinations(roll, n)] for roll in self.rolls]
        )
        self._scores = {name: [score(game, name, roll) for roll in self.rolls] for name in game.categories}
        self.value = cache(self._value)
        self.start = (frozenset(game.categories), game.value_bonus.level, game.color_bonus.level)

    def _value(self, card):
        if not card[0]:
            bonuses = zip((self.game.value_bonus, self.game.color_bonus), card[1:], strict=True)
            return sum(bonus.points[level - 1] * bonus.chances[level - 1] for bonus, level in bonuses)
        return self.keep_values(card, 3)[self.keeps[()]]

    def keep_values(self, card, rolls_left):
        if rolls_left > 1:
            of_rolls = self.keep_values(card, rolls_left - 1)[self._subsets].max(axis=1)
        else:
            of_rolls = np.max([self._entry_values(card, category) for category in card[0]], axis=0)
        keeps, rolls, chances = self._edges
        return np.bincount(keeps, chances * of_rolls[rolls])

    def _entry_values(self, card, category):
        scores = self._scores[category]
        later = {n: self.value(card_after(card, category, n)) for n in {matches for _, matches in scores}}
        return [points + later[matches] for points, matches in scores]


def naive_optimum(game):
    solver = NaiveSolver(game)
    return solver.value(solver.start)


def shares(*weights):
    return tuple(weight / sum(weights) for weight in weights)


@st.composite
def _distribution(draw, length, possible):
    """Weights are few, so that equal probabilities are common."""
    weights = draw(st.lists(st.sampled_from([1, 1, 3]), min_size=possible, max_size=possible))
    return shares(*draw(st.permutations(weights + [0] * (length - possible))))


_POINTS = st.integers(-20, 90)
_BONUSES = st.builds(
    Bonus,
    points=st.tuples(*[_POINTS] * 6),
    chances=st.tuples(*[st.sampled_from([1, 0.25, 0])] * 6),
    level=st.integers(1, 6),
)


@st.composite
def small_games(draw):
    values, colors = draw(st.sampled_from([(3, 2), (6, 1), (2, 3), (4, 2), (2, 4), (1, 5)]))
    return DiceGame(
        categories=draw(st.sets(st.sampled_from(CATEGORIES), min_size=2, max_size=5)),
        value_probabilities=draw(_distribution(6, values)),
        color_probabilities=draw(_distribution(5, colors)),
        scores=draw(st.builds(Scores, **dict.fromkeys(vars(Scores()), _POINTS))),
        value_bonus=draw(_BONUSES),
        color_bonus=draw(_BONUSES),
        rules=draw(st.sampled_from(["rddl", "prose"])),
    )


# Five colours, some alike and some not, on dice with two values: 2,002 rolls.
MOTLEY = DiceGame(
    categories=("sixes", "reds", "blues", "purples", "three-of-a-color", "rainbow"),
    value_probabilities=shares(0, 2, 0, 0, 0, 1),
    color_probabilities=shares(1, 3, 1, 1, 1),
    color_bonus=Bonus(points=(5, 30, 10, 40, 50, 45), chances=(1, 1, 0.5, 1, 1, 1), level=5),
    rules="prose",
)
