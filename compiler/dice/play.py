"""The built-in simulator: real dice and the real score card, with many episodes in step."""

import numpy as np

from ..planners.runtime.budget import Budget
from .model import CATEGORIES, DICE, DiceGame
from .policy import Policy
from .scoring import Floats, Ints, Rolls
from .space import Cards
from .turn import Turn

_EPISODES_AT_ONCE = 50_000


def play(policy: Policy, episodes: int, random: np.random.Generator, budget: Budget | None = None) -> Floats:
    """The total score of each episode."""
    counts = [min(_EPISODES_AT_ONCE, episodes - done) for done in range(0, episodes, _EPISODES_AT_ONCE)]
    return np.concatenate([_play_together(policy, count, random, budget or Budget()) for count in counts])


def _play_together(policy: Policy, episodes: int, random: np.random.Generator, budget: Budget) -> Floats:
    game = policy.game
    cards, totals = Cards.at_start(game, episodes), np.zeros(episodes)
    for _ in game.categories:
        faces, chosen = np.empty((episodes, DICE), dtype=np.int64), np.empty(episodes, dtype=np.int64)
        for rows, turn in policy.turns(cards):
            budget.check()
            faces[rows] = _final_dice(game, turn, len(rows), random)
            chosen[rows] = turn.best_categories(faces[rows])
        matches = np.empty(episodes, dtype=np.int64)
        for index in np.unique(chosen):
            rolls = Rolls(game, faces[chosen == index])
            totals[chosen == index] += rolls.points(CATEGORIES[index])
            matches[chosen == index] = rolls.matches(CATEGORIES[index])
        cards = cards.filled(1 << chosen, matches)
    for bonus, levels in ((game.value_bonus, cards.value_level), (game.color_bonus, cards.color_level)):
        granted = random.random(episodes) < np.array(bonus.chances)[levels - 1]
        totals += granted * np.array(bonus.points)[levels - 1]
    return totals


def _final_dice(game: DiceGame, turn: Turn, count: int, random: np.random.Generator) -> Ints:
    chances = np.outer(game.color_probabilities, game.value_probabilities).ravel()
    faces, *later_rolls = random.choice(len(chances), (3, count, DICE), p=chances / chances.sum())
    for rolls_left, fresh in zip((2, 1), later_rolls, strict=True):
        faces = np.where(turn.best_rerolls(faces, rolls_left), fresh, faces)
    return faces  # type: ignore[no-any-return]
