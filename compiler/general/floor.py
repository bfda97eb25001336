"""The reward that scores 0, by the competitions' rule."""

from typing import NamedTuple

import numpy as np

from ..core.result import Status
from ..core.simulation import Simulation
from ..errors import InputError, LimitError
from ..planners.factored import solver
from ..planners.factored.approximate.wandering import wandering
from ..planners.factored.episodes import at_random, play
from ..planners.factored.errors import DeadEndError, TooLargeError
from ..planners.factored.task import Task
from .mistakes import mistakes_located
from .model import RddlProblem

MAX_EXACT_WORK = 5_000_000  # a second or two
MAX_LISTED_ACTIONS = 2_000_000
EPISODES, FEWER_EPISODES = 20_000, 200


class Floor(NamedTuple):
    value: float
    stderr: float | None  # None where the value is exact
    policy: str


def competition_floor(problem: RddlProblem) -> Floor:
    """The better of doing nothing and of picking uniformly among the legal actions.

    A policy that can come to a state in which it has no legal action does not count.
    """
    grounded = problem.grounded()
    tasks = {"nothing": grounded.task.without_actions(), "random": grounded.task}
    try:
        with mistakes_located(grounded):
            floors = [floor for policy, task in tasks.items() if (floor := _acting_at_random(task, policy))]
    except TooLargeError as error:
        raise LimitError(f"{problem.name}: no floor, since {error}: give a floor column") from None
    if not floors:
        message = "neither doing nothing nor acting at random stays legal: give a floor column"
        raise InputError(message, problem.name)
    return max(floors, key=lambda floor: floor.value)


def _acting_at_random(task: Task, policy: str) -> Floor | None:
    solution = solver.solve(task, at_random=True, max_work=MAX_EXACT_WORK)
    if solution.value is not None:
        return Floor(solution.value, None, policy)
    if solution.status is Status.UNSOLVABLE:
        return None
    random, explicit = np.random.default_rng(0), solver.prepared(task)
    try:
        try:
            totals = play(task, at_random(explicit, random, MAX_LISTED_ACTIONS), EPISODES, random)
        except TooLargeError:
            totals = play(task, wandering(explicit, random), FEWER_EPISODES, random)
    except DeadEndError:
        return None
    played = Simulation.of("", "builtin", totals)
    return Floor(played.mean, played.stderr, policy)
