"""The arrays of pymdptoolbox and of QuantEcon, rearranged into rows. Neither library is imported."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array, issparse, vstack

from ..errors import InputError, shown
from .arrays import Floats
from .matrices import MAX_ENTRIES, Rows, floats, indices, sparse_copy


def toolbox_rows(transitions: Any, rewards: Any) -> Rows:
    """P[action][state, next state], and R[state], R[state, action] or R[action][state, next state]."""
    matrices = _matrices(transitions, "P")
    if not matrices:
        found = f"the shape {transitions.shape}" if hasattr(transitions, "shape") else shown(transitions)
        raise InputError(f"expected P to hold a matrix for each action, found {found}")
    width, size = len(matrices), matrices[0].shape[0]
    if size != matrices[0].shape[1] and len({matrix.shape for matrix in matrices}) == 1:
        shape = (width, *matrices[0].shape)
        axes = "1, 0, 2" if width == shape[2] else "2, 0, 1" if width == size else None
        advice = f": numpy.transpose(P, ({axes})) puts the actions first" if axes else ""
        raise InputError(f"expected P of the shape (actions, states, states), found {shape}{advice}")
    owners, actions = np.divmod(np.arange(size * width), width)
    return Rows(_by_state(matrices, "P", size), owners, actions, _toolbox_rewards(rewards, size, width))


def _toolbox_rewards(rewards: Any, size: int, width: int) -> Floats | csr_array:
    if matrices := _matrices(rewards, "R"):
        if len(matrices) == width and matrices[0].shape == (size, size):
            return _by_state(matrices, "R", size)
        shape = (len(matrices), *matrices[0].shape)
    else:
        paid = floats(rewards, "R")
        if (shape := paid.shape) in ((size,), (size, 1), (size, width)):
            return np.broadcast_to(paid.reshape(size, -1), (size, width)).flatten()
    raise InputError(
        f"expected R by state {(size,)}, by state and action {(size, width)} "
        f"or by transition {(width, size, size)}, found the shape {shape}"
    )


def _matrices(given: Any, name: str) -> list[csr_array]:
    """Empty if it does not hold a matrix for each action."""
    if isinstance(given, Mapping) and set(given) == set(range(len(given))):
        given = [given[action] for action in range(len(given))]
    listed = isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.ndim)
    if not listed or not len(given):
        return []
    if isinstance(given, np.matrix) or _numbers(given[0], name).ndim != 2:
        return []
    named = {f"{name}[{action}]": matrix for action, matrix in enumerate(given)}
    return [sparse_copy(_numbers(matrix, what), what) for what, matrix in named.items()]


def _numbers(given: Any, what: str) -> Any:
    return given if issparse(given) else floats(given, what)


def _by_state(matrices: list[csr_array], name: str, size: int) -> csr_array:
    """One matrix, in which the rows of a state are together."""
    for action, matrix in enumerate(matrices):
        if matrix.shape != (size, size):
            raise InputError(f"expected {name}[{action}] of the shape {(size, size)}, found {matrix.shape}")
    order = np.arange(size * len(matrices)).reshape(-1, size).T.ravel()
    return vstack(matrices, format="csr")[order]


def quantecon_rows(rewards: Any, transitions: Any, s_indices: Any, a_indices: Any) -> Rows:
    """R[state, action] and Q[state, action, next state]; or R[pair] and Q[pair, next state], with indices."""
    paid, chances = floats(rewards, "R"), _numbers(transitions, "Q")
    if paid.ndim == 2 and chances.shape == (*paid.shape, len(paid)) and paid.size:
        owners, actions = np.divmod(np.arange(paid.size), paid.shape[1])
        return Rows(sparse_copy(chances.reshape((paid.size, -1)), "Q"), owners, actions, paid.ravel())
    if paid.ndim != 1 or chances.shape[:-1] != paid.shape:
        raise InputError(
            "expected R and Q of the shapes (states, actions) and (states, actions, states), "
            f"or (pairs,) and (pairs, states), found {paid.shape} and {chances.shape}"
        )
    if not floats(s_indices, "s_indices").shape == floats(a_indices, "a_indices").shape == paid.shape:
        raise InputError(f"expected s_indices and a_indices with a number for each of {len(paid)} pairs")
    matrix = sparse_copy(chances, "Q")
    owners = indices(s_indices, "s_indices", matrix.shape[1])
    actions = indices(a_indices, "a_indices", MAX_ENTRIES)
    rows = Rows(matrix, owners, actions, paid, np.arange(len(paid))).only(np.lexsort((actions, owners)))
    if (again := (np.diff(rows.owners) == 0) & (np.diff(rows.actions) == 0)).any():
        raise InputError("expected each pair once, found it again", rows.place(int(again.argmax()) + 1))
    if not (counts := np.bincount(owners, minlength=matrix.shape[1])).all():
        raise InputError("expected an action, found the state in no pair", f"state {counts.argmin()}")
    return rows
