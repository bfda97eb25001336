"""Lays a task out in the arrays that acting.py and playing.py work on."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import replace
from itertools import accumulate, chain, combinations, islice, pairwise, product

import numpy as np

from ...runtime.budget import Budget
from ..actions import Search, split_rules
from ..circuit import ONE, ZERO, Node
from ..errors import UndefinedError
from ..layout import Floats, Layout
from ..pruning import conjuncts, pruned
from ..relevance import needed_draws
from ..stepping import Stepper
from ..task import Task, Variable
from . import acting, playing
from .last_resort import search_arrays
from .machine import build_machine
from .network import HIDDEN, Network, new_network
from .outlook import effective_when, outlook, spaced, violation

Move = Sequence[tuple[Variable, int]]
_MOST_WHOLE_ACTIONS = 64
SECONDS_PER_WORK = 3e-9


class Player:
    """For one thread. The task has explicit chances and ranges."""

    def __init__(self, task: Task, prune: bool) -> None:
        circuit = task.circuit
        self.task = task = replace(task, rules=conjuncts(circuit, task.rules))
        kept = pruned(task) if prune else task
        self.prune, self.relevant = prune, len(kept.states)
        self.outlook = seen = outlook(task, kept)
        guards, others = split_rules(task)
        moves, most_moves = _moves(kept)
        move_guards = [circuit.all(guards.get(variable.node, ONE) for variable, _ in move) for move in moves]
        broken, layout = violation(task, others), Layout(task.actions)
        effective = effective_when(task, [seen.reward, broken, *seen.features])
        conditions = [
            (guard, circuit.all([guard, *(effective.get(variable.node, ZERO) for variable, _ in move)]))
            for move, guard in zip(moves, move_guards, strict=True)
        ]
        search = Search(task, layout, list(task.rules), 1)
        variables, needed = (*task.draws, *task.states), [*needed_draws(task), *[ONE] * len(task.states)]
        late = [
            *task.expressions,
            *needed,
            *chain(*conditions),
            *search.given,
            *(v.node for v in (*variables, *task.actions)),
        ]
        defaults = {action.node: action.start for action in task.actions}
        machine, cell = build_machine(circuit, [ONE, seen.reward, broken, *seen.features], late, defaults)

        def cells(nodes: Iterable[Node]) -> Floats:
            return np.array([cell[node] for node in nodes], np.uint32)

        def settings(move: Move) -> Floats:
            return np.array([(value, v.start, cell[v.node]) for v, value in move], acting.SETTING)

        machine.cells["feature"][cells(seen.features)] = np.arange(len(seen.features))
        spans = pairwise(accumulate(map(len, moves), initial=0))
        self.agent = acting.Agent(
            machine,
            search_arrays(search, layout, cells(search.given)),
            cells([variable.node for variable in task.states]),
            settings([(action, action.start) for action in task.actions]),
            cells(seen.features),
            cell[seen.reward],
            cell[broken],
            np.array(
                [(0, 0, *cells(x), *span) for x, span in zip(conditions, spans, strict=True)], acting.MOVE
            ),
            settings([setting for move in moves for setting in move]),
            most_moves,
            np.zeros(acting.LEADERS, np.int64),
            *np.zeros((3, HIDDEN), np.float32),
        )
        spans = pairwise(accumulate((len(variable.options) for variable in variables), initial=0))
        rows = zip(variables, needed, spans, strict=True)
        self.world = playing.World(
            np.array(
                [(v.low, v.high, cell[v.node], cell[x], *span) for v, x, span in rows], playing.VARIABLE
            ),
            np.array([(cell[p], cell[x]) for v in variables for p, x in v.options], playing.OPTION),
            np.array(list(map(tuple, seen.features.values())), playing.EVENT),
            np.array([variable.start for variable in task.states], np.float64),
            np.zeros(len(task.states)),
            cell[task.reward],
            cell[task.ends],
            float(task.discount),
        )
        self._counted = int(machine.meter["work"][0])

    def new_network(self, random: np.random.Generator) -> Network:
        return new_network(len(self.outlook.features), self.task.horizon, self.outlook.misses_reward, random)

    def load_kernels(self) -> None:
        """So that compiling them, the first time, is not taken for the pace of the work."""
        self.play(self.new_network(np.random.default_rng(0)), acting.IDLE, 0, range(0))

    def twin(self) -> "Player":
        twin = copy(self)
        twin.agent, twin.world = _copied(self.agent), _copied(self.world)
        return twin

    def seconds_worked(self) -> float:
        """Since this was last asked, as `Effort` counts them."""
        before, self._counted = self._counted, int(self.agent.machine.meter["work"][0])
        return (self._counted - before) * SECONDS_PER_WORK

    def play(self, network: Network, manner: int, key: int, episodes: range) -> Floats:
        totals = np.empty(len(episodes))
        status, place = playing.play(self.agent, self.world, network, manner, key, episodes.start, totals)
        if status != playing.FINE:
            raise self._mistake(status, place)
        return totals

    def _mistake(self, status: int, place: int) -> UndefinedError:
        """In the exact engine's words."""
        task, values = self.task, self.agent.machine.cells["value"]
        cells = self.agent.states, self.agent.actions["cell"]
        layouts = Layout(task.states), Layout(task.actions)
        row = np.vstack(
            [x.pack(values[at, None].astype(np.int64)) for x, at in zip(layouts, cells, strict=True)]
        )
        stepper = Stepper(task, Budget(), np.inf)
        if status == playing.BAD_REWARD:
            stepper.check_rewards(np.array([np.nan]), row)
        failure = stepper.bad_chances if status == playing.BAD_CHANCE else stepper.bad_value
        return failure((*task.draws, *task.states)[place], row[:, 0])


def _copied(arrays):  # type: ignore[no-untyped-def]
    if isinstance(arrays, tuple):
        return type(arrays)(*map(_copied, arrays))
    return copy(arrays)


def _moves(task: Task) -> tuple[list[Move], int]:
    """Whole actions if they are few, and otherwise single variables' values. Also how many make an action."""
    most = len(task.actions) if task.max_changes is None else min(task.max_changes, len(task.actions))
    choices = [[(action, value) for value in spaced(action)] for action in task.actions]
    groups = (group for size in range(1, most + 1) for group in combinations(filter(None, choices), size))
    whole = list(islice((move for group in groups for move in product(*group)), _MOST_WHOLE_ACTIONS + 1))
    if len(whole) <= _MOST_WHOLE_ACTIONS:
        return list(whole), 1
    return [[setting] for choice in choices for setting in choice], most
