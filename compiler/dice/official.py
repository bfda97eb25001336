"""Our policy in pyRDDLGym."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

import numpy as np

from ..official_simulator import make_agent, make_environment, play_episodes
from ..rddl import competition_folder
from ..rendering import render
from .model import CATEGORIES, COLORS, DiceGame
from .reader import COMPETITION
from .scoring import Floats, face
from .sections import mask_of
from .space import Cards

if TYPE_CHECKING:
    from .policy import Policy, Turn

_ROLLS_LEFT = {"roll2": 2, "roll3": 1}
_DIE_VALUE = "die-value___"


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


def play_officially(policy: "Policy", episodes: int, seed: int) -> Floats:
    played = play_episodes(environment_for(policy.game), policy.agent(), episodes, seed)
    return np.array([sum(reward for _, reward in steps) for steps in played])


def agent_for(policy: "Policy") -> Any:
    return make_agent(_Player(policy).decide)


class _Player:
    def __init__(self, policy: "Policy") -> None:
        self._policy = policy
        self._turn: tuple[int, Turn] | None = None  # the three decisions of a round share it

    def decide(self, state: Mapping[str, Any], _step: int) -> dict[str, Any]:
        dice = [key.removeprefix(_DIE_VALUE) for key in state if key.startswith(_DIE_VALUE)]
        phase = state["current-phase"]
        if phase == "roll1":
            return {f"roll___{die}": True for die in dice}
        if phase != "assign" and phase not in _ROLLS_LEFT:
            return {}
        showing = [(int(state[_DIE_VALUE + die]), COLORS.index(state[f"die-color___{die}"])) for die in dice]
        turn, faces = self._turn_in(state), np.array([[face(*die) for die in showing]])
        if phase == "assign":
            return {f"assign-to___{CATEGORIES[turn.best_categories(faces)[0]]}": True}
        rolled = turn.best_rerolls(faces, _ROLLS_LEFT[phase])[0]
        return {f"roll___{die}": True for die, again in zip(dice, rolled, strict=True) if again}

    def _turn_in(self, state: Mapping[str, Any]) -> "Turn":
        mask = mask_of([category for category in CATEGORIES if not state[f"taken___{category}"]])
        levels = (int(state[f"bonus-level-{part}-part"]) for part in ("value", "color"))
        card = Cards(*np.array([mask, *levels])[:, None])
        if self._turn is None or self._turn[0] != card.key[0]:
            self._turn = card.key[0], self._policy.turn(card)
        return self._turn[1]
