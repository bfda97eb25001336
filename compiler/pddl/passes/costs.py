"""Action costs as planners need them: one unconditional increase an action, by a whole number."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import gcd, lcm

from ..formulas import Literal, Variables, Words, all_of, bind, names_of
from ..names import Names
from ..task import Action, Task
from .limits import MAX_FACTS


def with_plain_costs(task: Task) -> Task:
    """Sums each action's increases, none of which may have a condition, and scales fractions away."""
    task = _with_one_increase(task)
    scale = lcm(*(cost.denominator for cost in all_costs(task)))
    return recosted(task, lambda cost: cost * scale, Fraction(1, scale))


def in_lowest_terms(task: Task) -> Task:
    divisor = gcd(*map(int, all_costs(task))) or 1
    return recosted(task, lambda cost: cost / divisor, Fraction(divisor))


def all_costs(task: Task) -> list[Fraction]:
    numbers = [amount for action in task.actions for amount in action.amounts if isinstance(amount, Fraction)]
    return [*numbers, *task.values.values()]


def recosted(task: Task, new_cost: Callable[[Fraction], Fraction], unit: Fraction) -> Task:
    """For a task with one increase an action. A new cost of 1 stands for `unit` of the old."""
    actions = [
        action.costing(new_cost(amount)) if isinstance(amount := action.amounts[0], Fraction) else action
        for action in task.actions
    ]
    values = {term: new_cost(value) for term, value in task.values.items()}
    return replace(task, actions=tuple(actions), values=values, cost_unit=task.cost_unit * unit)


def without_costs(task: Task) -> Task:
    """An action whose cost has no value cannot be taken, so each function leaves a static predicate."""
    names = Names.beside(task)
    defined = {function: names.fresh(f"has-{function}") for function in task.functions}

    def guard(term: Words) -> Literal:
        return Literal(defined[term[0]], term[1:])

    def free(action: Action) -> Action:
        guards = [guard(amount) for amount in action.amounts if isinstance(amount, tuple)]
        return replace(action.costing(Fraction(1)), precondition=all_of(action.precondition, *guards))

    return replace(
        task,
        predicates={**task.predicates, **{defined[name]: types for name, types in task.functions.items()}},
        functions={},
        actions=tuple(map(free, task.actions)),
        init=(*task.init, *map(guard, task.values)),
        values={},
        has_metric=False,
        cost_unit=Fraction(1),
    )


def _with_one_increase(task: Task) -> Task:
    """Fast Downward would count only one of several. A sum with functions in it becomes a new function."""
    names = Names.beside(task)
    functions, values = dict(task.functions), dict(task.values)
    sums: dict[tuple[Fraction, tuple[Words, ...], Variables], Words] = {}
    actions = []
    for action in task.actions:
        fixed = sum((amount for amount in action.amounts if isinstance(amount, Fraction)), Fraction(0))
        terms = tuple(amount for amount in action.amounts if isinstance(amount, tuple))
        if not terms or (len(terms) == 1 and not fixed):
            actions.append(action.costing(terms[0] if terms else fixed))
            continue
        variables = tuple(pair for pair in action.parameters if any(pair[0] in term for term in terms))
        if (key := (fixed, terms, variables)) not in sums:
            if len(values) - len(task.values) + task.count_bindings(variables) > MAX_FACTS:
                raise task.too_large(f"expected at most {MAX_FACTS:,} sums of costs, found more", action)
            name = names.fresh(f"cost-of-{action.name}")
            functions[name], sums[key] = variables, (name, *names_of(variables))
            for binding in task.bindings(variables):
                ground = [bind(term, binding) for term in terms]
                if all(term in task.values for term in ground):
                    values[bind(sums[key], binding)] = fixed + sum(task.values[term] for term in ground)
        actions.append(action.costing(sums[key]))
    used = {amount[0] for action in actions for amount in action.amounts if isinstance(amount, tuple)}
    return replace(
        task,
        actions=tuple(actions),
        functions={name: signature for name, signature in functions.items() if name in used},
        values={term: value for term, value in values.items() if term[0] in used},
    )
