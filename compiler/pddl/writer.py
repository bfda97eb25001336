"""From a Task to PDDL text."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from ..files.rendering import render
from ..planners.classical.task import PddlTask
from .formulas import EQUALS, TRUE, Formula, Junction, Literal, Quantified, conjuncts, literals, subformulas
from .task import Task


def write_task(task: Task, notes: Sequence[str] = ()) -> PddlTask:
    """For a task that has been through `compile_task`. The notes head the problem file as comments."""
    in_domain = task.constants | set(_terms_in_domain(task))
    context = {"task": task, "conjuncts": conjuncts, "always": TRUE}
    return PddlTask(
        render(
            "pddl/domain.pddl.j2",
            requirements=_requirements(task),
            constants=_by_type(task, (name for name in task.objects if name in in_domain)),
            **context,
        ),
        render(
            "pddl/problem.pddl.j2",
            notes=notes,
            objects=_by_type(task, (name for name in task.objects if name not in in_domain)),
            **context,
        ),
    )


def _conditions(task: Task) -> Iterator[Formula]:
    yield from (axiom.body for axiom in task.axioms)
    for action in task.actions:
        yield action.precondition
        yield from (effect.condition for effect in action.effects)


def _terms_in_domain(task: Task) -> Iterator[str]:
    for condition in _conditions(task):
        for literal in literals(condition):
            yield from literal.arguments
    for action in task.actions:
        for change in action.changes:
            yield from change.arguments
        for amount in action.amounts:
            yield from () if isinstance(amount, Fraction) else amount[1:]


def _by_type(task: Task, names: Iterable[str]) -> dict[str, list[str]]:
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(task.objects[name], []).append(name)
    return groups


def _requirements(task: Task) -> list[str]:
    parts = [part for condition in (task.goal, *_conditions(task)) for part in subformulas(condition)]
    used = {
        "strips": True,
        "typing": bool(task.types),
        "negative-preconditions": any(isinstance(part, Literal) and not part.positive for part in parts),
        "disjunctive-preconditions": any(
            isinstance(part, Junction) and not part.conjunctive for part in parts
        ),
        "equality": any(isinstance(part, Literal) and part.predicate == EQUALS for part in parts),
        "quantified-preconditions": any(isinstance(part, Quantified) for part in parts),
        "conditional-effects": any(
            e.variables or e.condition != TRUE for a in task.actions for e in a.effects
        ),
        "derived-predicates": bool(task.axioms),
        "action-costs": task.has_metric,
    }
    return [name for name, is_used in used.items() if is_used]
