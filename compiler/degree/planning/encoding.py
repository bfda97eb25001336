"""The choice of courses as a classical task: the cheapest set that meets the requirements.

One action takes a course until it is passed, at the credits that this is expected to take. A cursor visits
the stages in turn, so that the search meets each set of courses in one order only.
"""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...files.rendering import identifiers, render
from ...pddl.names import Names
from ...planners.classical.task import MAX_PATH_COST, PddlTask, step_words
from ..requisites import AnyOf, Requisite, all_of, conjuncts, in_words
from ..task import Bundle, Group, Task

_FINEST_SCALE = 10**5
_PREDICATES = ("current", "passed", "met", "chosen", "uncounted", "course", "stage", "need", "group", "count")


@dataclass(frozen=True)
class Action:
    name: str
    remark: str
    needs: tuple[str, ...]
    adds: tuple[str, ...]
    deletes: tuple[str, ...] = ()
    cost: int = 0
    courses: tuple[str, ...] = ()  # that it takes
    serves: tuple[str, ...] = ()  # the courses whose requisite it meets


class Encoding:
    def __init__(self, task: Task) -> None:
        self.task = task
        # No path takes a course more often than it has bundles.
        dearest = sum(task.cost_of(bundle.keys) + 1 for bundles in task.bundles for bundle in bundles)
        self.scale = min(_FINEST_SCALE, 10 ** math.floor(math.log10(MAX_PATH_COST / 2 / (dearest + 1))))
        titles = [task.degree.labels[key] for key in task.courses]
        groups = [f"group {group.name}" for group in task.groups]
        self.stages = [f"stage_{number}" for number in range(1, len(task.stages) + 1)] + ["graduation"]
        self.counts = [
            f"n_{number}" for number in range(max((group.choose for group in task.groups), default=-1) + 1)
        ]
        self.needs: list[str] = []
        self._names = Names((*self.stages, *self.counts, *_PREDICATES))
        self.course = {key: self._new_name(title) for key, title in zip(task.courses, titles, strict=True)}
        self.group = {
            group.name: self._new_name(name) for group, name in zip(task.groups, groups, strict=True)
        }
        self._groups_of: dict[str, list[Group]] = {key: [] for key in task.courses}
        for group in task.groups:
            for key in group.members:
                self._groups_of[key].append(group)
        self._uncounted: list[tuple[str, Group]] = []
        staged = [action for stage in range(len(task.stages)) for action in self._actions_at(stage)]
        actions = [*staged, *(action for pair in self._uncounted for action in self._counting(*pair))]
        self.actions = {
            action.name: action for action in (replace(a, name=self._new_name(a.name)) for a in actions)
        }

    def _new_name(self, text: str) -> str:
        """unified-planning wants objects, actions and predicates to differ too."""
        return self._names.fresh(identifiers([text])[text])

    def _actions_at(self, stage: int) -> Iterator[Action]:
        here, onward = (f"(current {name})" for name in self.stages[stage : stage + 2])
        keys, bundles = self.task.stages[stage], self.task.bundles[stage]
        single = len(bundles) == 1
        # Counting an elective as it is taken shows the heuristic that each place in a group has its price.
        counted = self._groups_of[keys[0]][:1] if len(keys) == 1 else []
        self._uncounted += [
            (key, group) for key in keys for group in self._groups_of[key] if group not in counted
        ]
        for bundle in sorted(
            bundles, key=lambda bundle: -len(bundle.keys)
        ):  # `plan_for` tries the largest first
            ways: list[Action] = []
            needs = (here, *self._facts(all_of([bundle.before, bundle.beside]), bundle, here, ways))
            yield from ways
            take = self._taking(bundle, needs)
            take = replace(take, adds=(*take.adds, onward), deletes=(here,)) if single else take
            yield from (action for group in counted for action in self._for_group(take, group))
            yield take
        if not single or not self.task.to_attempt >= {*keys}:
            yield Action(
                f"{'skip' if single else 'leave'} {self.course[keys[0]]}", "", (here,), (onward,), (here,)
            )

    def _taking(self, bundle: Bundle, needs: tuple[str, ...]) -> Action:
        courses = [self.task.courses[key] for key in bundle.keys]
        return Action(
            "take " + " with ".join(self.course[key] for key in bundle.keys),
            ", ".join(
                f"{c.title}: {c.credits:g} credits / pass rate {c.pass_probability:g}" for c in courses
            ),
            needs,
            tuple(f"(passed {self.course[key]})" for key in bundle.keys),
            cost=sum(round(course.expected_credits * self.scale) for course in courses),
            courses=bundle.keys,
        )

    def _facts(self, requisite: Requisite, bundle: Bundle, here: str, ways: list[Action]) -> Iterator[str]:
        """An "or" becomes a fact of its own, and `ways` gets an action for each way to make it true."""
        for part in conjuncts(requisite):
            if isinstance(part, AnyOf):
                need = self._new_name(f"need of {self.course[bundle.keys[0]]}")
                self.needs.append(need)
                for way in part.parts:
                    needs = (here, *self._facts(way, bundle, here, ways))
                    words = in_words(way, self.task.degree.labels.__getitem__)
                    ways.append(
                        Action(f"meet {need}", f"by {words}", needs, (f"(met {need})",), serves=bundle.keys)
                    )
                yield f"(met {need})"
            elif isinstance(part, str):
                yield f"(passed {self.course[part]})"

    def _for_group(self, action: Action, group: Group) -> Iterator[Action]:
        for number in range(group.choose):
            before, after = self._chosen(group, number), self._chosen(group, number + 1)
            yield replace(
                action,
                name=f"{action.name} as choice {number + 1}",
                needs=(*action.needs, before),
                adds=(*action.adds, after),
                deletes=(*action.deletes, before),
            )

    def _counting(self, key: str, group: Group) -> Iterator[Action]:
        token = self._token(key, group)
        needs = ("(current graduation)", f"(passed {self.course[key]})", token)
        return self._for_group(
            Action(f"count {self.course[key]}", f"for {group.name}", needs, (), (token,)), group
        )

    def _chosen(self, group: Group, number: int) -> str:
        return f"(chosen {self.group[group.name]} {self.counts[number]})"

    def _token(self, key: str, group: Group) -> str:
        return f"(uncounted {self.course[key]} {self.group[group.name]})"

    @cached_property
    def initial(self) -> list[str]:
        tokens = (self._token(*pair) for pair in self._uncounted)
        return [
            f"(current {self.stages[0]})",
            *(self._chosen(group, 0) for group in self.task.groups),
            *tokens,
        ]

    @cached_property
    def goal(self) -> list[str]:
        passed = (f"(passed {self.course[key]})" for key in self.task.required)
        return [
            "(current graduation)",
            *passed,
            *(self._chosen(group, group.choose) for group in self.task.groups),
        ]

    def render(self) -> PddlTask:
        return PddlTask(*(render(f"degree/{part}.pddl.j2", encoding=self) for part in ("domain", "problem")))

    def courses_in(self, plan: Sequence[str]) -> list[str]:
        """The courses that a valid plan takes."""
        return list(dict.fromkeys(key for step in plan for key in self.actions[step_words(step)[0]].courses))

    def cost_of(self, plan: Sequence[str]) -> int:
        return sum(self.actions[step_words(step)[0]].cost for step in plan)

    def plan_for(self, courses: Collection[str]) -> tuple[str, ...]:
        """A plan that takes these courses, which must be enough to graduate with."""
        state, plan, left = set(self.initial), [], set(courses)
        by_stage: dict[str, list[Action]] = {}
        for action in self.actions.values():
            by_stage.setdefault(action.needs[0], []).append(action)

        def is_useful(action: Action) -> bool:
            return (
                state >= {*action.needs}
                and left >= {*action.courses, *action.serves}
                and not state >= {*action.adds}
            )

        for stage in self.stages:
            while step := next(filter(is_useful, by_stage.get(f"(current {stage})", ())), None):
                state.difference_update(step.deletes)
                state.update(step.adds)
                left.difference_update(step.courses)
                plan.append(f"({step.name})")
        return tuple(plan)
