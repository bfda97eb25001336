"""The choice of courses as a classical task: the cheapest set that meets the requirements.

One action takes a course until it is passed, at the credits that this is expected to take, and others count
it for a requirement. A cursor visits the stages in turn, so that the search meets each set of courses in one
order only. This module says what each action means; templates/degree/ says it in PDDL.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from ...files.rendering import identifiers, render
from ...pddl.names import Names
from ...planners.classical.task import MAX_PATH_COST, PddlTask, bracketed, step_words
from ..counting import Count, Way
from ..requisites import AnyOf, Requisite, all_of, conjuncts, in_words
from ..task import Bundle, Group, Task
from .route import Closing, Counting, Taking, route

_FINEST_SCALE = 10**5
_WORDS = (
    "current passed met chosen uncounted allowed shows raises at-least course stage need group tally count"
)


@dataclass(eq=False)
class Meter:
    """A number that rises from 0: a requirement's tally, the credits passed, or the courses shared."""

    name: str
    top: int
    overflows: bool = True  # else it cannot be raised beyond its top
    amounts: set[int] = field(default_factory=set)

    def rise(self, amount: int) -> tuple["Meter", int]:
        self.amounts.add(amount := min(amount, self.top) if self.overflows else amount)
        return self, amount


@dataclass(frozen=True)
class Action:
    name: str
    at: int  # the stage
    to: int | None = None  # where it moves the cursor
    remark: str = ""
    passed: tuple[str, ...] = ()  # courses that it needs
    met: tuple[str, ...] = ()  # needs with alternatives, that it needs
    takes: tuple[str, ...] = ()
    cost: int = 0
    standing: int = 0  # what the meter of credits must show
    meets: str | None = None  # a need with alternatives
    serves: tuple[str, ...] = ()  # the courses that have that need
    choice: tuple[Group, int] | None = None  # it fills the next place of an elective group
    counts: str | None = None  # an elective that it counts at graduation
    way: Way | None = None  # in which it counts a course
    rises: tuple[tuple[Meter, int], ...] = ()
    closes: tuple[Meter, int | None] | None = None  # what the meter must show; None is anything
    succeeds: bool = False  # the requirement that it closes is met


