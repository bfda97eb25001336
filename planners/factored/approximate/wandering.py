"""Picks nearly evenly among legal actions that are too many to list, by the Metropolis method.

From some legal action, each turn changes one or two variables at random, and is taken back if that breaks a
rule. Every legal action that such changes can reach is equally likely in the long run.
"""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.jit import inlined, kernel
from ..actions import split_rules
from ..circuit import ONE
from ..episodes import Choose
from ..layout import Ints
from ..relaxation.rewriting import limit_on_changes
from ..task import Task
from .acting import IDLE
from .machine import Machine, assign, build_machine, propagate, settle, undo
from .network import scrambled, uniform
from .player import Player
from .policy import NetworkPolicy

Array = Any
_TURNS_A_VARIABLE = 40
VARIABLE = np.dtype([(name, np.int64) for name in ("cell", "guard", "low", "size")], align=True)


class Rules(NamedTuple):
    machine: Machine
    inputs: Array  # the cells of the state variables, then of the action variables
    variables: Array  # of VARIABLE, for the actions
    legal: int  # a cell


def wandering(task: Task, random: np.random.Generator) -> Choose:
    """The task is prepared."""
    player = Player(task, False)
    task, circuit = player.task, task.circuit
    first_legal = NetworkPolicy(player, player.new_network(random), IDLE)
    legal, guards = circuit.all([*task.rules, limit_on_changes(task)]), split_rules(task)[0]
    inputs = [variable.node for variable in (*task.states, *task.actions)]
    machine, cell = build_machine(circuit, [legal], [ONE, *inputs, *guards.values()], {})
    variables = [(cell[v.node], cell[guards.get(v.node, ONE)], v.low, v.size) for v in task.actions]
    rules = Rules(machine, np.array([cell[x] for x in inputs]), np.array(variables, VARIABLE), cell[legal])

    def choose(states: Ints, step: int) -> Ints:
        rows = np.array(np.vstack([states, first_legal.actions(states, step)]).T, np.float64, order="C")
        _wander(rules, rows, np.empty(len(variables), np.int64), int(random.integers(2**62)))
        return rows.T[len(states) :].astype(np.int64)

    return choose


@inlined
def _change(machine: Machine, variable: Any, lot: float) -> Any:
    """To another of its values, as a trial."""
    code = machine.cells[variable.cell].value - variable.low
    value = variable.low + (code + 1 + np.floor(lot * (variable.size - 1))) % variable.size
    assign(machine, np.uint64(variable.cell), value, True)


@kernel
def _wander(rules: Rules, rows: Array, free: Array, key: int) -> None:
    """Each row is a state and a legal action, which is changed in place."""
    machine, variables = rules.machine, rules.variables
    for row in range(len(rows)):
        for place in range(len(rules.inputs)):
            assign(machine, np.uint64(rules.inputs[place]), rows[row, place], False)
        settle(machine)
        count = 0
        for place in range(len(variables)):
            free[count] = place
            count += machine.cells[variables[place].guard].value != 0
        for turn in range(_TURNS_A_VARIABLE * count):
            dice = scrambled(scrambled(key, row), turn)
            one, other = np.int64(uniform(dice, 0) * count), np.int64(uniform(dice, 1) * 2 * count)
            _change(machine, variables[free[one]], uniform(dice, 2))
            if other < count and other != one:
                _change(machine, variables[free[other]], uniform(dice, 3))
            propagate(machine, True)
            if machine.cells[rules.legal].value != 0:
                machine.meter[0].changes = 0  # nothing but the rules reads an action, so the trial stands
            else:
                undo(machine)
        for place in range(len(rules.inputs)):
            rows[row, place] = machine.cells[rules.inputs[place]].value
