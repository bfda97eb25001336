"""From an RDDL problem, through the exact or the approximate engine, to a Result."""

import math
from dataclasses import replace
from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import InputError, LimitError, shown
from ..planners.factored import solver
from ..rddl.grounding import Grounded
from .invariants import check_invariants
from .mistakes import mistakes_located
from .model import RddlProblem
from .policy import RddlPolicy

_SHARE_FOR_EXACT = 0.5  # of a time limit, under `auto`


def solve_problem(problem: RddlProblem, options: Options) -> Result:
    effort = _checked_effort(options)
    options.progress("grounding", 0, None)
    engine = "approximate" if options.engine == "approximate" else "general"
    found: Result = _blank_result(problem, engine)
    try:
        grounded = problem.grounded(options.budget)
        found = _with(found, state_fluents=len(grounded.task.states))
        with mistakes_located(grounded):
            found = _with(found, invariants_break=check_invariants(grounded, options.budget))
            if engine == "general":
                found = _exact(problem, grounded, options, found)
                if options.engine != "auto" or found.status not in (Status.MEMOUT, Status.TIMEOUT):
                    return found
            found = replace(found, engine="approximate")
            return _approximate(problem, grounded, options, effort, found)
    except LimitError as error:
        options.notify(f"{'too large: ' * (error.status is Status.MEMOUT)}{error}")
        return _with(replace(found, status=error.status), reason=str(error))


def _exact(problem: RddlProblem, grounded: Grounded, options: Options, found: Result) -> Result:
    budget, may_go_over = options.budget, options.engine == "auto"
    if may_go_over:
        budget = budget.capped(_SHARE_FOR_EXACT * budget.remaining())
    solution = solver.solve(grounded.task, budget, options.progress, prune=options.prune, hasty=may_go_over)
    if solution.reason:
        goes_over = may_go_over and solution.status is not Status.UNSOLVABLE
        how_far = _how_far(solution, problem.instance.horizon)
        options.notify(_going_over(solution) if goes_over else how_far)
    policy = RddlPolicy(problem, grounded, solution.policy) if solution.policy else None
    value = solution.value
    return _with(
        replace(found, status=solution.status, value=value, lower=value, upper=value, policy=policy),
        relevant_fluents=solution.variables,
        states=solution.states,
        steps_explored=solution.steps_explored,
        first_action=policy.first_action() if policy else None,
        reason=solution.reason or None,
    )


def _approximate(
    problem: RddlProblem, grounded: Grounded, options: Options, effort: float | None, found: Result
) -> Result:
    from .approximating import approximate

    choices, estimate, upper, variables = approximate(grounded.task, options, effort)
    policy, value = RddlPolicy(problem, grounded, choices), min(estimate.mean, upper)
    figures: dict[str, Any] = {
        "value": value,
        "stderr": estimate.stderr,
        "lower": value - estimate.margin,
        "upper": upper,
    }
    return _with(
        replace(found, status=Status.BOUNDED, simulated_bound="lower", policy=policy, **figures),
        relevant_fluents=variables,
        episodes=estimate.episodes,
        first_action=policy.first_action(),
        reason=None,
    )


def _checked_effort(options: Options) -> float | None:
    if (seconds := options.own.get("effort")) is None:
        return None
    if not isinstance(seconds, int | float) or not 0 < seconds < math.inf:
        raise InputError(f"expected a number of seconds above 0, found {shown(seconds)}", "--effort")
    if options.engine not in ("auto", "approximate"):
        raise InputError(f"it is for the engine approximate, and not for {options.engine}", "--effort")
    return seconds


def _blank_result(problem: RddlProblem, engine: str) -> Result:
    unknown = ("invariants_break", "state_fluents", "relevant_fluents", "first_action", "episodes", "reason")
    extras = {
        "rddl_domain": problem.domain.name,
        "domain_file": problem.domain.source.name,
        "horizon": problem.instance.horizon,
        "discount": problem.instance.discount,
        "invariants": problem.invariants,
        "states": 0,
        "steps_explored": 0,
        **dict.fromkeys(unknown),
    }
    return Result(
        instance=problem.name,
        domain="rddl",
        engine=engine,
        status=Status.TIMEOUT,
        objective="reward",
        extras=extras,
    )


def _with(result: Result, **extras: Any) -> Result:
    return replace(result, extras={**result.extras, **extras})


def _going_over(solution: solver.Solution) -> str:
    cause = solution.reason if solution.status is Status.MEMOUT else "it did not finish in half of the time"
    return f"too large to solve exactly ({cause}), so the approximate engine looks for a policy and bounds"


def _how_far(solution: solver.Solution, horizon: int) -> str:
    if solution.status is Status.UNSOLVABLE:
        return solution.reason
    cause = f"too large to solve exactly: {solution.reason}"
    reached = f"found {solution.states:,} state(s), and explored {solution.steps_explored} of {horizon} steps"
    return f"{cause if solution.status is Status.MEMOUT else solution.reason}; {reached}"