class Encoding:
    def __init__(self, task: Task) -> None:
        self.task, self.route, counting, groups = task, route(task), task.counting, len(task.degree.choose)
        # No path takes a course more often than it has bundles.
        dearest = sum(task.cost_of(bundle.keys) + 1 for bundles in task.bundles for bundle in bundles)
        self.scale = min(_FINEST_SCALE, 10 ** math.floor(math.log10(MAX_PATH_COST / 2 / (dearest + 1))))
        self.groups = [group for group in task.groups if group.tally < groups]
        self.stages = [f"stage_{number}" for number in range(1, len(self.route) + 1)] + ["graduation"]
        tops = {number: counting.top(number) for number in range(groups, len(counting.tallies))}
        standing = max(task.standing.values(), default=0)
        highest = [*(group.choose for group in self.groups), *tops.values(), *[standing] * bool(standing)]
        highest += [max(1, counting.most_shared)] * (not counting.is_plain)
        self.counts = [f"n_{number}" for number in range(max(highest, default=-1) + 1)]
        self._names = Names((*self.stages, *self.counts, *_WORDS.split()))
        had = [stage.key for stage in self.route if isinstance(stage, Counting)]
        self.course = {
            key: self._name(task.degree.labels[key]) for key in dict.fromkeys((*task.courses, *had))
        }
        self.group = {group.name: self._name(f"group {group.name}") for group in self.groups}
        self._tally = {
            n: Meter(self._name(counting.tallies[n].requirement.name), top) for n, top in tops.items()
        }
        self.credits = Meter(self._name("credits passed"), standing)
        self._shared = Meter(self._name("courses shared"), counting.most_shared, overflows=False)
        self.needs: list[str] = []
        self.uncounted: list[tuple[str, Group]] = []
        self._groups_of: dict[str, list[Group]] = defaultdict(list)
        for group in self.groups:
            for key in group.members:
                self._groups_of[key].append(group)
        actions = [action for place in range(len(self.route)) for action in self._actions_at(place)]
        actions += (action for pair in self.uncounted for action in self._counting_late(*pair))
        self.actions = {
            a.name: a for a in (replace(action, name=self._name(action.name)) for action in actions)
        }
        self.meters = [*self._tally.values(), *(m for m in (self.credits, self._shared) if m.amounts)]
        # Those that could otherwise be taken after a course that excludes them, or twice for their credits.
        twice = (key for s in self.route if isinstance(s, Taking) and len(s.bundles) > 1 for key in s.keys)
        self.guarded = dict.fromkeys(
            (*(k for k, c in task.courses.items() if c.excludes), *(twice if standing else ()))
        )

    def _name(self, text: str) -> str:
        """unified-planning wants objects, actions and predicates to differ too."""
        return self._names.fresh(identifiers([text])[text])

    def _actions_at(self, place: int) -> Iterator[Action]:
        stage = self.route[place]
        if isinstance(stage, Taking):
            return self._taking(place, stage)
        return self._counting(place, stage) if isinstance(stage, Counting) else self._closing(place, stage)

    def _taking(self, place: int, stage: Taking) -> Iterator[Action]:
        task, keys, single = self.task, stage.keys, len(stage.bundles) == 1
        # Counting an elective as it is taken shows the heuristic that each place in a group has its price.
        at_once = self._groups_of[keys[0]][:1] if len(keys) == 1 else []
        self.uncounted += [
            (key, group) for key in keys for group in self._groups_of[key] if group not in at_once
        ]
        for bundle in sorted(stage.bundles, key=lambda bundle: -len(bundle.keys)):  # as `plan_for` tries them
            ways: list[Action] = []
            take = Action(
                "take " + " with ".join(self.course[key] for key in bundle.keys),
                place,
                place + 1 if single else None,
                takes=bundle.keys,
                cost=sum(round(task.courses[key].expected_credits * self.scale) for key in bundle.keys),
                standing=max(task.standing[key] for key in bundle.keys),
                rises=(self.credits.rise(task.size_of(bundle.keys)),) if task.late else (),
            )
            take = self._needing(take, all_of([bundle.before, bundle.beside]), bundle, ways)
            yield from (*ways, *(action for group in at_once for action in _for_group(take, group)), take)
        if not single:
            yield Action(f"leave {self.course[keys[0]]}", place, place + 1)
        elif not task.to_attempt >= {*keys}:
            yield Action(f"skip {self.course[keys[0]]}", place, place + 1 + stage.countings)

    def _needing(self, action: Action, requisite: Requisite, bundle: Bundle, ways: list[Action]) -> Action:
        """An "or" becomes a need of its own, and `ways` gets an action for each way to meet it."""
        parts, met = conjuncts(requisite), []
        for part in (part for part in parts if isinstance(part, AnyOf)):
            met.append(need := self._name(f"need of {self.course[bundle.keys[0]]}"))
            self.needs.append(need)
            for way in part.parts:
                words = in_words(way, self.task.degree.labels.__getitem__)
                meet = Action(f"meet {need}", action.at, remark=f"by {words}", meets=need, serves=bundle.keys)
                ways.append(self._needing(meet, way, bundle, ways))
        return replace(action, passed=tuple(part for part in parts if isinstance(part, str)), met=(*met,))

    def _counting_late(self, key: str, group: Group) -> Iterator[Action]:
        name, remark = f"count {self.course[key]}", f"for {group.name}"
        return _for_group(Action(name, len(self.route), remark=remark, passed=(key,), counts=key), group)

    def _counting(self, place: int, stage: Counting) -> Iterator[Action]:
        course, passed = self.course[stage.key], () if stage.is_had else (stage.key,)
        for way in stage.choice:
            name = f"count {course[:28]} for " + " and ".join(self._tally[n].name for n in way.places)
            rises = [self._tally[number].rise(gain) for number, gain in way.gains]
            rises += [self._shared.rise(1)] if way.is_shared else []
            yield Action(name, place, place + 1, passed=passed, way=way, rises=(*rises,))
        if passed or not any(way.is_safe for way in stage.choice):
            yield Action(f"pass over {course}", place, place + 1)

    def _closing(self, place: int, stage: Closing) -> Iterator[Action]:
        meter, tally = self._tally[stage.tally], self.task.counting.tallies[stage.tally]
        parent = self.task.counting.raised_by(stage.tally)
        yield Action(
            f"meet {meter.name}",
            place,
            place + 1,
            f"{tally.requirement.name}: {tally.requirement.asks_for}",
            rises=() if parent is None else (self._tally[parent].rise(1),),
            closes=(meter, tally.need or None),
            succeeds=True,
        )
        if not tally.is_certain:
            yield Action(f"forgo {meter.name}", place, place + 1, closes=(meter, 0 if tally.feeds else None))

    def render(self) -> PddlTask:
        return PddlTask(*(render(f"degree/{part}.pddl.j2", encoding=self) for part in ("domain", "problem")))

    def courses_in(self, plan: Sequence[str]) -> list[str]:
        """The courses that a valid plan takes."""
        return list(dict.fromkeys(key for step in plan for key in self.actions[step_words(step)[0]].takes))

    def cost_of(self, plan: Sequence[str]) -> int:
        return sum(self.actions[step_words(step)[0]].cost for step in plan)

    def plan_for(self, courses: Collection[str], count: Count) -> tuple[str, ...]:
        """A plan that takes these courses, which must graduate when they are counted so."""
        by_stage = defaultdict(list)
        for action in self.actions.values():
            by_stage[action.at].append(action)
        walk, plan = _Walk(self, set(courses), count), []
        while options := [action for action in by_stage[walk.place] if walk.is_useful(action)]:
            plan.append(walk.take(min(options, key=walk.reluctance)))
        return tuple(plan)


