"""Each outcome of an action becomes a classical action, which pays for the tries that change nothing.

If a try changes nothing with chance q, the state stays, so a policy tries again: 1 / (1 - q) times on
average, whichever outcome ends the wait. So no run of a policy is cheaper, on average, than the plan that
picks the same outcomes. Only what can be seen without a state counts towards q. That can make q too small,
which keeps the bound.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..pddl.facts import Facts
from ..pddl.formulas import (
    TRUE,
    Formula,
    Literal,
    Quantified,
    Variables,
    Words,
    all_of,
    bind,
    conjuncts,
    names_of,
    subformulas,
    terms_in,
)
from ..pddl.names import Names
from ..pddl.passes.cases import split_into_cases
from ..pddl.task import Action, Effect, Increase, Outcome, Task
from ..planners.runtime.budget import Budget

MAX_OUTCOMES = 32  # of several draws together; beyond that they are chosen one after another
_MAX_CASES = 256  # of an action's conditions, which are told apart where q depends on them
_MAX_POWER = 64  # more draws under a `forall` hardly ever all change nothing

Effects = tuple[Effect, ...]


@dataclass(frozen=True)
class Variant:
    """One outcome of a user's action. With too many outcomes it is the whole action, draws and all."""

    action: Action
    idle: Fraction  # the chance that a try changes nothing
    chance: Fraction | None = None  # of this outcome

    @property
    def is_sure(self) -> bool:
        """Whether the action has this outcome, or changes nothing."""
        return self.chance == 1 - self.idle


class Determiniser:
    """Collects the cost functions that its variants need."""

    def __init__(self, task: Task, budget: Budget) -> None:
        self._task, self._budget, self._names = task, budget, Names.beside(task)
        self._facts = Facts(task, task.init)
        self._multiples: dict[tuple[str, Fraction], str] = {}
        self.functions, self.values = dict(task.functions), dict(task.values)

    def variants(self, action: Action) -> Iterator[Variant]:
        for whole in (
            split_into_cases(_needing_its_conditions(action), lambda _: False, 1, self._budget) or ()
        ):
            whole = self._with_single_draws_plain(whole)
            found = self._variants(whole)
            if (cases := self._cases(whole)) and _idlest(cases) > _idlest(found):
                found = cases
            yield from found

    def _variants(self, action: Action) -> list[Variant]:
        outcomes = _outcomes(action.effects)
        if outcomes is None:
            idle = self._idle_chance(action, action.effects, ())
            if idle == 1:
                return []
            effects = [e if e.outcomes else self._times(e, 1 / (1 - idle)) for e in action.effects]
            return [Variant(replace(action, effects=tuple(effects)), idle)]
        idling = {effects: p for effects, p in outcomes.items() if _changes_nothing(action, effects)}
        idle = sum(idling.values(), Fraction(0))
        if idle == 1:
            return []
        waiting = [self._times(e, p / (1 - idle)) for effects, p in idling.items() for e in _costs(effects)]
        return [
            Variant(replace(action, effects=(*effects, *waiting)), idle, chance)
            for effects, chance in outcomes.items()
            if effects not in idling
        ]

    def _cases(self, action: Action) -> list[Variant] | None:
        """The variants for each way that its conditions can fall, if they are few."""

        def matters(effect: Effect) -> bool:
            is_simple = not any(isinstance(part, Quantified) for part in subformulas(effect.condition))
            return is_simple and not effect.variables and isinstance(effect.change, Literal)

        if not any(effect.outcomes for effect in action.effects):
            return None
        variants: list[Variant] = []
        for case in split_into_cases(action, matters, _MAX_CASES, self._budget) or ():
            variants += (more := self._variants(case))
            if len(variants) > _MAX_CASES or any(variant.chance is None for variant in more):
                return None
        return variants

    def _idle_chance(self, action: Action, effects: Sequence[Effect], outer: Words) -> Fraction:
        """At least this often, no draw changes anything."""
        if not _changes_nothing(action, [effect for effect in effects if not effect.outcomes]):
            return Fraction(0)
        chance = Fraction(1)
        for draw, inside in by_draw(effects).items():
            once = sum(
                p * self._idle_chance(action, _under(inside, draw, branch), draw.variables)
                for branch, p in enumerate(draw.chances)
            )
            times = self._task.count_bindings(variables_of(draw, inside)[len(outer) :])
            chance *= once**times if times <= _MAX_POWER or once == 1 else 0
        return chance

    def _with_single_draws_plain(self, action: Action) -> Action:
        """Under a `forall` that static facts narrow to one object, there is only one draw."""
        inside: dict[int, list[Effect]] = defaultdict(list)
        draws = {}
        for effect in action.effects:
            for outcome in effect.outcomes:
                draws[outcome.draw] = outcome
                inside[outcome.draw].append(effect)
        if not all(self._is_single(action, draws[key], effects) for key, effects in inside.items()):
            return action
        effects = [
            effect._replace(outcomes=tuple(outcome._replace(variables=()) for outcome in effect.outcomes))
            for effect in action.effects
        ]
        plain = replace(action, effects=tuple(effects))
        return plain if _outcomes(plain.effects) else action

    def _is_single(self, action: Action, draw: Outcome, effects: Sequence[Effect]) -> bool:
        if not (variables := variables_of(draw, effects)):
            return True
        guard = all_of(
            *(
                part
                for part in shared_conditions(effects, variables)
                if isinstance(part, Literal) and part.positive and part.predicate not in self._task.changing
            )
        )
        parameters = tuple(pair for pair in action.parameters if pair[0] in terms_in(guard))
        seen = set()
        for binding in self._facts.solutions(parameters + variables, guard):
            if (objects := bind(names_of(parameters), binding)) in seen:
                return False
            seen.add(objects)
        return True

    def _times(self, effect: Effect, factor: Fraction) -> Effect:
        if isinstance(effect.change, Literal) or factor == 1:
            return effect
        if isinstance(amount := effect.change.amount, Fraction):
            return effect._replace(change=Increase(amount * factor))
        function, *arguments = amount
        if (function, factor) not in self._multiples:
            name = self._multiples[function, factor] = self._names.fresh(f"expected-{function}")
            self.functions[name] = self.functions[function]
            values = self._task.values.items()
            self.values |= {(name, *term[1:]): x * factor for term, x in values if term[0] == function}
        return effect._replace(change=Increase((self._multiples[function, factor], *arguments)))


