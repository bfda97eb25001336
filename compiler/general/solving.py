"""From an RDDL problem, through the factored engine, to a Result."""

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import LimitError
from ..planners.factored import solver
from .invariants import check_invariants
from .mistakes import mistakes_located
from .model import RddlProblem
from .policy import RddlPolicy


def solve_problem(problem: RddlProblem, options: Options) -> Result:
    options.progress("grounding", 0, None)
    policy = fluents = breaks = None
    try:
        grounded = problem.grounded(options.budget)
    except LimitError as error:
        solution = solver.stopped_by(error)
    else:
        fluents = len(grounded.task.states)
        with mistakes_located(grounded):
            breaks = check_invariants(grounded, options.budget)
            solution = solver.solve(grounded.task, options.budget, options.progress, prune=options.prune)
        policy = RddlPolicy(problem, grounded, solution.policy) if solution.policy else None
    if solution.reason:
        options.notify(_how_far(solution, problem.instance.horizon))
    return Result(
        instance=problem.name,
        domain="rddl",
        engine="general",
        status=solution.status,
        objective="reward",
        value=solution.value,
        lower=solution.value,
        upper=solution.value,
        policy=policy,
        extras={
            "rddl_domain": problem.domain.name,
            "domain_file": problem.domain.source.name,
            "horizon": problem.instance.horizon,
            "discount": problem.instance.discount,
            "invariants": problem.invariants,
            "invariants_break": breaks,
            "state_fluents": fluents,
            "relevant_fluents": solution.variables,
            "states": solution.states,
            "steps_explored": solution.steps_explored,
            "first_action": policy.first_action() if policy else None,
            "reason": solution.reason or None,
        },
    )


def _how_far(solution: solver.Solution, horizon: int) -> str:
    if solution.status is Status.UNSOLVABLE:
        return solution.reason
    cause = f"too large to solve exactly: {solution.reason}"
    reached = f"found {solution.states:,} state(s), and explored {solution.steps_explored} of {horizon} steps"
    return f"{cause if solution.status is Status.MEMOUT else solution.reason}; {reached}"
