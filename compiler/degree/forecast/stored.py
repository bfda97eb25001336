"""A degree's policy as plain data, and back. The degree itself is stored apart."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import Degree
from ..task import Task
from .arrays import Knobs
from .exact import MOST_NODES, BestPolicy
from .lattice import Lattice
from .outlook import Policy
from .policy import KnapsackPolicy
from .programme import Programme


def restore_policy(degree: Degree, data: Mapping[str, Any]) -> Policy:
    """From `Policy.data`. Raises ValueError if that does not fit the degree."""
    try:
        task = Task.of(degree, prune=False).only({*data["courses"]})
        if list(task.courses) != list(data["courses"]):
            raise ValueError("expected open courses of the degree, in its order")
        return _best(task, data) if "attempts" in data else _knapsack(task, data)
    except (KeyError, TypeError, IndexError, AttributeError) as error:
        raise ValueError(f"expected a degree's policy, found a fault at {error}") from None


def _best(task: Task, data: Mapping[str, Any]) -> BestPolicy:
    lattice, attempts = Lattice.of(task, list(task.courses), MOST_NODES), np.asarray(data["attempts"])
    if lattice is None or attempts.shape != (task.phases, len(lattice.states)):
        raise ValueError("expected a choice of courses for each phase and passed set")
    width = len(lattice.tracked)
    codes, wanted = (
        lattice.state_of << width | lattice.attempts,
        np.arange(len(lattice.states)) << width | attempts,
    )
    choice = np.minimum(np.searchsorted(codes, wanted), len(codes) - 1)
    if (codes[choice] != wanted).any() or not np.take_along_axis(lattice.legal, choice, 1).all():
        raise ValueError("expected choices of courses that keep the rules")
    return BestPolicy(task, lattice.tracked, lattice, choice)


def _knapsack(task: Task, data: Mapping[str, Any]) -> KnapsackPolicy:
    links = {key: (list(before), list(beside)) for key, before, beside in data["links"]}
    quotas = [(int(need), {key: int(gain) for key, gain in gains}) for need, gains in data["quotas"]]
    if any(need > sum(gains.values()) for need, gains in quotas) or len(task.reachable(links)) < len(links):
        raise ValueError("expected courses with which a student can graduate")
    policy = KnapsackPolicy.of(task, Programme(links, list(data["needed"]), quotas))
    settings = {name: data[name] for name in ("opening", "barred", "timetable", "waits")}
    return replace(policy, knobs=Knobs(**data["knobs"]), **settings)
