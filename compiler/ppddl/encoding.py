"""A probabilistic task as a classical one with expected costs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from ..pddl.formulas import Literal, Words, all_of, names_of
from ..pddl.names import Names
from ..pddl.task import Action, Effect, Task
from ..planners.runtime.budget import Budget
from .draw_steps import DrawSteps
from .model import PpddlProblem
from .outcomes import Determiniser, Variant
from .pruning import pruned


@dataclass(frozen=True)
class Encoding:
    task: Task  # classical, with exact costs; every action is its own origin
    variants: Mapping[str, Variant]  # what each action stands for, but for the steps that choose draws
    dropped: int  # outcomes that cannot help

    def user_steps(self, plan: Iterable[Words]) -> tuple[Words, ...]:
        origins = ((self.variants[name].action.origin, rest) for name, *rest in plan if name in self.variants)
        return tuple((origin[0], *arguments) for origin, arguments in origins if origin)

    def are_sure(self, names: Iterable[str]) -> bool:
        """Whether each of these actions succeeds or changes nothing."""
        return all(name in self.variants and self.variants[name].is_sure for name in names)


def encode(problem: PpddlProblem, prune: bool, budget: Budget) -> Encoding:
    names = Names.beside(problem.task)
    token = Literal(names.fresh("ready"))
    task = _with_start(problem, token, names) if problem.start else problem.task
    determiniser = Determiniser(task, budget)
    variants = {
        variant.action.name: variant
        for action in task.actions
        for variant in _named(list(determiniser.variants(action)), names)
    }
    task = replace(
        task,
        actions=tuple(variant.action for variant in variants.values()),
        functions=determiniser.functions,
        values=determiniser.values,
        has_metric=True,
    )
    task = pruned(task) if prune else task
    kept = {name: variants[name] for name in task.action_named}
    if any(effect.outcomes for action in task.actions for effect in action.effects):
        task = _with_draw_steps(task if problem.start else _needing(task, token, token), token)
    return Encoding(as_own_origin(task), kept, len(variants) - len(kept))


def as_own_origin(task: Task) -> Task:
    """So that plans of its further compilations come back with every action, the auxiliary ones too."""
    actions = (replace(each, origin=(each.name, *names_of(each.parameters))) for each in task.actions)
    return replace(task, actions=tuple(actions), original_objects={})


def _needing(task: Task, token: Literal, at_first: Literal) -> Task:
    actions = (replace(action, precondition=all_of(token, action.precondition)) for action in task.actions)
    return replace(
        task,
        predicates={**task.predicates, token.predicate: (), at_first.predicate: ()},
        actions=tuple(actions),
        init=(*task.init, at_first),
        goal=all_of(token, task.goal),
    )


def _with_start(problem: PpddlProblem, token: Literal, names: Names) -> Task:
    """A free first action draws the start."""
    undrawn = Literal(names.fresh("before-start"))
    task = _needing(problem.task, token, undrawn)
    start = Action(
        names.fresh("start"), (), undrawn, (Effect(undrawn.opposite), *problem.start, Effect(token))
    )
    return replace(task, actions=(start, *task.actions))


def _with_draw_steps(task: Task, token: Literal) -> Task:
    names, predicates, init = Names.beside(task), dict(task.predicates), list(task.init)
    actions: list[Action] = []
    for action in task.actions:
        if any(effect.outcomes for effect in action.effects):
            effects = tuple(effect for effect in action.effects if effect.change != token)  # the start's
            steps = DrawSteps(task, replace(action, effects=effects), token, names)
            actions += steps.actions
            predicates |= steps.predicates
            init += steps.facts
        else:
            actions.append(action)
    return replace(task, actions=tuple(actions), predicates=predicates, init=tuple(init))


def _named(variants: Sequence[Variant], names: Names) -> Iterator[Variant]:
    """An action with one variant keeps its name."""
    for variant in variants:
        action = variant.action
        name = action.name if len(variants) == 1 else names.numbered(action.name)
        yield replace(variant, action=replace(action, name=name, note=_note(variant)))


def _note(variant: Variant) -> str:
    what = variant.action.origin[0] if variant.action.origin else "the start"
    if variant.chance is None:
        note = f"{what}, whose draws are chosen one after another"
    elif variant.chance == 1:
        note = f"{what}, which is certain"
    else:
        note = f"{what}, with an outcome that has chance {_short(variant.chance)}"
    if not variant.idle:
        return note
    tries = _short(1 / (1 - variant.idle))
    return f"{note}; a try changes nothing with chance {_short(variant.idle)}, so {tries} tries are paid for"


def _short(number: Fraction) -> str:
    return str(number) if number.denominator <= 100 else f"{float(number):.6g}"
