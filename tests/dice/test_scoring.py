"""Points and levels, against pyRDDLGym playing the competition's own domain file."""

import random
from itertools import product

import numpy as np
import pytest

import planc
from planc.dice import CATEGORIES, COLORS, DiceGame, Scores
from planc.dice.domain import DOMAIN
from planc.dice.model import COLOR_SECTION, LOWER_SECTION, VALUE_SECTION
from planc.dice.official import environment_for
from planc.dice.scoring import Rolls, face
from planc.dice.sections import bit
from planc.dice.space import Cards

from .naive import NaiveSolver, card_after, score, shares

SCORES = Scores(five_of_a_kind=51, large_straight=41, small_straight=31, full_house=26, color_full_house=21)
GAME = DiceGame(scores=SCORES)
PATTERNS = ["aaaaa", "aaaab", "aaabb", "aaabc", "aabbc", "aabcd", "abcde"]
RUNS = [(1, 2, 3, 4, 5), (2, 3, 4, 5, 6), (1, 2, 3, 4, 6), (2, 3, 4, 5, 5), (1, 3, 4, 5, 6), (1, 2, 3, 5, 6)]


def patterned(pattern, choices, rng):
    chosen = dict(zip("abcde", rng.sample(choices, 5), strict=True))
    return rng.sample([chosen[letter] for letter in pattern], 5)


def sample_rolls(rng):
    """Each pattern of values and each pattern of colours, and the straights with their near misses."""
    hands = [patterned(pattern, range(1, 7), rng) for pattern in PATTERNS * 2] + RUNS
    colors = [patterned(pattern, range(5), rng) for pattern in PATTERNS[::-1] + PATTERNS * 2]
    return list(zip(hands, colors, strict=False))


def ours(game, category, values, colors, levels=(4, 4)):
    rolls = Rolls(game, face(np.array([values]), np.array([colors])))
    card = Cards(*np.array([bit(category), *levels])[:, None]).filled(bit(category), rolls.matches(category))
    return rolls.points(category)[0], card.value_level[0], card.color_level[0]


@pytest.fixture(scope="module")
def official():
    pytest.importorskip("pyRDDLGym")
    environment = environment_for(GAME)

    def enter(category, values, colors, levels=(4, 4)):
        environment.reset()
        environment.sampler.subs.update(
            {
                "die-value": np.array(values) - 1,
                "die-color": np.array(colors),
                "current-phase": np.array(3),
                "bonus-level-value-part": np.array(levels[0] - 1),
                "bonus-level-color-part": np.array(levels[1] - 1),
            }
        )
        state, reward, *_ = environment.step({f"assign-to___{category}": True})
        assert [state[f"die-color___d{die + 1}"] for die in range(5)] == [COLORS[c] for c in colors]
        return reward, int(state["bonus-level-value-part"]), int(state["bonus-level-color-part"])

    return enter


@pytest.mark.parametrize("category", LOWER_SECTION)
def test_the_lower_section_scores_as_in_pyrddlgym(official, category):
    for roll in sample_rolls(random.Random(category)):
        assert ours(GAME, category, *roll) == official(category, *roll), roll


def test_every_level_moves_as_in_pyrddlgym(official):
    rng = random.Random(0)
    for turn, (level, matches) in enumerate(product(range(1, 7), range(6))):
        value, color = (turn + level) % 6, turn % 5
        values = [(value + (die >= matches) * rng.randint(1, 5)) % 6 + 1 for die in range(5)]
        colors = [(color + (die >= matches) * rng.randint(1, 4)) % 5 for die in range(5)]
        for category in VALUE_SECTION[value], COLOR_SECTION[color]:
            entry = category, values, colors, (level, 7 - level)
            assert ours(GAME, *entry) == official(*entry), entry


@pytest.mark.parametrize(
    ("category", "values", "colors", "rddl", "prose"),
    [
        ("two-pairs", (2, 2, 2, 2, 5), (0, 1, 2, 3, 4), 13, 0),
        ("two-pairs", (2, 2, 2, 5, 5), (0, 1, 2, 3, 4), 16, 16),
        ("full-house", (3, 3, 3, 3, 3), (0, 1, 2, 3, 4), 25, 0),
        ("color-full-house", (1, 2, 3, 4, 6), (2, 2, 2, 2, 2), 20, 0),
        ("three-of-a-color", (1, 2, 3, 4, 6), (1, 1, 1, 0, 0), 6, 16),
        ("four-of-a-color", (1, 2, 3, 4, 6), (1, 1, 1, 1, 0), 10, 16),
        ("rainbow", (1, 2, 3, 4, 6), (0, 1, 2, 3, 4), 0, 35),
    ],
)
def test_where_the_thesis_differs_from_the_rddl(category, values, colors, rddl, prose):
    assert [ours(DiceGame(rules=rules), category, values, colors)[0] for rules in ("rddl", "prose")] == [
        rddl,
        prose,
    ]


@pytest.mark.parametrize("rules", ["rddl", "prose"])
def test_scores_agree_with_the_naive_ones(rules):
    game, rng = DiceGame(scores=SCORES, rules=rules), random.Random(1)
    values, colors = np.array([roll for _ in range(10) for roll in sample_rolls(rng)]).transpose(1, 0, 2)
    rolls = Rolls(game, face(values, colors))
    dice = [[(v, COLORS[c]) for v, c in zip(*roll, strict=True)] for roll in zip(values, colors, strict=True)]
    for category in CATEGORIES:
        assert rolls.points(category).tolist() == [score(game, category, roll)[0] for roll in dice], category


def test_the_floor_is_the_value_of_never_rerolling_or_choosing():
    game = DiceGame(
        categories=("twos", "sixes", "reds", "blues", "flush"),
        value_probabilities=shares(0, 3, 0, 1, 0, 2),
        color_probabilities=shares(2, 0, 1, 0, 0),
    )
    faces = [((2, 3 / 6), (4, 1 / 6), (6, 2 / 6)), (("red", 2 / 3), ("blue", 1 / 3))]
    rolls = [
        ([(value, color) for (value, _), (color, _) in roll], np.prod([p * q for (_, p), (_, q) in roll]))
        for roll in product(product(*faces), repeat=5)
    ]
    solver = NaiveSolver(game)
    cards, expected = {solver.start: 1.0}, 0
    for category in game.categories:
        scored, later = [(*score(game, category, dice), chance) for dice, chance in rolls], {}
        expected += sum(points * chance for points, _, chance in scored)
        for (card, weight), (_, matches, chance) in product(cards.items(), scored):
            after = card_after(card, category, matches)
            later[after] = later.get(after, 0) + weight * chance
        cards = later
    expected += sum(weight * solver.value(card) for card, weight in cards.items())
    assert DOMAIN.floor(game) == pytest.approx(expected)
    assert DOMAIN.floor(game) < planc.solve(game).value
