"""A policy as a pyRDDLGym agent."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..rddl.official_simulator import make_agent
from .model import CATEGORIES, COLORS
from .scoring import face
from .sections import mask_of
from .space import Cards
from .turn import Turn

_ROLLS_LEFT = {"roll2": 2, "roll3": 1}
_DIE_VALUE = "die-value___"


def agent_for(turn_from: Callable[[Cards], Turn]) -> Any:
    return make_agent(_Player(turn_from).decide)


class _Player:
    def __init__(self, turn_from: Callable[[Cards], Turn]) -> None:
        self._turn_from = turn_from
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

    def _turn_in(self, state: Mapping[str, Any]) -> Turn:
        mask = mask_of([category for category in CATEGORIES if not state[f"taken___{category}"]])
        levels = (int(state[f"bonus-level-{part}-part"]) for part in ("value", "color"))
        card = Cards(*np.array([mask, *levels])[:, None])
        if self._turn is None or self._turn[0] != card.key[0]:
            self._turn = card.key[0], self._turn_from(card)
        return self._turn[1]
