"""The reward that scores 0, by the competitions' rule."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..core.result import Status
from ..core.simulation import Simulation
from ..errors import InputError, LimitError
from ..planners.factored import solver
from ..planners.factored.episodes import at_random, play
from ..planners.factored.errors import DeadEndError, TooLargeError
from ..planners.factored.task import Task
from .mistakes import mistakes_located
from .model import RddlProblem

MAX_EXACT_WORK = 5_000_000  # a second or two
MAX_LISTED_ACTIONS = 10_000_000
EPISODES, FEWER_EPISODES = 20_000, 200


class Floor(NamedTuple):
    value: float
    stderr: float | None  # None where the value is exact
    policy: str


def competition_floor(problem: RddlProblem, quick: bool = False) -> Floor:
    """The better of doing nothing and of picking uniformly among the legal actions.

    A policy that can come to a state in which it has no legal action does not count. A `quick` floor is
    rarely exact, and rests on the fewer episodes.
    """
    grounded = problem.grounded()
    tasks = {"nothing": grounded.task.without_actions(), "random": grounded.task}
    try:
        with mistakes_located(grounded):
            floors = [
                floor for policy, task in tasks.items() if (floor := _acting_at_random(task, policy, quick))
            ]
    except TooLargeError as error:
        raise LimitError(f"{problem.name}: no floor, since {error}: give a floor column") from None
    if not floors:
        message = "neither doing nothing nor acting at random stays legal: give a floor column"
        raise InputError(message, problem.name)
    return max(floors, key=lambda floor: floor.value)


def _acting_at_random(task: Task, policy: str, quick: bool) -> Floor | None:
    solution = solver.solve(task, at_random=True, max_work=MAX_EXACT_WORK / (100 if quick else 1))
    if solution.value is not None:
        return Floor(solution.value, None, policy)
    if solution.status is Status.UNSOLVABLE:
        return None
    try:
        if not quick:
            with suppress(TooLargeError):
                return _simulated(task, policy, EPISODES)
        return _simulated(task, policy, FEWER_EPISODES)
    except DeadEndError:
        return None


def _simulated(task: Task, policy: str, episodes: int) -> Floor:
    random = np.random.default_rng(0)
    totals = play(task, at_random(solver.prepared(task), random, MAX_LISTED_ACTIONS), episodes, random)
    played = Simulation.of("", "builtin", totals)
    return Floor(played.mean, played.stderr, policy)
