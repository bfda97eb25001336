"""Verdicts and answers in words."""

from textwrap import fill

from ..core.result import Result
from ..planners.regression.automaton import Rewards
from ..planners.regression.verdict import Verdict
from .model import Game, listed
from .policy import WholePolicy


def verdict_text(game: Game, verdict: Verdict) -> str:
    rewards, plies = verdict
    if plies is None:
        return "a draw by endless play" if len(rewards) == 2 else "endless play, with reward 0"
    if sorted(rewards) == [-1, 1]:
        outcome = f"{game.agents[rewards.index(1)]} wins"
    elif rewards == (0, 0):
        outcome = "a draw"
    else:
        outcome = " and ".join(
            f"{agent} gets {reward}" for agent, reward in zip(game.agents, rewards, strict=True)
        )
    return f"{outcome} in {plies} {'ply' if plies == 1 else 'plies'}" if plies else outcome


def outcome_text(game: Game, rewards: Rewards) -> str:
    return verdict_text(game, Verdict(rewards, 0))


def describe(game: Game, result: Result) -> str:
    rewards = tuple(result.rewards.values())
    verdict = verdict_text(game, Verdict(rewards, result.plies))
    if result.plies is None and result.best_moves is None:
        verdict = f"{outcome_text(game, rewards)}; the limit left no time to find out how fast"
    lines = [game.picture(game.position), ""]
    if result.plies == 0:
        lines.append(f"The game is over: {verdict}.")
    else:
        lines.append(f"With {result.to_move} to move: {verdict}.")
    if result.best_moves:
        lines.append(f"Best moves: {listed(result.best_moves)}")
    if result.plan:
        lines.append(fill(f"One perfect game: {', '.join(result.plan)}", 100, subsequent_indent="  "))
    if result.positions is not None:
        lines.append(f"Positions that can arise: {result.positions:,}")
    if isinstance(result.policy, WholePolicy):
        lines.append(f"Size of the solution: {result.policy.size:,} {result.policy.unit}")
    return "\n".join(lines)