def by_draw(effects: Iterable[Effect]) -> dict[Outcome, list[Effect]]:
    """The effects inside each outermost draw, which its first branch stands for."""
    found: dict[Outcome, list[Effect]] = defaultdict(list)
    for effect in effects:
        if effect.outcomes:
            found[effect.outcomes[0]._replace(branch=0)].append(effect)
    return found


def variables_of(draw: Outcome, inside: Sequence[Effect]) -> Variables:
    return tuple(pair for pair in inside[0].variables if pair[0] in draw.variables)


def shared_conditions(effects: Sequence[Effect], known: Variables = ()) -> list[Formula]:
    """The conjuncts that all these effects have, and that need none of their variables but the known."""
    unknown = {name for effect in effects for name, _ in effect.variables} - set(names_of(known))
    return [
        part
        for part in conjuncts(effects[0].condition)
        if unknown.isdisjoint(terms_in(part)) and all(part in conjuncts(e.condition) for e in effects)
    ]


def given(effect: Effect, known: Sequence[Formula]) -> Effect:
    return effect._replace(condition=all_of(*(p for p in conjuncts(effect.condition) if p not in known)))


def _under(effects: Iterable[Effect], draw: Outcome, branch: int) -> list[Effect]:
    """What is left once the draw has fallen so."""
    left = []
    for effect in effects:
        if not effect.outcomes or effect.outcomes[0].draw != draw.draw:
            left.append(effect)
        elif effect.outcomes[0].branch == branch:
            left.append(effect._replace(outcomes=effect.outcomes[1:]))
    return left


def _needing_its_conditions(action: Action) -> Action:
    """Where a condition of every change fails, the action is of no use. Gains are no costs, and go."""
    effects = [e for e in action.effects if isinstance(e.change, Literal) or not e.change.gained]
    changes = [effect for effect in effects if isinstance(effect.change, Literal)]
    shared = shared_conditions(changes) if changes else []
    return replace(
        action,
        precondition=all_of(action.precondition, *shared),
        effects=tuple(given(effect, shared) for effect in effects),
    )


def _outcomes(effects: Effects) -> dict[Effects, Fraction] | None:
    """The chance of each list of effects, or None if there are too many."""
    drawn = {outcome for effect in effects for outcome in effect.outcomes}
    if any(outcome.variables for outcome in drawn):
        return None
    most = max([MAX_OUTCOMES, *(len(outcome.chances) for outcome in drawn)])
    found: dict[Effects, Fraction] = defaultdict(Fraction)
    pending, listed = [(Fraction(1), list(effects))], 0
    while pending:
        chance, left = pending.pop()
        if draw := next((effect.outcomes[0] for effect in left if effect.outcomes), None):
            branches = reversed(list(enumerate(draw.chances)))
            pending += [(chance * p, _under(left, draw, branch)) for branch, p in branches]
        elif (listed := listed + 1) > most:
            return None
        else:
            found[tuple(left)] += chance
    return found


def _changes_nothing(action: Action, effects: Sequence[Effect]) -> bool:
    """Each change is known to hold already, or is a delete that an add outlasts."""
    needed = conjuncts(action.precondition)
    made = {effect.change for effect in effects if effect.condition == TRUE and not effect.variables}
    return all(
        change in needed or change in conjuncts(condition) or (not change.positive and change.atom in made)
        for change, condition, *_ in effects
        if isinstance(change, Literal)
    )


def _costs(effects: Effects) -> Iterator[Effect]:
    return (effect for effect in effects if isinstance(effect.change, Increase))


def _idlest(variants: Iterable[Variant]) -> Fraction:
    return max((variant.idle for variant in variants), default=Fraction(0))
