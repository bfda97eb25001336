"""Chooses an action's draws one after another, where listing its outcomes would be exponential.

The action itself checks its precondition, pays and takes a token that every other action needs. Auxiliary
actions then choose a branch of each draw, under a `forall` for one object after another. A change that a
later step could notice waits for the last step, so conditions are read in the state before the action, and an
add outlasts a delete.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from ..pddl.formulas import FALSE, TRUE, Formula, Literal, Variables, all_of, literals, names_of, negate
from ..pddl.names import Names
from ..pddl.passes.limits import MAX_FACTS
from ..pddl.passes.sequences import Atoms
from ..pddl.task import Action, Effect, Outcome, Task
from .outcomes import given, shared_conditions, variables_of

Path = tuple[Outcome, ...]


class DrawSteps:
    """The steps of one action, with the predicates and facts that they need."""

    def __init__(self, task: Task, action: Action, token: Literal, names: Names) -> None:
        self._task, self._action, self._token, self._names = task, action, token, names
        self.predicates: dict[str, Variables] = {}
        self.facts: list[Literal] = []
        self._read = Atoms(part for effect in action.effects for part in literals(effect.condition))
        self._deleted = Atoms(change for change in action.changes if not change.positive)
        self._late = [e for e in action.effects if not e.outcomes and self._must_wait(e)]
        self._flags: dict[Path, Formula] = {(): TRUE}  # that these branches were chosen
        self.actions = list(self._steps())

    def _steps(self) -> Iterator[Action]:
        action = self._action
        draws: dict[Path, list[Effect]] = defaultdict(list)  # an outer draw comes before those inside it
        for effect in action.effects:
            for depth, outcome in enumerate(effect.outcomes):
                draws[*effect.outcomes[:depth], outcome._replace(branch=0)].append(effect)
        turns = [
            self._fact("turn", action.parameters + variables_of(path[-1], inside))
            for path, inside in draws.items()
        ]
        firsts = [self._at(turn, 0) for turn in turns]
        finishing = self._fact("drawn", action.parameters)
        now = [e for e in action.effects if not e.outcomes and not self._must_wait(e)]
        yield replace(action, effects=(Effect(self._token.opposite), Effect(firsts[0]), *now))
        for (path, inside), turn, after in zip(draws.items(), turns, [*firsts[1:], finishing], strict=True):
            if variables := variables_of(path[-1], inside):
                done = self._fact("done", action.parameters + variables)
                yield from self._choices(path, inside, turn, done)
                yield from self._moving_on(variables, done, turn, after)
            else:
                yield from self._choices(path, inside, turn, after)
        yield self._step("finish", (), finishing, self._token, "ends the action", effects=self._late)

    def _choices(
        self, path: Path, inside: Sequence[Effect], turn: Literal, after: Literal
    ) -> Iterator[Action]:
        *outer, draw = path
        variables = variables_of(draw, inside)
        shared = shared_conditions(inside, variables)
        guard = all_of(self._flags[*outer,], *shared)
        branches: dict[Outcome, list[Effect]] = defaultdict(list)
        for effect in inside:
            branches[effect.outcomes[len(outer)]].append(effect)
        for outcome, effects in branches.items():
            own = [given(e, shared)._replace(outcomes=()) for e in effects if len(e.outcomes) == len(path)]
            now = [e._replace(variables=e.variables[len(variables) :]) for e in own if not self._must_wait(e)]
            if len(now) < len(effects):
                flag = self._flags[*outer, outcome] = self._fact("chose", variables)
                now.append(Effect(flag))
                self._late += [
                    e._replace(condition=all_of(flag, e.condition)) for e in own if self._must_wait(e)
                ]
                self._late.append(Effect(flag.opposite, TRUE, variables))
            note = f"chooses a branch that has chance {draw.chances[outcome.branch]}"
            yield self._step("choose", variables, turn, after, note, guard, now)
        if (otherwise := TRUE if len(branches) < len(draw.chances) else negate(guard)) != FALSE:
            yield self._step("skip", variables, turn, after, "lets the draw do nothing", otherwise)

    def _moving_on(
        self, variables: Variables, done: Literal, turn: Literal, after: Literal
    ) -> Iterator[Action]:
        if self._task.count_bindings(variables) > MAX_FACTS:
            raise self._task.too_large(f"expected at most {MAX_FACTS:,} draws, found more", self._action)
        names = Names(name[1:] for name, _ in self._action.parameters + variables)
        following = tuple(("?" + names.fresh(f"next-{name[1:]}"), kind) for name, kind in variables)
        follows = self._fact("order", variables + following)
        order = (tuple(binding.values()) for binding in self._task.bindings(variables))
        self.facts += [Literal(follows.predicate, one + two) for one, two in pairwise(order)]
        next_turn = turn.bound(dict(zip(names_of(variables), names_of(following), strict=True)))
        yield self._step("next", variables + following, done, next_turn, "turns to the next objects", follows)
        yield self._step("last", (), self._at(done, -1), after, "all objects have had their draw")

    def _must_wait(self, effect: Effect) -> bool:
        change = effect.change
        return isinstance(change, Literal) and (
            self._read.meets(change) or (change.positive and self._deleted.meets(change))
        )

    def _at(self, stage: Literal, place: int) -> Literal:
        """The stage for the first or the last objects of its draw."""
        variables = self.predicates[stage.predicate][len(self._action.parameters) :]
        return stage.bound({name: self._task.members[kind][place] for name, kind in variables})

    def _fact(self, word: str, variables: Variables) -> Literal:
        name = self._names.numbered(f"{self._action.name}-{word}")
        self.predicates[name] = variables
        return Literal(name, names_of(variables))

    def _step(
        self,
        verb: str,
        variables: Variables,
        before: Literal,
        after: Literal,
        note: str,
        condition: Formula = TRUE,
        effects: Sequence[Effect] = (),
    ) -> Action:
        return Action(
            self._names.numbered(f"{self._action.name}-{verb}"),
            self._action.parameters + variables,
            all_of(before, condition),
            (Effect(before.opposite), Effect(after), *effects),
            note=f"auxiliary step of {self._action.name}: {note}",
        )
