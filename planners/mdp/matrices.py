"""States, actions and outcomes, taken from the user's arrays."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from ..errors import InputError
from ..numbers import real_number
from .arrays import EPSILON, Floats, Indices, compact_csr, largest, starts
from .checks import MAX_PAYOFF, check_sum
from .description import Description

MAX_ENTRIES = 2**31 - 1


def describe_matrices(transitions: Any, payoffs: ArrayLike, owners: ArrayLike) -> Description:
    matrix, paid, owned_by = _checked(transitions, payoffs, owners)
    size = matrix.shape[1]
    if np.any(owned_by[1:] < owned_by[:-1]):
        order = np.argsort(owned_by, kind="stable")
        matrix, paid = matrix[order], paid[order]
    counts = np.bincount(owned_by, minlength=size)
    goals = np.flatnonzero(counts == 0)
    places = starts(counts)[goals]  # where each goal's empty row goes
    first = starts(np.maximum(counts, 1))
    row_starts = np.insert(matrix.indptr, places, matrix.indptr[places])
    actions = (np.arange(first[-1]) - np.repeat(first[:-1], np.diff(first))).astype(object)
    actions[first[goals]] = None
    return Description(
        states=range(size),
        numbers=None,
        actions=actions,
        first=first,
        transitions=compact_csr(matrix.data, matrix.indices, row_starts, size),
        payoffs=np.insert(paid, places, 0.0),
        outcome_payoffs=None,
    )


def _checked(transitions: Any, payoffs: ArrayLike, owners: ArrayLike) -> tuple[csr_array, Floats, Indices]:
    """A copy of the matrix, whose rows sum to 1."""
    try:
        matrix = csr_array(transitions, dtype=float, copy=True)
        matrix.check_format()
        paid, owned_by = np.asarray(payoffs, dtype=float), np.asarray(owners)
    except (TypeError, ValueError) as error:
        raise InputError(f"expected a matrix and two arrays of numbers, found: {error}") from None
    if matrix.ndim != 2 or min(matrix.shape) == 0 or max(matrix.nnz, sum(matrix.shape)) > MAX_ENTRIES:
        raise InputError(f"expected a matrix of 1 to {MAX_ENTRIES:,} entries, found the shape {matrix.shape}")
    rows, size = matrix.shape
    if not paid.shape == owned_by.shape == (rows,):
        shapes = f"{paid.shape} and {owned_by.shape}"
        raise InputError(f"expected a payoff and an owner for each of {rows} rows, found the shapes {shapes}")
    if owned_by.dtype.kind not in "iu" or owned_by.min() < 0 or owned_by.max() >= size:
        found = f"other values, of type {owned_by.dtype}"
        raise InputError(f"expected owners that are whole numbers from 0 to {size - 1}, found {found}")
    sums = matrix @ np.ones(size)
    try:
        row = int(np.abs(paid).argmax())  # finds NaN too
        real_number(float(paid[row]), "a payoff", -MAX_PAYOFF, MAX_PAYOFF)
        row = int(np.abs(sums - 1).argmax())
        check_sum(sums[row])
        entry = matrix.data.argmin()
        row = int(np.searchsorted(matrix.indptr, entry, side="right")) - 1
        least = real_number(min(float(matrix.data[entry]), 1), "a probability", 0, 1)
    except InputError as error:
        raise InputError(error.message, f"row {row}") from None
    if least == 0:
        matrix.eliminate_zeros()
    if largest(sums - 1) > 2 * EPSILON:
        matrix.data /= np.repeat(sums, np.diff(matrix.indptr))
    return matrix, paid, owned_by.astype(np.intp, copy=False)
