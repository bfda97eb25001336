"""A problem with all its states and actions listed."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...errors import InputError, InputWarning, LimitError
from ...planners.mdp import MDP
from ...planners.mdp.arrays import compact_csr, starts
from ...planners.mdp.description import Description
from ...planners.mdp.reachability import without_dead_ends
from ...planners.runtime.budget import Budget
from ...planners.runtime.rows import RowIndex
from ...planners.status import Status
from .dynamics import Dynamics, Flags
from .transitions import Transitions

_TRANSITIONS_A_STATE, _USUAL_STATES = 30, 1_000_000  # more states allow for more transitions


@dataclass(frozen=True, eq=False, repr=False)
class ListedMDP(MDP):
    goals: Flags | None = None  # by state, where the problem has a goal


def listed(dynamics: Dynamics, max_states: int, budget: Budget) -> ListedMDP:
    """What can be reached within the horizon. The start is state 0."""
    most = max(max_states, _USUAL_STATES) * _TRANSITIONS_A_STATE // dynamics.slowness
    graph, done, depth = Transitions(dynamics, most, budget), 0, 0
    graph.states.numbers(dynamics.start)
    try:
        while done < len(graph.states) and depth != dynamics.horizon:
            fresh = np.arange(done, done := len(graph.states))
            fresh, depth = fresh[~dynamics.ended(graph.states.rows[fresh])], depth + 1
            if len(fresh):
                owners, actions = dynamics.actions(graph.states.rows[fresh], most - len(graph.chances))
                graph.pair_numbers(fresh[owners], actions)
            if len(graph.states) > max_states:
                raise LimitError(f"there are more than {max_states:,} states", Status.MEMOUT)
    except LimitError as error:
        raise LimitError(f"{dynamics.name}: cannot list it as an MDP: {error}", error.status) from None
    goals = dynamics.at_goal(graph.states.rows)
    mdp = ListedMDP(
        _description(graph), dynamics.objective, dynamics.discount, dynamics.horizon or None, goals
    )
    if dynamics.counts_only_goals and without_dead_ends(mdp.arrays, budget)[2][0]:
        why = "the goal is not sure, so the MDP's cost is infinite: see --objective and --dead-end-cost"
        warnings.warn(f"{dynamics.name}: {why}", InputWarning, stacklevel=2)
    stuck = np.bincount(graph.pairs.rows[:, 0], minlength=len(graph.states)) == 0
    stuck &= ~dynamics.ended(graph.states.rows) & (np.arange(len(stuck)) < done)
    return _avoiding(mdp, stuck, dynamics.name, budget) if stuck.any() else mdp


def _description(graph: Transitions) -> Description:
    dynamics, size, pairs = graph.dynamics, len(graph.states), graph.pairs.rows
    order, counts = np.argsort(pairs[:, 0], kind="stable"), np.bincount(pairs[:, 0], minlength=size)
    owners, successors, chances, payoffs = graph.outcomes(order)
    first = starts(np.maximum(counts, 1))  # a state without actions has one empty row
    rows = np.flatnonzero(np.repeat(counts > 0, np.maximum(counts, 1)))
    names, distinct = np.full(first[-1], None, object), RowIndex()
    if len(pairs):
        kinds = distinct.numbers(pairs[order, 1:])
        names[rows] = np.array(dynamics.action_texts(distinct.rows), object)[kinds]
    states, owners = dynamics.state_texts(graph.states.rows), rows[owners]
    return Description(
        states=states,
        numbers={state: number for number, state in enumerate(states)},
        actions=names.tolist(),
        first=first,
        transitions=compact_csr(chances, successors, starts(np.bincount(owners, minlength=first[-1])), size),
        payoffs=np.bincount(owners, chances * payoffs, first[-1]).astype(float),
        outcome_payoffs=payoffs,
    )


def _avoiding(mdp: MDP, stuck: Flags, name: str, budget: Budget) -> ListedMDP:
    """Without the actions that may lead to a state with no legal action. That depends on the step."""
    assert mdp.horizon
    parts, doomed, risky = mdp.description, np.zeros(len(stuck)), []
    matrix, payoffs = parts.transitions, parts.outcome_payoffs
    assert payoffs is not None
    for _ in range(mdp.horizon):
        risky.append(matrix @ doomed > 0)
        doomed = (stuck | np.logical_and.reduceat(risky[-1], parts.first[:-1])).astype(float)
    if doomed[0]:
        raise InputError("a state in which no action is legal cannot be avoided", name)

    def rows(state: tuple[str, int]) -> dict[str, int]:
        left = len(risky) - state[1]
        return {
            a: row for a, row in mdp.rows(mdp.index(state[0])).items() if left and not risky[left - 1][row]
        }

    def outcomes(state: tuple[str, int], action: str) -> Iterator[tuple[float, tuple[str, int], float]]:
        row = mdp.rows(mdp.index(state[0]))[action]
        for place in range(matrix.indptr[row], matrix.indptr[row + 1]):
            yield float(matrix.data[place]), (mdp.states[matrix.indices[place]], state[1] + 1), payoffs[place]

    pairs = MDP.explore([(mdp.states[0], 0)], rows, outcomes, horizon=mdp.horizon, budget=budget).description
    return ListedMDP(pairs, mdp.objective, mdp.discount, mdp.horizon)
