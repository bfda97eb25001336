"""Solves the graph twice: with the best that its open states could be, and with the agent stopping there.

The first value is a bound on the optimum, and the second is that of a real policy.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from ..runtime.budget import Budget
from .graph import EXPANDED, FUTILE, GOAL, NONE, ROOT, Graph, rows_of
from .growth import Outlook
from .iteration import Costs, Iteration
from .rules import START, Floats, Numbers, Truths, spread
from .table import Words
from .task import Aim, Objective

_TIE = 1e-11  # of a chance


class Score(NamedTuple):
    """Less is better. Where the chance comes first, these are minus that chance, and the cost."""

    first: float
    second: float = 0.0


class Choices(NamedTuple):
    """A policy on the states that it reaches, breadth first from the one before the start."""

    states: Words
    actions: Numbers  # NONE where it stops
    is_goal: Truths
    transitions: csr_array
    chances: Floats  # of the goal, from each state
    cost: float | None  # the mean over the runs that reach the goal
    score: Score
    totals: Floats  # from each state: the mean total, or where the chance comes first, cost times chance


class Valuation:
    def __init__(
        self, graph: Graph, objective: Objective, outlook: Outlook, work: Words, budget: Budget
    ) -> None:
        self._graph, self._objective, self._outlook = graph, objective, outlook
        self._iteration = Iteration(graph, work, budget)
        self._nodes = graph.nodes[: graph.states.size[0]]
        self._is_goal = self._nodes["kind"] == GOAL
        self._costs = self._iteration.by_edge(graph.costs)
        self._row_costs = self._costs @ np.ones(len(self._nodes))
        self._row_costs[self._nodes[ROOT]["first_row"]] = 0

    def optimistic(self) -> tuple[Score, Choices | None]:
        """The bound, and its policy if that reaches no open state, for then it is optimal."""
        nodes, kinds = self._nodes, self._nodes["kind"]
        is_open = (kinds != EXPANDED) & (kinds < GOAL)
        score, policy, worths = self._solve(kinds == EXPANDED, is_open, "hope")
        nodes["worth"] = worths
        kinds[(kinds == EXPANDED) & (policy == NONE)] = FUTILE
        reached = self._reached(policy)
        return score, None if is_open[reached].any() else self._choices(policy, reached)

    def real(self) -> Choices:
        nodes = self._nodes
        has_rows = (nodes["first_row"] < nodes["end_row"]) & (nodes["kind"] < GOAL)
        nodes["choice"] = np.where(nodes["choice"] == NONE, nodes["planned"], nodes["choice"])
        _, policy, _ = self._solve(has_rows, np.zeros_like(has_rows), "choice")
        return self._choices(policy, self._reached(policy))

    def _solve(self, may_act: Truths, is_open: Truths, field: str) -> tuple[Score, Numbers, Floats]:
        """Starts from the actions in that field of the nodes, and leaves the new ones there."""
        nodes, iteration, outlook = self._nodes, self._iteration, self._outlook
        acting, policy = np.flatnonzero(may_act).astype(np.int32), np.empty(len(nodes), np.int32)
        if self._objective.horizon:  # a sweep from the last step backwards then settles everything
            acting = acting[np.argsort(-self._graph.states.rows[acting, -1], kind="stable")]
        rows_of(self._graph, np.where(may_act, nodes[field], NONE), policy)
        stopping = np.full_like(policy, NONE)
        stopping[ROOT] = policy[ROOT] = nodes[ROOT]["first_row"]
        estimates = np.where(nodes["estimated"], nodes["estimate"], outlook.at_goal)
        if self._objective.aim is Aim.TOTAL:
            if outlook.gain:  # a state without an estimate may still gain in every step
                estimates[~nodes["estimated"]] = min(outlook.at_goal, 0) - outlook.gain * (
                    self._objective.horizon or 0
                )
            ends = np.where(is_open, np.minimum(estimates, outlook.at_stop), outlook.at_stop)
            ends[self._is_goal], ends[ROOT] = outlook.at_goal, np.inf
            margin = 1e-14 * abs(outlook.at_goal) + 1e-11 * outlook.gain
            worths = iteration.optimise(
                Costs(self._row_costs, ends, margin), acting, policy, stopping, estimates
            )
            score = Score(worths[ROOT])
        else:
            arrived = self._is_goal | is_open
            luck = Costs(np.zeros(len(self._row_costs)), -1.0 * arrived)
            chances = -iteration.optimise(luck, acting, policy, stopping, -np.ones(len(nodes)))
            costs = self._cheapest(chances, acting, policy, np.where(is_open, estimates, 0.0))
            worths = costs + outlook.at_stop * (1 - chances)
            score = Score(-chances[ROOT], costs[ROOT] / chances[ROOT] if chances[ROOT] else 0.0)
        nodes[field] = np.where(policy == NONE, NONE, self._graph.actions[policy])
        return score, policy, worths

    def _cheapest(self, chances: Floats, acting: Numbers, policy: Numbers, ends: Floats) -> Floats:
        """Among the rows that keep the best chance, minimises the mean cost. A failed run counts 0."""
        policy[acting[(chances[acting] <= 0) & (acting != ROOT)]] = NONE
        acting = acting[policy[acting] != NONE]
        owners, rows = spread(self._nodes["first_row"][acting], self._nodes["end_row"][acting])
        kept = self._iteration.chances @ chances
        rows = np.append(rows[kept[rows] >= chances[acting[owners]] * (1 - _TIE)], policy[acting])
        of_rows = np.full(len(kept), np.inf)
        of_rows[rows] = (kept if self._objective.aim is Aim.CHANCE else self._costs @ chances)[rows]
        ends[acting] = np.inf
        guess = (self._nodes["worth"] - self._outlook.at_stop * (1 - chances)).clip(0)
        return self._iteration.optimise(Costs(of_rows, ends), acting, policy, policy.copy(), guess)

    def _steps(self, policy: Numbers) -> csr_array:
        rows, size = self._iteration.chances[policy[policy != NONE]], len(policy)
        starts = rows.indptr[np.append(0, np.cumsum(policy != NONE))]
        return csr_array((rows.data, rows.indices, starts), shape=(size, size))

    def _reached(self, policy: Numbers) -> Numbers:
        reached: Numbers = breadth_first_order(self._steps(policy), ROOT, return_predecessors=False)
        return reached

    def _choices(self, whole: Numbers, reached: Numbers) -> Choices:
        """Valued by its own equations, whatever the solve that chose it assumed."""
        policy, zeros, objective = np.full_like(whole, NONE), np.zeros(len(whole)), self._objective
        policy[reached] = whole[reached]
        value = self._iteration.value
        chances = value(Costs(np.zeros_like(self._row_costs), 1.0 * self._is_goal), policy, zeros + 1).clip(
            0, 1
        )
        chance = float(chances[ROOT])
        totals = value(Costs(self._costs @ chances, zeros), policy, zeros) if chance else zeros
        cost = float(totals[ROOT]) / chance if chance else None
        if objective.aim is Aim.TOTAL:
            ends = np.where(self._is_goal, objective.at_goal, objective.at_stop)
            totals = value(Costs(self._row_costs, ends), policy, zeros)
            score = Score(float(totals[ROOT]))
        else:
            score = Score(-chance, cost or 0.0)
        transitions = self._steps(policy)[reached][:, reached]
        transitions.sum_duplicates()
        actions = np.where(policy[reached] == NONE, NONE, self._graph.actions[policy[reached]])
        actions[ROOT] = START
        states = self._graph.states.rows[reached]
        return Choices(
            states,
            actions,
            self._is_goal[reached],
            transitions,
            chances[reached],
            cost,
            score,
            totals[reached],
        )
