"""The graph of a task: states, their choices, and the chance nodes that lead to the next states.

It is built once, and each step of the horizon is one sweep over it. A chance node draws one variable, and is
shared by all states and actions that leave the same to be drawn, so successors are never listed.

Building has two stages, which share nothing that both write. The first computes the chances of each state and
action and lists what is left to be drawn, and the second looks up and adds the nodes. With several cores each
has a thread of its own, and since the work keeps its order, the graph is the same. Only keys pass between
them: handing over the chances too would cost more than a third thread gains.
"""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from functools import partial
from itertools import repeat

import numpy as np
from numpy.typing import NDArray

from ..runtime.budget import Budget
from ..runtime.machine import usable_threads
from ..runtime.threads import Threads, made_ahead
from . import graph_kernels as kernels
from . import listing_kernels as listing
from .errors import TooLargeError
from .forecast import about
from .graph_kernels import Choices, Edges, Walk
from .layout import Flags, Floats, Ints
from .listing_kernels import Computed, Outcomes, Survey
from .relevance import Matters
from .stepping import Stepper
from .tables import MAX_ENTRIES, Table, require_memory, with_room

Job = Callable[[], object]  # for the second stage

MAX_JOINT_DRAWS = 2**22
_ROWS_AT_ONCE = 2**13 + 8  # no power of two, so that the lines of an array do not compete in the cache
_ROWS_BEFORE_THREADS, _CHOICES_FOR_THREADS = 2**17, 2**19
_BYTES_AHEAD = 2**25
_DRAWS_AT_ONCE, _NODES_AT_ONCE = 2**18, 2**17
_BYTES_UNWATCHED = 2**24
_RECENT = 2**14
_BYTES_FOR_A_NODE, _BYTES_FOR_AN_EDGE, _BYTES_FOR_A_CHOICE = 56, 12, 16
_USUAL_CHOICES = 32  # of more actions than this, many may lead to the same


