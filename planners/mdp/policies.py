"""The user's policies, as a chance for each row of the arrays."""

from collections.abc import Callable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from ..errors import InputError, shown
from ..numbers import real_number
from .arrays import Indices, compact_csr, starts
from .checks import check_sum
from .model import MDP
from .solution import Solution

# It gives a state an action, or a dict of actions with their chances.
Stationary = Mapping[Any, Any] | Callable[[Any], Any] | NDArray[Any] | tuple[Any, ...] | list[int]
Policy = Solution | Stationary | list[Stationary]


def row_chances(mdp: MDP, policy: Policy) -> list[csr_array]:
    """A matrix of states by rows for each step of the horizon, or a single one if there is no horizon."""
    if isinstance(policy, Solution) and policy.mdp.description is mdp.description:
        by_step = [_certain(mdp, rows) for rows in policy._rows]
        stationary = policy.mdp.horizon is None
    else:
        given: Any = policy.policy if isinstance(policy, Solution) else policy
        stationary = not isinstance(given, list) or (bool(given) and isinstance(given[0], Real))
        by_step = [_stationary(mdp, part) for part in ([given] if stationary else given)]
    if stationary:
        return by_step * (mdp.horizon or 1)
    if len(by_step) != mdp.horizon:
        raise InputError(
            f"expected a policy for the horizon {mdp.horizon}, found one for {len(by_step)} steps"
        )
    return by_step


def _certain(mdp: MDP, rows: Indices) -> csr_array:
    return compact_csr(np.ones(len(rows)), rows, np.arange(len(rows) + 1), len(mdp.arrays.costs))


def _stationary(mdp: MDP, policy: Stationary) -> csr_array:
    if isinstance(policy, np.ndarray | tuple | list):
        policy = _by_state(mdp, policy)
    if not isinstance(policy, Mapping) and not callable(policy):
        raise InputError(f"expected a policy as a dict, a function or an array, found {shown(policy)}")
    choose = policy.get if isinstance(policy, Mapping) else policy
    rows: list[int] = []
    chances: list[float] = []
    counts = []
    for index in range(mdp.arrays.size):
        offered = mdp.rows(index)
        state = mdp.states[index] if offered else None
        try:
            chosen = _chosen_rows(offered, choose(state)) if offered else {int(mdp.arrays.first[index]): 1.0}
        except InputError as error:
            raise InputError(error.message, f"state {shown(state)}") from None
        rows += chosen
        chances += chosen.values()
        counts.append(len(chosen))
    return compact_csr(np.array(chances), np.array(rows), starts(np.array(counts)), len(mdp.arrays.costs))


def _by_state(mdp: MDP, listed: NDArray[Any] | tuple[Any, ...] | list[int]) -> dict[Any, Any]:
    """From an action for each state, or a matrix of chances whose columns are the actions 0, 1 and so on."""
    shape = listed.shape if isinstance(listed, np.ndarray) else (len(listed),)
    if len(shape) > 2 or shape[:1] != (len(mdp.states),):
        raise InputError(f"expected an action for each of {len(mdp.states)} states, found {shape}")
    choices: Any = listed.tolist() if isinstance(listed, np.ndarray) else listed
    if len(shape) == 2:
        choices = [{action: chance for action, chance in enumerate(row) if chance} for row in choices]
    return dict(zip(mdp.states, choices, strict=True))


def _chosen_rows(offered: dict[Any, int], choice: Any) -> dict[int, float]:
    if choice is None and len(offered) == 1:
        [choice] = offered
    if not isinstance(choice, Mapping):
        return {_row(offered, choice): 1.0}
    chances = {_row(offered, action): real_number(p, "a probability", 0, 1) for action, p in choice.items()}
    check_sum(total := sum(chances.values()))
    return {row: chance / total for row, chance in chances.items() if chance}


def _row(offered: dict[Any, int], action: Any) -> int:
    try:
        return offered[action]
    except (KeyError, TypeError):
        raise InputError(
            f"expected one of the actions {shown(list(offered))}, found {shown(action)}"
        ) from None
