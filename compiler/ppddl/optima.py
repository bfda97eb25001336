"""What actions are worth in any states. A policy knows only those that it reaches, so others are solved."""

import math
from dataclasses import replace

import numpy as np

from ..core.policies.dynamics import Branches, Floats, Rows
from ..errors import LimitError
from ..planners.probabilistic.model import Model
from ..planners.probabilistic.solver import Findings, solve
from ..planners.probabilistic.task import Aim, Branch, Change, Objective
from ..planners.probabilistic.valuation import Score
from ..planners.runtime.budget import Budget
from ..planners.runtime.effort import Effort
from ..planners.runtime.rows import RowIndex
from .dynamics import PpddlDynamics
from .model import PpddlProblem

_SECONDS = 1.0  # of counted work
_MOST_STATES = 20_000


def engine_objective(problem: PpddlProblem) -> Objective:
    if problem.dead_end_cost is not None:
        return Objective(Aim.TOTAL, problem.horizon, at_stop=problem.dead_end_cost)
    if problem.objective == "goal":
        return Objective(Aim.CHANCE_THEN_COST, problem.horizon)
    if problem.objective == "probability" or (problem.goal_reward > 0 and not problem.task.has_metric):
        return Objective(Aim.CHANCE, problem.horizon)
    return Objective(Aim.TOTAL, problem.horizon, at_goal=-float(problem.goal_reward), at_stop=0.0)


def solved_values(rules: PpddlDynamics, states: Rows, actions: Rows) -> Floats | None:
    """For each action in its state, with optimal play after it: the chance of the goal, and the value.

    The chance is 0 throughout unless it comes first. None if the optimum is not proven quickly.
    """
    branches, index = Branches(len(states)), RowIndex()
    try:
        payoffs, after = rules.step(states, actions, branches)
        kinds = index.numbers(after)
        chances, totals = _optima(rules, index.rows)[:, kinds]
    except LimitError:
        return None

    def mean(of_branches: Floats) -> Floats:
        return np.bincount(branches.owners, branches.chances * of_branches, len(states)).astype(np.float64)

    if not rules.counts_only_goals:
        return np.column_stack([np.zeros(len(states)), mean(payoffs + totals)])
    chance = mean(chances)
    return np.column_stack([chance, mean(payoffs * chances + totals) / np.where(chance > 0, chance, 1)])


def _optima(rules: PpddlDynamics, states: Rows) -> Floats:
    """The chances of the goal, and the totals, in which a run that does not count adds nothing."""
    if len(states) > _MOST_STATES:
        raise LimitError
    found = np.array([rules.at_goal(states), rules.final(states)], np.float64)
    going_on, effort = np.flatnonzero(~rules.ended(states)), Effort().capped(_SECONDS)
    steps_left = states[going_on, -2] * bool(rules.horizon)
    for left in np.unique(steps_left).tolist():
        own = going_on[steps_left == left]
        found[:, own] = _solved_together(rules, states[own], left or None, effort)
    return found


def _solved_together(rules: PpddlDynamics, states: Rows, horizon: int | None, effort: Effort) -> Floats:
    """A policy is optimal for a start that is drawn from these states only if it is so for each."""
    facts, bits = np.array(rules.model.facts, np.int64), rules.bits(states)[:, 1:] == 1
    start = tuple(Branch(1 / len(states), (Change((), tuple((2 * facts[row]).tolist())),)) for row in bits)
    model = Model(replace(rules.grounded.task, start=(start,)), horizon, True, Budget())
    objective = engine_objective(replace(rules.problem, horizon=horizon))
    findings = Findings(objective, Score(-math.inf if objective.aim is Aim.TOTAL else -1.0))
    solve(model, findings, effort)
    if findings.best is None or not findings.is_optimal:
        raise LimitError
    kept = bits[:, np.searchsorted(facts, model.facts)]
    theirs = np.array([model.essence(model.state(1 + np.flatnonzero(row))) for row in kept])
    if (rows := RowIndex(findings.best.states).find(theirs)).min() < 0:
        raise LimitError
    chances = findings.best.chances[rows]
    return np.array([chances, totals_of(rules.problem, chances, findings.best.totals[rows])])


def totals_of(problem: PpddlProblem, chances: Floats, totals: Floats) -> Floats:
    """From the engine's figures, which it minimises, to the problem's own sign."""
    if engine_objective(problem).aim is Aim.CHANCE:
        return chances * (1.0 if problem.objective == "probability" else float(problem.goal_reward))
    return totals if problem.objective == "goal" else 0 - totals
