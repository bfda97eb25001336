"""Our policy in pyRDDLGym."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ..files.rendering import render
from ..rddl.instance import competition_folder
from ..rddl.official_simulator import make_environment, play_episodes
from .model import CATEGORIES, COLORS, DiceGame
from .policy import Policy
from .reader import COMPETITION
from .scoring import Floats


def instance_text(game: DiceGame) -> str:
    return render(
        "dice/instance.rddl.j2",
        game=game,
        colors=COLORS,
        scores=asdict(game.scores),
        taken=[category for category in CATEGORIES if category not in game.categories],
        decimal=lambda number: np.format_float_positional(number, trim="0"),  # RDDL has no exponents
    )


def environment_for(game: DiceGame) -> Any:
    return make_environment(competition_folder(COMPETITION) / "domain.rddl", instance_text(game))


def play_officially(policy: Policy, episodes: int, seed: int) -> Floats:
    played = play_episodes(environment_for(policy.game), policy.agent(), episodes, seed)
    return np.array([sum(reward for _, reward in steps) for steps in played])
