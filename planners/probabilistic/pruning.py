"""Drops the facts and actions of a task that cannot help to reach its goal."""

from collections import defaultdict
from collections.abc import Iterable

from .task import Task


def needed_parts(task: Task) -> tuple[list[int], list[int]]:
    """The facts and the actions, found backwards from the goal.

    An action is needed if it can gain, or make a wanted literal true. Any other can only cost and do harm.
    The conditions of a needed action's changes are wanted both ways, since a change may be one to avoid.
    So is the goal if there are gains, since it ends them.
    """
    makers: dict[int, list[int]] = defaultdict(list)
    gainful = []
    for number, action in enumerate(task.actions):
        for change in action.changes():
            for literal in change.literals:
                makers[literal].append(number)
            if change.cost < 0:
                gainful.append(number)
    wanted: set[tuple[int, bool]] = set()
    queue: list[tuple[int, bool]] = []
    actions: set[int] = set()

    def want(literals: Iterable[int], both_ways: bool) -> None:
        for literal in literals:
            if (key := (literal, both_ways)) not in wanted:
                wanted.add(key)
                queue.append(key)

    def need(numbers: Iterable[int]) -> None:
        for number in numbers:
            if number not in actions:
                actions.add(number)
                want(task.actions[number].precondition, False)
                for change in task.actions[number].changes():
                    want(change.condition, True)

    need(gainful)
    for condition in task.goal:
        want(condition, bool(gainful))
    for literal, both_ways in queue:  # the list grows meanwhile
        if literal < 0:
            for condition in task.disjunctions[~literal]:
                want(condition, both_ways)
        else:
            need(makers[literal] + makers[literal ^ 1] if both_ways else makers[literal])
    return sorted({literal >> 1 for literal, _ in wanted if literal >= 0}), sorted(actions)
