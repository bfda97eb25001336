"""Fixes the parameters that static facts constrain, for planners that would try every combination of them."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ...planners.runtime.budget import Budget
from ..formulas import FALSE
from ..names import Names
from ..task import Action, Task
from .limits import MAX_ACTIONS
from .statics import Statics

_FEW_COMBINATIONS = 1000


def with_static_parameters_fixed(task: Task, budget: Budget) -> Task:
    """For a STRIPS task. An action stays whole if it has few combinations, or too many instances."""
    statics, names = Statics(task), Names.beside(task)

    def instances(action: Action) -> Iterator[Action]:
        budget.check()
        if action.precondition == FALSE:
            return
        if parameter := statics.most_constrained(action, [action.precondition]):
            for item in task.members[dict(action.parameters)[parameter]]:
                yield from instances(statics.instance(action, parameter, item))
        else:
            yield action

    actions: list[Action] = []
    for action in task.actions:
        if task.count_bindings(action.parameters) > _FEW_COMBINATIONS:
            found = list(islice(instances(action), MAX_ACTIONS))
            if len(actions) + len(found) < MAX_ACTIONS:
                actions += [replace(instance, name=names.numbered(action.name)) for instance in found]
                continue
        actions.append(action)
    return replace(task, actions=tuple(actions))
