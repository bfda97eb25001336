"""Where a task's costs do not count as its author may think."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..planners.classical.task import bracketed
from .formulas import Literal, all_of, bind, names_of
from .reachability import Reachability
from .task import Action, Effect, Increase, Task

METRIC = "(:metric minimize (total-cost))"


def metric_warning(actions: Sequence[Action], has_metric: bool) -> str | None:
    """For the actions as they were written."""
    costs = [[e for e in action.effects if isinstance(e.change, Increase)] for action in actions]
    if has_metric and actions and not any(costs):
        return "the metric is total-cost, but no action increases it, so every plan costs 0"
    if not has_metric and any(costs) and any(c != [Effect(Increase(Fraction(1)))] for c in costs):
        return f"the costs are ignored without a metric, so every action counts 1: add {METRIC}"
    return None


def missing_value_warnings(task: Task) -> Iterator[str]:
    """One for each action with steps that could be taken, if only their cost had a value."""
    if not task.functions:
        return
    reachability = Reachability(task, (Literal(f"valued {name}", tuple(rest)) for name, *rest in task.values))
    for action in task.actions:
        missing = []
        for effect in action.effects:
            if isinstance(effect.change, Increase) and isinstance(term := effect.change.amount, tuple):
                unvalued = all_of(effect.condition, Literal(f"valued {term[0]}", term[1:], False))
                variables = tuple(pair for pair in action.parameters + effect.variables if pair[0] in term)
                for row in (
                    reachability.instances(action, effect._replace(condition=unvalued), variables) or ()
                ):
                    missing.append(bind(term, dict(zip(names_of(variables), row, strict=True))))
        if missing:
            # A missing way from a place to itself is the least telling example.
            example = bracketed(max(missing, key=lambda term: len(set(term))))
            more = f" and {len(missing) - 1:,} more have" if len(missing) > 1 else " has"
            yield f"{example}{more} no value, so the steps of {action.name} with such a cost are dropped"
