"""From an RDDL problem, through the factored engine, to a Result."""

from collections.abc import Iterator
from contextlib import contextmanager

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import LimitError
from ..planners.factored import solver
from ..planners.factored.errors import UndefinedError
from ..rddl.grounding import Grounded, ground
from .model import RddlProblem
from .policy import RddlPolicy
from .wording import listed

_MAX_CAUSES = 12


def solve_problem(problem: RddlProblem, options: Options) -> Result:
    options.progress("grounding", 0, None)
    policy = fluents = None
    try:
        grounded = ground(problem.domain, problem.instance, options.budget)
    except LimitError as error:
        solution = solver.stopped_by(error)
    else:
        fluents = len(grounded.task.states)
        with mistakes_located(grounded):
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
            "state_fluents": fluents,
            "relevant_fluents": solution.variables,
            "states": solution.states,
            "steps_explored": solution.steps_explored,
            "first_action": policy.first_action() if policy else None,
            "reason": solution.reason or None,
        },
    )


@contextmanager
def mistakes_located(grounded: Grounded) -> Iterator[None]:
    """The engine knows no files. This adds the fluent's line, and the state in RDDL's words."""
    try:
        yield
    except UndefinedError as error:
        domain = grounded.words.domain
        what, line = "the reward", domain.reward.line
        if error.variable is not None:
            fluent = grounded.fluents[error.variable][0]
            what, line = error.variable, domain.definitions.get(f"{fluent.name}'", fluent).line
        causes = {name: grounded.value_name(name, value) for name, value in error.where.items()}
        where = f", where {listed(causes, _MAX_CAUSES)}" if causes else ""
        raise domain.source.error(f"for {what}, {error.message}{where}", line) from None


def _how_far(solution: solver.Solution, horizon: int) -> str:
    if solution.status is Status.UNSOLVABLE:
        return solution.reason
    cause = f"too large to solve exactly: {solution.reason}"
    reached = f"found {solution.states:,} state(s), and explored {solution.steps_explored} of {horizon} steps"
    return f"{cause if solution.status is Status.MEMOUT else solution.reason}; {reached}"
