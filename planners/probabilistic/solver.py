"""A policy and bounds for a probabilistic task, which meet at the optimum if the effort suffices.

Two things take turns, each turn twice as long as the last. Replanning grows a policy. Heuristic search grows
the graph where a better policy could lie, and the optimistic value of that graph is the bound.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ..errors import LimitError
from ..runtime.budget import Budget
from ..runtime.effort import Effort
from ..runtime.exhaustion import memory_as_limit, out_of_memory
from .graph import EXPANDED, FINISHED, NONE, ROOT, TOO_WIDE, Graph
from .growth import Outlook, grow
from .model import Model, too_many_outcomes
from .plan_search import new_trail
from .relaxation import least_costs
from .replanning import cover
from .rules import DONE, START
from .space import Space
from .task import Aim, Objective
from .valuation import Choices, Score, Valuation

WORK_PER_SECOND = 3e8
TOLERANCE = 1e-9  # of a value, between a policy and the bound that proves it
_FIRST_TURN = 0.05 * WORK_PER_SECOND
_PRICE_OF_FAILURE = 1e5  # in the dearest action's costs
_CUTS_PAY = 0.4  # of the best cost; LM-cut below that prunes too little for its price, and h^max takes over
_LAST_VALUATION = 0.08  # of the time, which is kept for it


class Stage(IntEnum):
    """How far a solve goes."""

    PLAN = 1  # the policy follows the given plan, and stops where chance leaves it
    POLICY = 2
    PROOF = 3


@dataclass
class Findings:
    """They stand whenever the search ends. The second bound holds only if the first is met."""

    objective: Objective
    bound: Score
    best: Choices | None = None
    expanded: int = 0
    limit: LimitError | None = None  # what ended the search before a proof
    tolerance: float = TOLERANCE

    def meets(self, part: int) -> bool:
        return self.best is not None and _close(
            self.bound[part], self.best.score[part], self.tolerance if part else TOLERANCE
        )

    @property
    def is_optimal(self) -> bool:
        is_hopeless = self.bound.first == 0
        return self.meets(0) and (
            self.objective.aim is not Aim.CHANCE_THEN_COST or is_hopeless or self.meets(1)
        )

    def offer(self, choices: Choices) -> None:
        new, old = choices.score, self.best.score if self.best else Score(math.inf)
        if (
            not self.best
            or not _close(new.first, old.first)
            or (_close(old.first, new.first) and new.second <= old.second)
        ):
            self.best = choices


def _close(bound: float, value: float, tolerance: float = TOLERANCE) -> bool:
    return value - bound <= tolerance * abs(value)


def solve(
    model: Model,
    findings: Findings,
    effort: Effort,
    plan: Sequence[int] = (),
    stage: Stage = Stage.PROOF,
    report: Callable[[], None] = lambda: None,
) -> None:
    """Improves the findings. `plan` has the model's actions of a classical plan, from which a policy grows.

    Raises EndlessGainError if the total has no least value.
    """
    try:
        with memory_as_limit():
            _Search(model, findings, effort, report).run(plan, stage)
    except LimitError as limit:
        findings.limit = findings.limit or limit


class _Search:
    def __init__(self, model: Model, findings: Findings, effort: Effort, report: Callable[[], None]) -> None:
        self._model, self._findings, self._report = model, findings, report
        self._last_budget, self._effort = effort.budget, effort.share(1 - _LAST_VALUATION)
        self._space, self._outlook = Space(model, effort.budget), _outlook(model, findings.objective)
        self._trail = new_trail(model.width, len(model.world.scratch.successors.chances))
        self._work, self._known = model.rules.work, findings.bound
        self._counted, self._solving_work = int(self._work[DONE]), 0
        self._plans_cover = self._is_seeded = False

    def run(self, plan: Sequence[int], stage: Stage) -> None:
        findings, turn = self._findings, _FIRST_TURN
        with suppress(LimitError):  # the search may find a way round an action with too many outcomes
            for state, action in self._model.path(plan, self._last_budget):
                self._space.plan(state, action)
                self._is_seeded = True
        findings.offer(self._valuation(self._last_budget).real())
        try:
            while not findings.is_optimal and stage > Stage.PLAN:
                before = self._work[DONE]
                if not self._plans_cover:
                    self._follow_plans(turn)
                elif stage is Stage.POLICY:
                    return
                if stage is Stage.PROOF and not findings.is_optimal:
                    self._prove(turn)
                if stage is Stage.PROOF and not findings.is_optimal:
                    self._follow_hopes(turn / 4)
                is_done = findings.is_optimal or (self._plans_cover and stage is Stage.POLICY)
                if self._work[DONE] - before < turn / 100 and not is_done:
                    raise self._why_stuck()
                turn *= 2
        except LimitError as limit:
            findings.limit = limit
            findings.offer(self._valuation(self._last_budget).real())

    def _why_stuck(self) -> LimitError:
        if (self._space.nodes["kind"] == TOO_WIDE).any():
            return too_many_outcomes()
        return out_of_memory("the search for a plan has no room left")

    def _follow_plans(self, work: float) -> None:
        nodes = self._space.nodes
        nodes["follow"], nodes["covered"] = nodes["planned"], nodes["planned"] != NONE
        self._plans_cover = self._cover(work)
        if self._is_seeded and not self._findings.meets(0) and (self._plans_cover or work > 8 * _FIRST_TURN):
            # The cheapest plan is often a risky one, so a second policy grows without it.
            self._space.nodes["planned"], self._is_seeded, self._plans_cover = NONE, False, False

    def _follow_hopes(self, work: float) -> None:
        """Makes a real policy of the optimistic one."""
        nodes = self._space.nodes
        known = np.where(nodes["choice"] != NONE, nodes["choice"], nodes["planned"])
        nodes["follow"] = np.where(nodes["hope"] != NONE, nodes["hope"], known)
        nodes["covered"] = known != NONE
        self._cover(work)

    def _cover(self, work: float) -> bool:
        world, needs_goal, nodes = self._model.world, not self._outlook.gain, self._space.nodes
        nodes["follow"][ROOT], nodes["covered"][ROOT] = START, False
        is_whole = self._run(lambda graph: cover(world, graph, self._trail, needs_goal), work)
        self._findings.offer(self._valuation().real())
        return is_whole

    def _prove(self, work: float) -> None:
        """Growing the graph gets several times the work of solving it, and more where it must grow far."""
        world, findings, end = self._model.world, self._findings, self._work[DONE] + work
        if self._outlook.with_cuts and findings.best and findings.best.cost and work > 4 * _FIRST_TURN:
            start = self._space.nodes["estimate"][ROOT + 1] - self._outlook.at_goal
            self._outlook = self._outlook._replace(with_cuts=bool(start > _CUTS_PAY * findings.best.cost))
        while self._work[DONE] < end and not findings.is_optimal:
            growth = max((3 if self._outlook.with_cuts else 6) * self._solving_work, _FIRST_TURN / 4)
            is_whole = self._run(lambda graph: grow(world, graph, self._outlook), growth)
            kinds = self._space.nodes["kind"]
            findings.expanded, has_gaps = int(np.count_nonzero(kinds == EXPANDED)), (kinds == TOO_WIDE).any()
            if self._outlook.gain and not findings.objective.horizon and (has_gaps or not is_whole):
                self._solving_work += int(
                    growth / 4
                )  # an open state may gain any amount, so nothing is proven
            else:
                self._bound()
            if is_whole:
                return

    def _bound(self) -> None:
        findings, before = self._findings, int(self._work[DONE])
        bound, optimal = self._valuation().optimistic()
        findings.bound, self._solving_work = (
            Score(*map(max, bound, self._known)),
            int(self._work[DONE]) - before,
        )
        if optimal:
            findings.bound, findings.best = optimal.score, optimal

    def _run(self, step: Callable[[Graph], int], work: float) -> bool:
        self._effort.spend((self._work[DONE] - self._counted) / WORK_PER_SECOND)
        self._counted, budget = int(self._work[DONE]), self._effort.budget
        self._report()
        budget.check()
        if self._effort.expired():
            raise LimitError("the default effort is spent, and --time-limit allows more")
        if not budget.timed:
            work = min(work, self._effort.remaining() * WORK_PER_SECOND + 1)
        return self._space.run(step, work, budget) == FINISHED

    def _valuation(self, budget: Budget | None = None) -> Valuation:
        objective = self._findings.objective
        return Valuation(
            self._space.graph, objective, self._outlook, self._work, budget or self._effort.budget
        )


def _outlook(model: Model, objective: Objective) -> Outlook:
    counts_cost, is_total = objective.aim is not Aim.CHANCE, objective.aim is Aim.TOTAL
    costs = least_costs(model.rules, as_steps=not counts_cost)
    unit = float(max(costs.max(), np.abs(model.rules.changes["cost"]).max())) or 1.0
    return Outlook(
        costs=costs,
        steps=np.append(np.ones(len(costs) - 1), 0.0),
        with_cuts=counts_cost,
        gain=model.gain if is_total else 0.0,
        at_goal=float(objective.at_goal) if is_total else 0.0,
        at_stop=float(objective.at_stop) if is_total else _PRICE_OF_FAILURE * unit,
        stops_early=is_total,
        least_slack=1e-6 * unit,
    )
