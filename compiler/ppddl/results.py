"""What the search found, as the answer to the user's question."""

import math

from ..core.result import Result, Status
from ..planners.probabilistic.solver import Findings
from ..planners.probabilistic.task import Aim
from .classical import ClassicalAnswer
from .model import PpddlProblem
from .policy import PpddlPolicy

Figures = tuple[Status, float | None, float | None, float | None]  # and the value, lower and upper


def result_of(
    problem: PpddlProblem,
    engine: str,
    classical: ClassicalAnswer,
    findings: Findings,
    policy: PpddlPolicy | None,
) -> Result:
    status, value, lower, upper = _figures(problem, findings)
    best, is_total = findings.best if status.answered else None, findings.objective.aim is Aim.TOTAL
    chance = float(best.chances[0]) if best else None
    if is_total:
        chance_upper = float(classical.status is not Status.UNSOLVABLE)
    else:
        chance_upper = chance if chance is not None and findings.meets(0) else min(1.0, -findings.bound.first)
    extras = {
        "question": problem.objective,
        "dead_end_cost": problem.dead_end_cost,
        "horizon": problem.horizon,
        "goal_probability": 0.0 if status is Status.UNSOLVABLE else chance,
        "goal_probability_upper": chance_upper + 0.0,
        "expected_cost": best.cost if best else None,
        "unit_costs": not problem.task.has_metric,
        "plan_cost": classical.plan_cost if classical.optimal else None,
        "plan_is_bound": not (problem.has_gains or problem.horizon),
        "first_action": policy.first_action() if policy and best else None,
        "starts": int(best.transitions.indptr[1]) if best else None,
        "policy_states": len(best.actions) - 1 if best else None,
        "reason": _reason(status, findings),
    }
    return Result(
        instance=problem.name,
        domain="ppddl",
        engine=engine,
        status=status,
        objective="cost" if problem.objective == "goal" else "reward",
        value=value,
        lower=lower,
        upper=upper,
        plan=classical.plan,
        pddl_cost=classical.pddl_cost,
        expanded=findings.expanded or classical.expanded,
        extras=extras,
        policy=policy if best else None,
    )


def _figures(problem: PpddlProblem, findings: Findings) -> Figures:
    aim, best, bound = findings.objective.aim, findings.best, findings.bound
    unanswered = findings.limit.status if findings.limit else Status.TIMEOUT
    if aim is Aim.CHANCE_THEN_COST:
        if bound.first == 0:
            return Status.UNSOLVABLE, None, None, None
        if best is None or best.cost is None:
            return unanswered, None, None, None
        if findings.is_optimal:
            return Status.OPTIMAL, best.cost, best.cost, best.cost
        if findings.meets(0):
            return Status.BOUNDED, best.cost, min(bound.second, best.cost), best.cost
        return Status.FEASIBLE, best.cost, None, None

    # Everything else is one number, which the engine minimises.
    scale = 1.0 if problem.objective == "goal" else -1.0
    if aim is Aim.CHANCE and problem.objective == "reward":
        scale *= float(problem.goal_reward)
    limit = scale * bound.first + 0.0 if math.isfinite(bound.first) else None
    if best is None or not (findings.is_optimal or best.cost is not None or aim is Aim.TOTAL):
        return (unanswered, None, limit, None) if scale > 0 else (unanswered, None, None, limit)
    value = scale * best.score.first + 0.0
    if findings.is_optimal:
        return Status.OPTIMAL, value, value, value
    status = Status.FEASIBLE if limit is None else Status.BOUNDED
    return (status, value, limit, value) if scale > 0 else (status, value, value, limit)


def _reason(status: Status, findings: Findings) -> str | None:
    if status is Status.UNSOLVABLE:
        return "no run can reach the goal" + " within the horizon" * bool(findings.objective.horizon)
    return str(findings.limit) if findings.limit and status is not Status.OPTIMAL else None
