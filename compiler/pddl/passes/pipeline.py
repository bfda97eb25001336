"""The passes in order, from a task as read to the form that a planner needs."""

from dataclasses import replace
from enum import IntEnum

from ...planners.runtime.budget import Budget
from ..formulas import FALSE, TRUE, Literal, has_forall, literals, plain_and_complex
from ..names import Names, with_portable_names
from ..task import Action, Effect, Increase, Task
from .cases import MustSplit
from .costs import with_plain_costs, without_costs
from .flattening import Flattening
from .grounding import with_static_parameters_fixed
from .inlining import without_axioms
from .limits import MAX_LITERALS
from .negations import Complements
from .quantifiers import Expansion
from .recursion import without_forall_in_recursion
from .sequences import with_sequences
from .statics import Statics


class Form(IntEnum):
    """Each form is a special case of those before it."""

    ADL = 0  # only names and costs are made portable
    NO_AXIOMS = 1  # no derived predicates, no `forall` in conditions, and a plain goal: h^max is admissible
    FLAT = 2  # and only static facts in the conditions of effects, as LM-cut demands
    STRIPS = 3  # no `forall`, `when`, negation or equality at all
    NO_COSTS = 4  # plans stay valid, but every action counts 1
    STATICS_FIXED = 5  # partly ground, for pyperplan


def compile_task(task: Task, form: Form, budget: Budget | None = None, room: int = MAX_LITERALS) -> Task:
    """Raises CannotCompileError, also if the result would have more literals than `room`."""
    task = with_portable_names(task if form is Form.ADL else without_axioms(task, room))
    task = without_forall_in_recursion(task)
    must_split = effects_to_split(task, form)
    if form is Form.ADL and not any(
        must_split(e) and not e.is_plain for a in task.actions for e in a.effects
    ):
        return with_plain_costs(_without_constants(task))
    budget = budget or Budget()
    task = _expanded(task, Expansion(task, must_split, budget, room))
    task = with_sequences(task, _with_many_cases(task, form, must_split, budget, room), must_split)
    if form < Form.STRIPS:
        return with_plain_costs(Flattening(task, Statics(task), must_split, budget, room).flattened())
    complements = Complements(task, Statics(task), budget)
    task = complements.kept_in_step()
    task = Flattening(task, Statics(task), must_split, budget, room).flattened()
    task = with_plain_costs(complements.put_in_conditions(task))
    if form >= Form.NO_COSTS:
        task = without_costs(task)
    return with_static_parameters_fixed(task, budget) if form is Form.STATICS_FIXED else task


def effects_to_split(task: Task, form: Form) -> MustSplit:
    """Which effects can have neither a condition nor a `forall` in this form."""

    def must_split(effect: Effect) -> bool:
        if form >= Form.STRIPS or isinstance(effect.change, Increase):
            return True
        # Fast Downward's translator decides static conditions itself.
        is_static = all(literal.predicate not in task.changing for literal in literals(effect.condition))
        return form is Form.FLAT and (not is_static or has_forall(effect.condition))

    return must_split


def _expanded(task: Task, expansion: Expansion) -> Task:
    goal = task.goal
    if plain_and_complex(goal)[1]:
        goal = expansion.action(Action("goal", (), goal, ())).precondition
    actions = [action if action.is_flat else expansion.action(action) for action in task.actions]
    return replace(task, actions=tuple(actions), goal=goal)


def _with_many_cases(task: Task, form: Form, must_split: MustSplit, budget: Budget, room: int) -> set[str]:
    statics = Statics(task)
    trial = Flattening(task, statics, must_split, budget, room)
    mirrored = Complements(task, statics, budget).mirrored if form >= Form.STRIPS else None
    # Effects on complements take quadratic time to work out, so the action is first tried without them.
    return {
        action.name
        for action in task.actions
        if not trial.has_few_cases(action) or (mirrored and not trial.has_few_cases(mirrored(action)))
    }


def _without_constants(task: Task) -> Task:
    """Planners trip over an empty `or`, and over an empty goal."""
    task = replace(task, actions=tuple(action for action in task.actions if action.precondition != FALSE))
    if task.goal not in (TRUE, FALSE):
        return task
    reached = Literal(Names.beside(task).fresh("goal-reached"))
    init = (*task.init, reached) if task.goal == TRUE else task.init
    return replace(task, predicates={**task.predicates, reached.predicate: ()}, init=init, goal=reached)
