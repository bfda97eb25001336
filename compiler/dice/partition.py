"""The thesis's split of a game into one game for each section (Celaj 2020, section 4.5).

The sum of their optima is the value of filling one section after the other, so it misses the freedom to put
a roll wherever it fits. It is a good guide, though: the policy plays each round best as if that sum were the
value of the card afterwards.
"""

import time
from dataclasses import replace

import numpy as np

from ..core.options import Options
from ..core.simulation import Estimate, measure
from ..planners.runtime.budget import Budget
from .exact import complete_table
from .model import COLOR_SECTION, LEVELS, LOWER_SECTION, VALUE_SECTION, Bonus, DiceGame
from .play import play
from .policy import Policy
from .scoring import Floats
from .space import Space
from .sweep import Sweep
from .table import Table

_SECTIONS = {"value": VALUE_SECTION, "color": COLOR_SECTION, "lower": LOWER_SECTION}
_NO_BONUS = Bonus(points=(0,) * LEVELS)
_BATCHES = (128, 384, 512, 1024)  # of episodes; a time limit ends the simulation between two


def split(game: DiceGame) -> dict[str, DiceGame]:
    """A bonus goes with its section, or with the first part if that section is full from the start."""
    names = [name for name, section in _SECTIONS.items() if game.open_in(section)]
    value_owner, color_owner = (name if name in names else names[0] for name in ("value", "color"))
    return {
        name: replace(
            game,
            categories=game.open_in(_SECTIONS[name]),
            value_bonus=game.value_bonus if name == value_owner else _NO_BONUS,
            color_bonus=game.color_bonus if name == color_owner else _NO_BONUS,
        )
        for name in names
    }


def solve_parts(game: DiceGame, options: Options) -> dict[str, Table]:
    """They are small, so they are neither saved nor sent to a cluster."""
    options = replace(options, cache=False, scheduler=None)
    tables = {name: Table(Sweep(Space(part))) for name, part in split(game).items()}
    for table in tables.values():
        complete_table(table, options)
    return tables


def measured(policy: Policy, options: Options, target: Budget) -> Estimate:
    """After the first batch, another starts only if it should end within the target."""
    random, started = np.random.default_rng(options.seed), time.monotonic()

    def enough(batches: list[Floats]) -> bool:
        pace = (time.monotonic() - started) / sum(map(len, batches))
        return pace * _BATCHES[len(batches)] > target.remaining()

    return measure(lambda count: play(policy, count, random, options.budget), _BATCHES, enough)[0]
