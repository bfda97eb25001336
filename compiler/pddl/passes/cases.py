"""Splits an action with conditional effects into one action for each way that their conditions can fall."""

from collections.abc import Callable
from dataclasses import replace

from ...planners.runtime.budget import Budget
from ..formulas import FALSE, TRUE, Formula, Literal, all_of, literals, plain_and_complex, rewrite
from ..task import Action, Effect
from .limits import MAX_LITERALS

MustSplit = Callable[[Effect], bool]


def split_into_cases(
    action: Action, must_split: MustSplit, limit: int, budget: Budget
) -> list[Action] | None:
    """The leaves of a decision tree over the conditions' literals, or None if the tree is too large."""
    cases: list[Action] = []
    pending, work = [action], 0
    while pending:
        budget.check()
        case = _under_its_precondition(pending.pop())
        if case.precondition == FALSE:
            continue
        conditions = open_conditions(case, must_split)
        work += sum(1 for condition in conditions for _ in literals(condition))
        if len(cases) + len(pending) + 2 ** _count_independent(conditions) > limit or work > MAX_LITERALS:
            return None
        if conditions:
            literal = next(literals(conditions[0]))
            pending += [
                replace(case, precondition=all_of(case.precondition, s)) for s in (literal.opposite, literal)
            ]
        else:
            cases.append(case)
    return cases


def open_conditions(action: Action, must_split: MustSplit) -> list[Formula]:
    return [effect.condition for effect in action.effects if effect.condition != TRUE and must_split(effect)]


def _under_its_precondition(action: Action) -> Action:
    plain, others = plain_and_complex(action.precondition)
    known: dict[Literal, Formula] = dict.fromkeys(plain, TRUE)
    known.update((literal.opposite, FALSE) for literal in plain)

    def settled(formula: Formula) -> Formula:
        return rewrite(formula, lambda literal: known.get(literal, literal))

    effects = [effect._replace(condition=settled(effect.condition)) for effect in action.effects]
    return replace(
        action,
        precondition=all_of(*plain, *map(settled, others)),
        effects=tuple(effect for effect in effects if effect.condition != FALSE),
    )


def _count_independent(conditions: list[Formula]) -> int:
    """Conditions that share no atom each double the cases, which shows early that a split is hopeless."""
    seen: set[Literal] = set()
    count = 0
    for condition in conditions:
        atoms = {literal.atom for literal in literals(condition)}
        if seen.isdisjoint(atoms):
            seen |= atoms
            count += 1
    return count
