"""The best action in a state that the user describes. Without a policy, it is solved from there."""

from collections.abc import Iterable
from dataclasses import replace

from ..core.domain import Advice
from ..core.options import Options
from ..core.result import Status
from ..errors import InputError, LimitError, expected_one_of
from ..files.source import Source
from ..pddl.formulas import Literal
from ..pddl.sexpressions import Expression, Group, read_expressions
from ..pddl.syntax import Syntax
from ..pddl.task import Task
from ..planners.numbers import whole_number
from .model import PpddlProblem
from .wording import describe_advice

_KEYS = ("status", "value", "lower", "upper", "goal_probability", "goal_probability_upper", "expected_cost")


def advise(problem: PpddlProblem, options: Options, state: str | Iterable[str] = "", step: int = 1) -> Advice:
    there = from_situation(problem, state, step)
    from .moves import followed, with_alternatives  # numba loads only now, so a mistake is told at once

    if options.policy is not None:
        return followed(options.policy, there, step)
    from .solving import solve_problem

    result = solve_problem(there, replace(options, notify=lambda _: None))
    if result.status is Status.UNSOLVABLE:
        raise InputError(f"from this state, {result.reason}", problem.name)
    if result.value is None:
        raise LimitError(f"{problem.name}: no move to advise: {result.reason}", result.status)
    keys = {"step": step, "action": result.first_action, **{key: getattr(result, key) for key in _KEYS}}
    return with_alternatives(Advice(keys, describe_advice(result)), result.policy, there, 0)


def from_situation(problem: PpddlProblem, state: str | Iterable[str], step: int) -> PpddlProblem:
    """The problem that starts there. A state that is given takes the place of an uncertain start."""
    if problem.horizon is None and step != 1:
        raise InputError("--step applies only with --horizon", problem.name)
    step = whole_number(step, "a step", 1, problem.horizon or 1)
    source = Source("--state", (state if isinstance(state, str) else " ".join(state)).replace(",", " "))
    changes = [_fact(Syntax(source), problem.task, item) for item in read_expressions(source)]
    if problem.start and not changes:
        raise InputError(
            "the start is uncertain, so give the facts that came true with --state", problem.name
        )
    false = {change.atom for change in changes if not change.positive}
    init = dict.fromkeys(
        fact for fact in (*problem.task.init, *changes) if fact.positive and fact not in false
    )
    task = replace(problem.task, init=tuple(init))
    return replace(problem, task=task, start=(), horizon=problem.horizon and problem.horizon - step + 1)


def _fact(syntax: Syntax, task: Task, found: Expression) -> Literal:
    if isinstance(found, Group) and found.head == "not":
        return _fact(syntax, task, syntax.group(found, "(not FACT)", 2)[1]).opposite
    head, rest = syntax.headed(found, "facts in brackets, such as (at a) (not (at b))")
    settable = [
        name for name in task.predicates if all(axiom.head.predicate != name for axiom in task.axioms)
    ]
    if head not in settable:
        raise InputError(expected_one_of("a predicate", str(head), settable), "--state")
    syntax.group(
        found, f"{len(task.predicates[head])} argument(s) for {head}", len(task.predicates[head]) + 1
    )
    objects = tuple(str(syntax.word(item, "an object")) for item in rest)
    for item, (_, kind) in zip(objects, task.predicates[head], strict=True):
        if item not in task.members[kind]:
            raise InputError(
                expected_one_of(f"an object of type {kind}", item, task.members[kind]), "--state"
            )
    return Literal(str(head), objects)
