"""The floor for scoring planners."""

from itertools import combinations_with_replacement

import numpy as np

from .model import COLOR_SECTION, DICE, LEVELS, VALUE_SECTION, DiceGame
from .scoring import Rolls, next_level


def idle_value(game: DiceGame) -> float:
    """The expected score of never rerolling and filling the card from the top.

    That is as near to doing nothing as the rules allow, since they force the first roll and an entry.
    """
    face_chances = np.outer(game.color_probabilities, game.value_probabilities).ravel()
    faces = np.array(list(combinations_with_replacement(np.flatnonzero(face_chances).tolist(), DICE)))
    # The n-th copy of a face divides the number of orders by n.
    copies = [(faces[:, : die + 1] == faces[:, die, None]).sum(axis=1) for die in range(DICE)]
    chances = face_chances[faces].prod(axis=1) / np.prod(copies, axis=0)
    chances /= chances.sum()
    rolls = Rolls(game, faces)
    total = sum(chances @ rolls.points(category) for category in game.categories)
    for section, bonus in ((VALUE_SECTION, game.value_bonus), (COLOR_SECTION, game.color_bonus)):
        at_level = np.eye(LEVELS)[bonus.level - 1]
        for category in game.open_in(section):
            of_matches = np.bincount(rolls.matches(category), chances, DICE + 1)
            after = next_level(np.arange(1, LEVELS + 1)[:, None], np.arange(DICE + 1))
            at_level = np.bincount(after.ravel() - 1, np.outer(at_level, of_matches).ravel(), LEVELS)
        total += at_level @ bonus.expected
    return float(total)
