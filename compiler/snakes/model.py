"""The game as a shortest-path MDP. A state is a square, and an action the number of a die."""

import math
from collections.abc import Iterator

import numpy as np

from ..planners.mdp import MDP, Solution
from ..planners.mdp.policies import row_chances
from ..planners.mdp.reachability import stranded
from ..planners.mdp.ties import least_costs
from ..planners.runtime.budget import Budget
from .board import Board, Die
from .track import Track

# One state stands for every gamble in progress; without it each gamble square would need a full row.
GAMBLE = "gamble"
# That state is charged part of the turn, since the engine proves most when no step is free.
GAMBLE_COST = 0.5

Outcome = tuple[float, int | str, float]  # chance, next state, turns


def board_mdp(board: Board, budget: Budget) -> MDP:
    track, jumps = Track(board), board.jumps
    everywhere = range(board.start, board.length + 1)

    def actions(state: int | str) -> range:
        return range(1, 1 + (0 if state == board.length else 1 if state == GAMBLE else len(board.dice)))

    def outcomes(state: int | str, number: int) -> Iterator[Outcome]:
        if isinstance(state, int):
            return throw(state, board.dice[number - 1])
        return ((1 / len(everywhere), square, GAMBLE_COST) for square in everywhere)

    def throw(square: int, die: Die) -> Iterator[Outcome]:
        for branch, branch_chance in track.branches[square].items():
            chance = branch_chance / len(die.faces)
            for landing in track.landings(square, branch, die.faces):
                if landing in board.traps:
                    yield chance * die.trigger, *triggered[landing]
                    yield chance * (1 - die.trigger), landing, 1
                else:
                    yield chance, jumps.get(landing, landing), 1

    triggered = {square: _effect(track, square, trap) for square, trap in board.traps.items()}
    # A bonus square that no die can leave costs nothing, but the game has not ended there.
    return MDP.explore(everywhere, actions, outcomes, objective="cost", absorbing="dead end", budget=budget)


def _effect(track: Track, square: int, trap: str) -> tuple[int | str, float]:
    """The next state, and the turns that the throw then took."""
    if trap == "penalty":
        return track.after_penalty(square), 1
    if trap == "gamble":
        return GAMBLE, 1 - GAMBLE_COST
    if trap == "bonus":  # another throw always follows, so the free turn may as well be this one
        return square, 0
    return (square, 2) if trap == "prison" else (track.board.start, 1)


def fewest_turns(board: Board, solution: Solution, budget: Budget) -> float:
    """A lower bound from the start. With free throws, `solution.error` would not cover very long games."""
    mdp, turns = solution.mdp, solution.value(board.start)
    if "bonus" not in board.traps.values():
        return turns - solution.error
    least = float(least_costs(mdp.arrays, solution.values, budget)[mdp.index(board.start)])
    return min(max(least, 1), turns)  # the first throw is never free


def best_dice(board: Board, solution: Solution) -> dict[int, int | None]:
    """The first of the best dice, so that rounding does not decide a tie; None where none may finish."""
    mdp = solution.mdp
    dice = {square: _first_best(solution, square) for square in board.squares}
    if "bonus" in board.traps.values():
        # A die that only goes round among bonus squares ties with the best, and never finishes.
        endless = stranded(mdp.arrays.mixing(row_chances(mdp, dice)[0]))
        dice |= {square: solution.action(square) for square in dice if endless[mdp.index(square)]}
    return {square: die if solution.value(square) < math.inf else None for square, die in dice.items()}


def _first_best(solution: Solution, square: int) -> int:
    turns = solution.action_values(square)
    least = min(turns.values())
    return next(int(number) for number, value in turns.items() if value <= least * (1 + 1e-13))


def greedy_dice(board: Board, mdp: MDP) -> list[int]:
    """The die after which the goal is nearest on average; a turn lost or saved counts as a step."""
    steps = Track(board).distances()
    after_gamble = sum(steps.values()) / len(steps) + GAMBLE_COST
    scores = mdp.arrays.lookahead(np.array([steps.get(state, after_gamble) for state in mdp.states]))
    rows = (mdp.rows(mdp.index(square)) for square in board.squares)
    return [min(dice, key=lambda number: round(scores[dice[number]], 9)) for dice in rows]
