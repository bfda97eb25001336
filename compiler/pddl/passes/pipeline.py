"""The passes in order, from a task as read to the form that a planner needs."""

from dataclasses import replace
from enum import IntEnum

from ...planners.budget import Budget
from ..formulas import FALSE, TRUE, plain_and_complex
from ..names import with_portable_names
from ..task import Action, Effect, Increase, Task
from .costs import with_plain_costs, without_costs
from .flattening import Flattening
from .grounding import with_static_parameters_fixed
from .negations import Complements
from .quantifiers import Expansion
from .statics import Statics


class Form(IntEnum):
    """Each form is a special case of those before it."""

    ADL = 0  # only names and costs are made portable
    NO_AXIOMS = 1  # no `forall`, and a plain goal: Fast Downward needs no axioms, so h^max is admissible
    FLAT = 2  # no conditional effects either, as LM-cut demands
    STRIPS = 3  # no negation or equality either
    NO_COSTS = 4  # plans stay valid, but every action counts 1
    STATICS_FIXED = 5  # partly ground, for pyperplan


def compile_task(task: Task, form: Form, budget: Budget | None = None) -> Task:
    task = with_portable_names(task)
    if form is Form.ADL and not _trips_planners(task):
        return with_plain_costs(task)
    budget = budget or Budget()

    def must_split(effect: Effect) -> bool:
        return form >= Form.FLAT or isinstance(effect.change, Increase)

    task = _expanded(task, budget)
    if form < Form.STRIPS:
        return with_plain_costs(Flattening(task, Statics(task), must_split, budget).flattened())
    complements = Complements(task, Statics(task), budget)
    task = complements.kept_in_step()
    task = Flattening(task, Statics(task), must_split, budget).flattened()
    task = with_plain_costs(complements.put_in_conditions(task))
    if form >= Form.NO_COSTS:
        task = without_costs(task)
    return with_static_parameters_fixed(task, budget) if form is Form.STATICS_FIXED else task


def _expanded(task: Task, budget: Budget) -> Task:
    expansion = Expansion(task, Statics(task), budget)
    goal = task.goal
    if plain_and_complex(goal)[1]:
        goal = expansion.action(Action("goal", (), goal, ())).precondition
    actions = [action if action.is_flat else expansion.action(action) for action in task.actions]
    return replace(task, actions=tuple(actions), goal=goal)


def _trips_planners(task: Task) -> bool:
    """Whether a cost has a condition or a `forall`, or a condition is constant."""
    return task.goal in (TRUE, FALSE) or any(
        action.precondition == FALSE
        or any(
            isinstance(e.change, Increase) and (e.variables or e.condition != TRUE) for e in action.effects
        )
        for action in task.actions
    )
