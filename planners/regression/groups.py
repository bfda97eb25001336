"""Merges variables that move together, and drops the values that they cannot take.

Of the 3^6 ways to fill six stacked cells, 127 can occur. As one variable they need 7 bits instead of 12, and
no engine spends time on the rest.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from .automaton import Automaton, Condition, Position, Transition, Value, allowed

MAX_MERGED_VALUES = 512

Joint = tuple[Value, ...]
Step = dict[int, int]  # what a transition does to a group: a value's number before, and after
_Part = tuple[tuple[tuple[int, frozenset[Value]], ...], tuple[tuple[int, Value], ...]]  # pre and post


@dataclass(frozen=True)
class Group:
    variables: tuple[str, ...]
    values: tuple[Joint, ...]  # all that the variables can take together

    @cached_property
    def number(self) -> dict[Joint, int]:
        return {joint: number for number, joint in enumerate(self.values)}

    def mask(self, condition: Condition) -> int:
        """A bit for each value that meets the condition, as far as it concerns this group."""
        mask = (1 << len(self.values)) - 1
        for name in self.variables:
            if name in condition:
                mask &= sum(self._masks[name, value] for value in set(allowed(condition[name])))
        return mask

    @cached_property
    def _masks(self) -> dict[tuple[str, Value], int]:
        masks: dict[tuple[str, Value], int] = defaultdict(int)
        for number, joint in enumerate(self.values):
            for name, value in zip(self.variables, joint, strict=True):
                masks[name, value] |= 1 << number
        return masks


def find_groups(automaton: Automaton, root: Position) -> Iterator[tuple[Group, dict[int, Step]]]:
    """Each group, with the steps of the transitions that mention it, by transition number."""
    values = dict(zip(automaton.variables, root.values, strict=True))
    mentions: dict[str, dict[int, Transition]] = {name: {} for name in values}
    for number, transition in enumerate(automaton.transitions):
        for name in (*transition.pre, *transition.post):
            mentions[name][number] = transition

    def explore(names: tuple[str, ...]) -> tuple[Group, dict[int, Step]] | None:
        parts = {n: _part(transition, names) for name in names for n, transition in mentions[name].items()}
        return _explore(automaton.variables, names, tuple(values[name] for name in names), parts)

    for linked in _linked_variables(automaton):
        # One group of everything would be plain enumeration.
        merged = explore(linked) if len(linked) < len(values) else None
        yield from [merged] if merged else filter(None, (explore((name,)) for name in linked))
    if not values:
        yield Group((), ((),)), {}


def _linked_variables(automaton: Automaton) -> Iterator[tuple[str, ...]]:
    """The parts of the graph in which a transition joins its variables, in the order of declaration."""
    linked = {name: frozenset([name]) for name in automaton.variables}
    for transition in automaton.transitions:
        if len(parts := {linked[name] for name in (*transition.pre, *transition.post)}) > 1:
            joined = frozenset[str]().union(*parts)
            linked.update(dict.fromkeys(joined, joined))
    for part in dict.fromkeys(linked.values()):
        yield tuple(name for name in automaton.variables if name in part)


def _part(transition: Transition, names: tuple[str, ...]) -> _Part:
    pre, post = transition.pre, transition.post
    return (
        tuple((index, frozenset(allowed(pre[name]))) for index, name in enumerate(names) if name in pre),
        tuple((index, post[name]) for index, name in enumerate(names) if name in post),
    )


def _explore(
    domains: Mapping[str, Sequence[Value]], names: tuple[str, ...], first: Joint, parts: dict[int, _Part]
) -> tuple[Group, dict[int, Step]] | None:
    """Follows the transitions on these variables alone. None if merging them gives too many values."""
    arcs: dict[_Part, dict[Joint, Joint]] = {part: {} for part in parts.values()}
    by_first_test: dict[tuple[int, Value] | None, list[_Part]] = defaultdict(list)
    for part in arcs:
        first_tests = [(index, value) for index, values in part[0][:1] for value in values]
        for key in first_tests or (None,):
            by_first_test[key].append(part)
    depth, queue = {first: 0}, [first]
    for joint in queue:
        if len(names) > 1 and len(queue) > MAX_MERGED_VALUES:
            return None
        for pre, post in (part for key in (None, *enumerate(joint)) for part in by_first_test[key]):
            if all(joint[index] in values for index, values in pre):
                after = arcs[pre, post][joint] = tuple((dict(enumerate(joint)) | dict(post)).values())
                if after not in depth:
                    depth[after] = depth[joint] + 1
                    queue.append(after)

    def rank(joint: Joint) -> list[int]:
        """By depth, a stack's number has one bit for each item on it, which keeps diagrams small."""
        declared = [domains[name].index(value) for name, value in zip(names, joint, strict=True)]
        return [depth[joint], *reversed(declared)] if len(names) > 1 else declared

    group = Group(names, tuple(sorted(queue, key=rank)))
    steps = {part: {group.number[a]: group.number[b] for a, b in arcs[part].items()} for part in arcs}
    return group, {number: steps[part] for number, part in parts.items()}
