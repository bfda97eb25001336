"""Makes every precondition and the goal a conjunction of literals, and keeps actions lifted while it can."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from ...planners.runtime.budget import Budget
from ..formulas import FALSE, TRUE, all_of, conjuncts, literals, plain_and_complex
from ..names import Names
from ..task import Action, Task, TooLargeError
from .cases import MustSplit, open_conditions, split_into_cases
from .disjunctions import Stages, count_terms, one_action_per_term
from .limits import MAX_ACTIONS, MAX_INSTANCES, MAX_LITERALS, MAX_VARIANTS
from .statics import Statics


def _size(action: Action) -> int:
    return len(conjuncts(action.precondition)) + len(action.effects)


class Flattening:
    """For a task with no `forall` in its conditions. Effects that `must_split` names lose theirs."""

    def __init__(
        self, task: Task, statics: Statics, must_split: MustSplit, budget: Budget, room: int = MAX_LITERALS
    ) -> None:
        self._room = room
        self._task, self._statics, self._must_split, self._budget = task, statics, must_split, budget
        self._names = Names.beside(task)
        self._stages = Stages(self._names)

    def flattened(self) -> Task:
        task, stages = self._task, self._stages
        actions = self._all_variants()
        goal = task.goal
        plain, others = plain_and_complex(goal)
        if others or goal == TRUE:  # LM-cut refuses an empty goal too
            # The token never returns, so no action can undo what the checks found.
            reached = stages.new_stage(self._names.fresh("goal-reached"), ())
            actions += stages.checks("reach-goal", all_of(*others), (), stages.idle, reached)
            goal = all_of(*plain, reached)
        task = replace(task, actions=self._named_apart(actions), goal=goal)
        return self._with_token(task) if stages.predicates else task

    def has_few_cases(self, action: Action) -> bool:
        """Whether splitting the action keeps it small. It uses up names, so flatten with another object."""
        if not open_conditions(action, self._must_split):
            return True
        try:
            sizes = accumulate(map(_size, self._variants(action, 1, MAX_VARIANTS)))
            most = max(MAX_INSTANCES, MAX_VARIANTS)
            return all(count <= most and size <= self._room for count, size in enumerate(sizes, 1))
        except TooLargeError:
            return False

    def _all_variants(self) -> list[Action]:
        actions: list[Action] = []
        size = 0
        for action in self._task.actions:
            for variant in self._variants(action, 1, MAX_ACTIONS):
                actions.append(variant)
                size += _size(variant)
                if len(actions) > MAX_ACTIONS or size > self._room:
                    limits = f"{MAX_ACTIONS:,} actions and {self._room:,} literals"
                    raise self._task.too_large(f"expected a result of at most {limits}, found more", action)
        return actions

    def _variants(self, action: Action, instances: int, most_cases: int) -> Iterator[Action]:
        if action.precondition == FALSE:
            return
        if action.is_flat:
            yield action
            return
        cases = split_into_cases(action, self._must_split, MAX_VARIANTS, self._budget)
        small = cases is not None and sum(count_terms(case.precondition) for case in cases) <= MAX_VARIANTS
        if not small and (parameter := self._parameter_worth_fixing(action)):
            objects = self._task.members[dict(action.parameters)[parameter]]
            instances *= len(objects)
            if instances <= MAX_INSTANCES:
                for item in objects:
                    fixed = self._statics.instance(action, parameter, item)
                    yield from self._variants(
                        replace(fixed, name=f"{action.name}-{item}"), instances, most_cases
                    )
                return
        for case in self._all_cases(action, most_cases) if cases is None else cases:
            lifted = count_terms(case.precondition) <= MAX_VARIANTS
            yield from one_action_per_term(case) if lifted else self._stages.staged(case)

    def _all_cases(self, action: Action, most: int) -> list[Action]:
        cases = split_into_cases(action, self._must_split, most, self._budget)
        if cases is None:
            limits = f"{most:,} cases and {MAX_LITERALS:,} literals"
            message = f"expected conditional effects that split into at most {limits}, found more"
            raise self._task.too_large(message, action)
        return cases

    def _parameter_worth_fixing(self, action: Action) -> str | None:
        """Fixing a parameter decides static literals, which helps in the parts that multiply."""
        parts = [*plain_and_complex(action.precondition)[1], *open_conditions(action, self._must_split)]
        return self._statics.most_constrained(action, parts)

    def _named_apart(self, actions: list[Action]) -> tuple[Action, ...]:
        """An action that stayed whole keeps its name."""
        originals = {(action.name, action.origin) for action in self._task.actions}
        uses = Counter(action.name for action in actions)

        def own_name(action: Action) -> str:
            if uses[action.name] > 1:
                return self._names.numbered(action.name)
            return (
                action.name if (action.name, action.origin) in originals else self._names.fresh(action.name)
            )

        return tuple(replace(action, name=own_name(action)) for action in actions)

    def _with_token(self, task: Task) -> Task:
        """Auxiliary actions are free, so even a task of unit costs now needs a metric."""
        idle, stages = self._stages.idle, self._stages.predicates
        actions = [
            action
            if any(literal.predicate in stages for literal in literals(action.precondition))
            else replace(action, precondition=all_of(idle, action.precondition))
            for action in task.actions
        ]
        predicates = {**task.predicates, idle.predicate: (), **stages}
        return replace(
            task, predicates=predicates, actions=tuple(actions), init=(*task.init, idle), has_metric=True
        )