def _for_group(action: Action, group: Group) -> Iterator[Action]:
    for number in range(group.choose):
        yield replace(action, name=f"{action.name} as choice {number + 1}", choice=(group, number))


class _Walk:
    """The state of a plan that is being written down."""

    def __init__(self, encoding: Encoding, left: set[str], count: Count) -> None:
        self.encoding, self.left, self.count, self.place = encoding, left, count, 0
        self.passed, self.met, self.counted = set[str](), set[str | None](), set[tuple[str | None, str]]()
        self.chosen, self.shown = Counter[str](), Counter[Meter]()

    def is_useful(self, action: Action) -> bool:
        if action.choice:
            group, number = action.choice
            if self.chosen[group.name] != number or (action.counts, group.name) in self.counted:
                return False
        return (
            self.passed.issuperset(action.passed)
            and self.met.issuperset(action.met)
            and self.left.issuperset((*action.takes, *action.serves))
            and action.meets not in self.met
            and action.standing <= self.shown[self.encoding.credits]
        )

    def reluctance(self, action: Action) -> int:
        """Of the useful actions of a stage, the first with the least is taken."""
        stage = self.encoding.route[action.at : action.at + 1]
        if stage and isinstance(stage[0], Closing):
            return action.succeeds != (stage[0].tally in self.count.met)
        if stage and isinstance(stage[0], Counting):
            if action.way is None:
                return 1
            return (
                0 if action.way in self.count.ways.get(stage[0].key, ()) else 2 if action.way.is_safe else 3
            )
        return 0

    def take(self, action: Action) -> str:
        self.place = self.place if action.to is None else action.to
        self.left.difference_update(action.takes)
        self.passed.update(action.takes)
        self.met |= {action.meets} - {None}
        if action.choice:
            self.chosen[action.choice[0].name] += 1
            self.counted |= {(action.counts, action.choice[0].name)} if action.counts else set()
        numbers = [self.shown[action.closes[0]]] if action.closes and action.closes[1] is None else []
        for meter, amount in action.rises:
            numbers.append(self.shown[meter])
            self.shown[meter] = min(self.shown[meter] + amount, meter.top)
            numbers.append(self.shown[meter])
        return bracketed([action.name, *(self.encoding.counts[number] for number in numbers)])
