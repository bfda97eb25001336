"""From a probabilistic problem to a Result: ground it, get a classical plan, and close the gap."""

import math
from dataclasses import replace

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import InputError, LimitError
from ..pddl.planning import engine_name
from ..planners.mdp.shortest_path import EndlessGainError
from ..planners.probabilistic.model import Model
from ..planners.probabilistic.solver import Findings, Stage, solve
from ..planners.probabilistic.task import Aim
from ..planners.probabilistic.valuation import Score
from ..planners.runtime.effort import Effort
from ..planners.runtime.exhaustion import memory_as_limit
from .classical import ROUNDING, ClassicalAnswer
from .first_plan import first_plan
from .grounding import Grounded, ground
from .model import PpddlProblem
from .optima import engine_objective
from .policy import PpddlPolicy
from .results import result_of

DEFAULT_EFFORT = 25.0  # seconds of counted work


def solve_problem(problem: PpddlProblem, options: Options) -> Result:
    options.progress("grounding", 0, None)
    grounded, limit = None, None
    try:
        with memory_as_limit():
            grounded = _checked(problem, ground(problem, options.budget))
    except LimitError as error:
        limit = error
    options.progress("classical planning", 0, None)
    classical = first_plan(problem, grounded.task if grounded else None, options)
    findings, policy = _first_findings(problem, classical, limit), None
    stage = Stage.POLICY if options.engine == "fast-downward" else Stage.PROOF
    if grounded:
        policy = _search(problem, grounded, classical, findings, stage, options)
    by_planner = stage is Stage.POLICY or (not findings.expanded and classical.steps is not None)
    result = result_of(problem, engine_name(options) if by_planner else "exact", classical, findings, policy)
    if findings.limit and not result.status.answered:
        options.notify(result.reason)
    return result


def answer_for_plan(problem: PpddlProblem, classical: ClassicalAnswer) -> Result:
    """The plan as a policy, which gives up wherever chance leaves the plan."""
    options, findings = Options(), _first_findings(problem, classical, None)
    grounded = _checked(problem, ground(problem, options.budget))
    policy = _search(problem, grounded, classical, findings, Stage.PLAN, options)
    result = result_of(problem, "interpret", classical, findings, policy)
    if not result.status.answered:
        why = "it is longer than the horizon" if problem.horizon else "its actions have too many outcomes"
        raise LimitError(f"{problem.name}: the plan gives no policy: {why}", result.status)
    return replace(result, extras={**result.extras, "plan_cost": classical.plan_cost, "plan_is_bound": False})


def _checked(problem: PpddlProblem, grounded: Grounded) -> Grounded:
    for name, action in zip(grounded.actions, grounded.task.actions, strict=True):
        if problem.objective == "goal" and any(change.cost < 0 for change in action.changes()):
            message = f"the action {name[0]} gains reward, so there is no least cost of the goal"
            place = problem.task.domain_file, problem.task.action_named[name[0]].line
            raise InputError(f"{message}: use --objective probability or --objective reward", *place)
    return grounded


def _first_findings(problem: PpddlProblem, classical: ClassicalAnswer, limit: LimitError | None) -> Findings:
    """What the classical task proves. Under a horizon, a run that arrives in time has had few retries."""
    objective, is_hopeless = engine_objective(problem), classical.status is Status.UNSOLVABLE
    if objective.aim is not Aim.TOTAL:
        is_bound = objective.aim is Aim.CHANCE_THEN_COST and not problem.horizon
        bound = Score(0.0 if is_hopeless else -1.0, (classical.lower or 0.0) * is_bound)
    elif problem.has_gains:
        bound = Score(-math.inf)
    else:
        cheapest = math.inf if is_hopeless else classical.lower or 0.0
        bound = Score(min(objective.at_stop, objective.at_goal + cheapest))
    findings = Findings(objective, bound, limit=limit)
    return replace(findings, tolerance=ROUNDING) if classical.optimal and classical.is_policy else findings


def _search(
    problem: PpddlProblem,
    grounded: Grounded,
    classical: ClassicalAnswer,
    findings: Findings,
    stage: Stage,
    options: Options,
) -> PpddlPolicy | None:
    budget = options.budget
    effort = Effort(budget) if budget.timed else Effort(budget).capped(DEFAULT_EFFORT)
    whole = effort.remaining()
    try:
        with memory_as_limit():
            model = Model(grounded.task, problem.horizon, options.prune, budget)
    except LimitError as limit:
        findings.limit = limit
        return None
    numbers = {grounded.actions[action]: number for number, action in enumerate(model.actions, 1)}
    plan = [numbers[step] for step in classical.steps or () if step in numbers]

    def report() -> None:
        chance = findings.best.chances[0] if findings.best else 0
        label = f"searching: {findings.expanded:,} states, chance of the goal {chance:.3g}"
        options.progress(label, whole - effort.remaining(), whole)

    try:
        solve(model, findings, effort, plan, stage, report)
    except EndlessGainError:
        raise InputError("the reward can grow for ever: give --horizon", problem.name) from None
    return findings.best and PpddlPolicy.of(problem, grounded, model, findings.best)