class Graph:
    def __init__(self, stepper: Stepper, budget: Budget, averaged: bool, max_work: float) -> None:
        """With `averaged`, a state's one choice is to take any legal action at random.

        Work is counted in nodes, and in the rows for which the task's expressions are computed.
        """
        self.rows, self._max_work = 0, max_work
        self.stepper, self._budget, self._averaged = stepper, budget, averaged
        self.options, self.lists = Table(3, budget), Table(1, budget)
        self.nodes = Table(stepper.states.width + 1, budget)
        for table, filler in ((self.options, 0), (self.lists, 0), (self.nodes, kernels.MIXTURE)):
            table.numbers(np.full((len(table.key), 1), filler))
        self.edges = Edges(np.zeros(2, np.int32), np.empty(0, np.uint32), np.empty(0))
        self.choices = Choices(
            np.zeros(2, np.int32), np.empty(0, np.uint32), np.empty(0), np.empty(0, np.uint32)
        )
        self.expanded = 0  # states, which are numbered in the order of their expansion
        self._variables = np.array(
            [
                (*stepper.fields[variable.node][:2], variable.low, variable.size, *span)
                for variable, span in zip(stepper.listed, stepper.spans, strict=True)
            ],
            listing.VARIABLE,
        )
        self._option_count, self._watched = len(stepper.lines), 0
        # With nothing to list, a row is so little work that Python's share would show.
        self._rows_at_once = _ROWS_AT_ONCE * (1 if self._option_count else 3)
        self._recent = np.full((2, _RECENT), -1)
        self._memory, self._max_successors = budget.free_memory(), 0.0
        self.most_successors = MAX_ENTRIES  # of one step, however much memory there is
        self.threads = usable_threads()

    @property
    def choice_count(self) -> int:
        return int(self.choices.starts[self.expanded])

    @property
    def edge_count(self) -> int:
        return int(self.edges.starts[len(self.nodes)])

    @property
    def size(self) -> int:
        """In bytes, roughly."""
        parts = self.edge_count * _BYTES_FOR_AN_EDGE + self.choice_count * _BYTES_FOR_A_CHOICE
        return parts + (len(self.nodes) + len(self.lists) + len(self.options)) * _BYTES_FOR_A_NODE

    def expand(self, batches: Iterable[tuple[Ints, Matters]], after_each: Job) -> None:
        """Adds the choices of the next states. Only what matters is drawn."""
        jobs = self._jobs(self.expanded, batches, after_each)
        is_shared = self.threads > 1 and self.rows >= _ROWS_BEFORE_THREADS
        ahead = 2 + _BYTES_AHEAD // (8 * self._rows_at_once * (4 + self.stepper.states.width))
        with closing(made_ahead(jobs, ahead) if is_shared else jobs) as ready:
            for job in ready:
                self.check_limits()
                job()

    def choose(self, states: slice, node_values: Floats, values: Floats, best: NDArray[np.uint32]) -> None:
        """Writes the values of these states, and their best actions if there is room."""
        discount = self.stepper.task.discount
        kernels.choose_best(states.start, states.stop, self.choices, discount, node_values, values, best)

    def pool(self) -> Threads:
        return Threads(self.threads if self.choice_count >= _CHOICES_FOR_THREADS else 1)

    def check_limits(self) -> None:
        self._budget.check()
        if self.size > self._watched + _BYTES_UNWATCHED:
            self._watched = self.size
            require_memory(2 * _BYTES_UNWATCHED, self._budget)
        if self.rows + len(self.nodes) > self._max_work:
            raise TooLargeError("it takes more work than was allowed")
        if len(self.nodes) > self.most_successors * (self.expanded + 1):
            raise TooLargeError(f"one step has over {about(self.most_successors)} partly drawn outcomes")

    def _jobs(
        self, base: int, batches: Iterable[tuple[Ints, Matters]], after_each: Job
    ) -> Generator[Job, None, None]:
        """The first state has the number `base`."""
        for states, matters in batches:
            yield from self._batch(base, states, matters.next, matters.draws)
            yield after_each
            base += states.shape[1]

    def _batch(self, base: int, states: Ints, masks: Ints, draws: Flags) -> Iterator[Job]:
        end, live = base + states.shape[1], np.flatnonzero(~self.stepper.ended(states))
        states, masks, draws = states.take(live, axis=1), masks.take(live, axis=1), draws.take(live, axis=1)
        live += base
        for first, count, owners, actions in self.stepper.legal.pairs(states):
            owners = owners + first
            choices = 1 if self._averaged else min(len(owners) / count, _USUAL_CHOICES)
            for_a_state = 3 * _BYTES_FOR_A_NODE + choices * _BYTES_FOR_A_CHOICE
            self._max_successors = min(float(self.most_successors), self._memory / for_a_state)
            rows, found = self.stepper.rows(states, owners, actions), np.empty(len(owners), np.int64)
            rewards = np.empty(len(owners))
            yield from self._outcomes(rows, owners, masks, draws, found, rewards)
            if self._averaged:
                owners, starts, counts = np.unique(owners, return_index=True, return_counts=True)
                weights, mixed = np.repeat(1 / counts, counts), np.empty(len(starts), np.int64)
                yield partial(self._mix, starts, found, weights, mixed)
                found, rewards, actions = mixed, np.add.reduceat(rewards * weights, starts), actions[starts]
            run = live[first : first + count]
            yield partial(self._add_choices, run[-1] + 1, run, live[owners], found, rewards, actions)
        none = np.empty(0, np.int64)
        yield partial(self._add_choices, end, none, none, none, np.empty(0), none)

    def _add_choices(
        self, end: int, live: Ints, owners: Ints, found: Ints, rewards: Floats, actions: Ints
    ) -> None:
        """Of all states before `end` that have none yet."""
        states = np.arange(self.expanded, end)
        # Where the episode is over, the one choice earns nothing and leads to node 0.
        if len(live) < len(states):
            ended = np.setdiff1d(states, live)
            places = np.searchsorted(owners, ended)
            found, actions = np.insert(found, places, 0), np.insert(actions, places, 0)
            owners, rewards = np.insert(owners, places, ended), np.insert(rewards, places, 0)
        starts = np.append(np.searchsorted(owners, states), len(owners))
        sizes = (self.expanded + len(states) + 1, *[self.choice_count + len(found)] * 3)
        self.choices = Choices(*map(with_room, self.choices, sizes, repeat(self._budget)))
        kernels.add_choices(self.expanded, starts, found, rewards, actions, self.choices, self._recent[0])
        self.expanded += len(states)

    def _outcomes(
        self, rows: Ints, owners: Ints, masks: Ints, draws: Flags, found: Ints, rewards: Floats
    ) -> Iterator[Job]:
        """Writes the expected reward of each pair of a state and an action. The jobs write its node."""
        masks = masks.take(owners, axis=1)
        if not len(draws) or not len(owners):
            yield from self._link(rows, masks, found, rewards)
            return
        for drawn, pairs, weights in self._joint_draws(rows, draws.take(owners, axis=1)):
            nodes, earned = np.empty(len(pairs), np.int64), np.empty(len(pairs))
            yield from self._link(drawn, masks.take(np.asarray(pairs), axis=1), nodes, earned)
            run = slice(pairs[0], pairs[-1] + 1)
            starts = np.searchsorted(pairs, np.arange(run.start, run.stop))
            if not self.stepper.sure_reward:
                rewards[run] = np.add.reduceat(earned * weights, starts)
            yield partial(self._mix, starts, nodes, weights, found[run])
        if self.stepper.sure_reward:
            rewards[:] = self.stepper.sure_reward.run(rows)[0][0]
            self.stepper.check_rewards(rewards, rows)

    def _joint_draws(self, rows: Ints, draws: Flags) -> Iterator[Outcomes]:
        """Every outcome of the shared draws, for one run of the rows after another."""
        waiting = [(0, Outcomes(rows, np.arange(rows.shape[1]), np.ones(rows.shape[1])))]
        while waiting:
            place, so_far = waiting.pop()
            if place == len(draws):
                yield so_far
                continue
            pairs = so_far.origins
            most = len(pairs) * len(self.stepper.task.draws[place].options)
            if most > _DRAWS_AT_ONCE and pairs[0] < pairs[-1]:
                cut = np.searchsorted(pairs, (pairs[0] + pairs[-1] + 1) // 2)
                for half in (slice(cut, None), slice(cut)):
                    waiting.append((place, Outcomes(*(array[..., half].copy() for array in so_far))))
            elif most > MAX_JOINT_DRAWS:
                raise TooLargeError(
                    f"the draws that variables share have over {about(MAX_JOINT_DRAWS)} outcomes"
                )
            else:
                waiting.append((place + 1, self.stepper.with_draw(place, so_far, draws[place])))

    def _mix(self, starts: Ints, found: Ints, weights: Floats, mixed: Ints) -> None:
        self._reserve(len(starts), len(found))
        bounds, before = np.append(starts, len(found)), len(self.nodes)
        kernels.mix_rows(bounds, found, weights, self.nodes.arrays, self.edges, self._recent[1], mixed)
        self.nodes.keyless += len(self.nodes) - before

    def _link(self, rows: Ints, masks: Ints, found: Ints, rewards: Floats) -> Iterator[Job]:
        rows, count = np.ascontiguousarray(rows), rows.shape[1]
        for first in range(0, count, self._rows_at_once):
            part = slice(first, min(first + self._rows_at_once, count))
            numbers, drawn = self.stepper.transition.run(rows, part.start, part.stop)
            rewards[part] = numbers[0]
            drawn[:-1] &= masks[:, part]
            computed = Computed(numbers, self.stepper.lines, np.ascontiguousarray(masks[:, part]), drawn)
            yield self._list(computed, rows[:, part], found[part])
        self.stepper.check_rewards(rewards, rows)

    def _list(self, computed: Computed, rows: Ints, found: Ints) -> Job:
        most, least = (np.inf, 1) if self.stepper.lists_all else (self._max_successors, 2)
        self.options.reserve(len(found) * self._option_count)
        self.lists.reserve(len(found) * len(self._variables))
        tables = self.options.arrays, self.lists.arrays, self.options.key
        survey = Survey(*np.empty((len(Survey._fields), listing.SURVEY_ROWS + 8)))
        status, row, variable = listing.list_rows(computed, self._variables, most, least, *tables, survey)
        if status == listing.TOO_WIDE:
            raise TooLargeError(f"one step can lead to over {about(most)} states")
        if status != listing.DONE:
            failure = self.stepper.bad_chances if status == listing.BAD_CHANCE else self.stepper.bad_value
            raise failure(self.stepper.listed[variable], rows[:, row])
        return partial(self.find_nodes, computed.drawn, self.options.keys, self.lists.keys, found)

    def find_nodes(self, keys: Ints, options: Ints, lists: Ints, found: Ints) -> None:
        self.rows += len(found)
        frames = np.empty(len(self._variables) + 1, kernels.FRAME)
        walk = Walk(self.nodes.key, frames, np.empty(self._option_count + 1, kernels.CHILD))
        nodes, row = self.nodes, 0
        while row < len(found):
            self.check_limits()
            self._reserve(_ROWS_AT_ONCE, _ROWS_AT_ONCE + self._option_count)
            row = kernels.link_rows(
                row,
                keys,
                options,
                options.view(np.float64),
                lists,
                nodes.arrays,
                min(nodes.room, len(self.edges.starts) - 1, len(nodes) + _NODES_AT_ONCE),
                self.edges,
                walk,
                found,
            )

    def _reserve(self, nodes: int, edges: int) -> None:
        self.nodes.reserve(nodes)
        sizes = (len(self.nodes) + nodes + 1, *[self.edge_count + edges] * 2)
        self.edges = Edges(*map(with_room, self.edges, sizes, repeat(self._budget)))
