"""A game's Result, as it fills up."""

from dataclasses import replace
from typing import Any

from ..core.policy import Policy
from ..core.result import Result, Status
from ..planners.regression.automaton import Rewards
from .model import Game


def unanswered(game: Game, engine: str) -> Result:
    state = game.position.state
    rewards = [game.rewards(goal)[game.mover(state)] for goal in (None, *game.goals)]
    return Result(
        instance=game.name,
        domain="games",
        engine=engine,
        status=Status.TIMEOUT,
        objective="reward",
        lower=min(rewards),
        upper=max(rewards),
        extras={
            "moves": list(game.played),
            "to_move": game.states.get(state),
            **dict.fromkeys(["rewards", "plies", "best_moves", "positions", "nodes", "classes"]),
        },
    )


def with_rewards(result: Result, game: Game, rewards: Rewards, solution: Policy[Game]) -> Result:
    value = rewards[game.mover(game.position.state)]
    return with_keys(
        replace(result, status=Status.OPTIMAL, value=value, lower=value, upper=value, policy=solution),
        rewards=dict(zip(game.agents, rewards, strict=True)),
    )


def with_keys(result: Result, **keys: Any) -> Result:
    return replace(result, extras={**result.extras, **keys})
