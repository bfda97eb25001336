"""States, actions and outcomes, taken from a matrix with a row for each action of each state."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array, issparse

from ..errors import InputError
from ..numbers import real_number
from .arrays import EPSILON, Floats, Indices, compact_csr, largest, starts
from .checks import MAX_PAYOFF, Reading
from .description import Description

MAX_ENTRIES = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Rows:
    """Row i of the matrix is the action `actions[i]` of the state `owners[i]`. The owners are in order."""

    matrix: csr_array  # a copy, which may be changed
    owners: Indices
    actions: Indices
    payoffs: Floats | csr_array  # for each row, or for each entry
    given_as: Indices | None = None  # the user's own numbers of the rows, if there are any

    def only(self, rows: Indices) -> "Rows":
        given_as = None if self.given_as is None else self.given_as[rows]
        return Rows(self.matrix[rows], self.owners[rows], self.actions[rows], self.payoffs[rows], given_as)

    def place(self, row: int) -> str:
        place = f"state {self.owners[row]}, action {self.actions[row]}"
        return place if self.given_as is None else f"{place}, row {self.given_as[row]}"

    def row_of(self, entry: int) -> int:
        return int(np.searchsorted(self.matrix.indptr, entry, side="right")) - 1

    def entry_rows(self) -> Indices:
        return np.repeat(np.arange(len(self.owners)), np.diff(self.matrix.indptr))


def describe_matrices(
    transitions: Any, payoffs: ArrayLike, owners: ArrayLike | None, reading: Reading
) -> Description:
    if _is_stack(transitions):
        raise InputError(
            "expected a matrix, found a stack of them: MDP.from_toolbox takes one for each action, "
            "and MDP.from_quantecon one for each state"
        )
    if owners is None:
        raise InputError("expected owners, the state of each row, found none (MDP.from_toolbox needs none)")
    matrix, paid = sparse_copy(transitions, "transitions"), floats(payoffs, "payoffs")
    count, size = matrix.shape
    if not paid.shape == floats(owners, "owners").shape == (count,):
        shapes = f"{paid.shape} and {np.shape(owners)}"
        raise InputError(
            f"expected a payoff and an owner for each of {count} rows, found the shapes {shapes}"
        )
    owned_by, order = indices(owners, "owners", size), np.arange(count)
    if np.any(owned_by[1:] < owned_by[:-1]):
        order = np.argsort(owned_by, kind="stable")
        matrix, paid, owned_by = matrix[order], paid[order], owned_by[order]
    actions = np.arange(count) - starts(np.bincount(owned_by))[owned_by]
    return describe_rows(Rows(matrix, owned_by, actions, paid, order), reading)


def _is_stack(given: Any) -> bool:
    """Whether it has three dimensions, which lists or arrays of matrices do not say of themselves."""
    depth = 0
    while depth < 3 and (
        isinstance(given, list | tuple) or getattr(given, "dtype", None) == np.dtype(object)
    ):
        if not getattr(given, "ndim", 1) or not len(given):
            return False
        given, depth = given[0], depth + 1
    return depth + int(getattr(given, "ndim", 0)) == 3


def floats(given: Any, what: str) -> Floats:
    try:
        return np.asarray(given.toarray() if issparse(given) else given, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"expected an array of numbers for {what}, found: {error}") from None


def indices(given: ArrayLike, what: str, count: int) -> Indices:
    numbers = np.asarray(given)
    if numbers.dtype.kind not in "iu" or numbers.min() < 0 or numbers.max() >= count:
        found = f"other values, of type {numbers.dtype}"
        raise InputError(f"expected {what} that are whole numbers from 0 to {count - 1}, found {found}")
    return numbers.astype(np.intp, copy=False)


def sparse_copy(given: Any, what: str) -> csr_array:
    """Without stored zeros."""
    try:
        matrix = csr_array(given, dtype=float, copy=True)
        matrix.check_format()
    except (TypeError, ValueError) as error:
        raise InputError(f"expected a matrix of numbers for {what}, found: {error}") from None
    if matrix.ndim != 2 or min(matrix.shape) == 0 or max(matrix.nnz, sum(matrix.shape)) > MAX_ENTRIES:
        raise InputError(
            f"expected a matrix of 1 to {MAX_ENTRIES:,} entries for {what}, found the shape {matrix.shape}"
        )
    if not matrix.data.all():
        matrix.eliminate_zeros()
    return matrix


def describe_rows(rows: Rows, reading: Reading) -> Description:
    """A state that owns no row is a goal."""
    rows = _allowed(rows, reading)
    matrix, size = rows.matrix, rows.matrix.shape[1]
    _normalise(rows, reading)
    payoffs, outcome_payoffs = _payoffs(rows)
    counts = np.bincount(rows.owners, minlength=size)
    places = starts(counts)[np.flatnonzero(counts == 0)]  # where each goal's empty row goes
    row_starts = np.insert(matrix.indptr, places, matrix.indptr[places])
    return Description(
        states=range(size),
        numbers=None,
        actions=np.insert(rows.actions.astype(object), places, np.array(None)),
        first=starts(np.maximum(counts, 1)),
        transitions=compact_csr(matrix.data, matrix.indices, row_starts, size),
        payoffs=np.insert(payoffs, places, 0.0),
        outcome_payoffs=outcome_payoffs,
    )


def _allowed(rows: Rows, reading: Reading) -> Rows:
    """Without the forbidden rows, whose chances may be anything."""
    if isinstance(rows.payoffs, np.ndarray):
        forbidden = rows.payoffs == reading.forbidding
    else:  # the payoff of an outcome that cannot happen does not count, unless none can
        marked = rows.payoffs == reading.forbidding
        empty = np.diff(rows.matrix.indptr) == 0
        forbidden = (marked.multiply(rows.matrix != 0).sum(axis=1) > 0) | (empty & (marked.sum(axis=1) > 0))
    if not forbidden.any():
        return rows
    if len(stuck := np.setdiff1d(rows.owners[forbidden], rows.owners[~forbidden])):
        raise InputError(reading.all_forbidden(), f"state {stuck[0]}")
    return rows.only(np.flatnonzero(~forbidden))


def _normalise(rows: Rows, reading: Reading) -> None:
    matrix = rows.matrix
    sums = matrix @ np.ones(matrix.shape[1])
    try:
        if matrix.nnz and matrix.data[entry := int(matrix.data.argmin())] < 0:
            row = rows.row_of(entry)
            real_number(float(matrix.data[entry]), "a probability", 0, 1)
        for row in (int(sums.argmin()), int(sums.argmax())):  # they find NaN too
            reading.check_row(sums[row])
    except InputError as error:
        raise InputError(error.message, rows.place(row)) from None
    if largest(sums - 1) > 2 * EPSILON:
        matrix.data /= np.repeat(sums, np.diff(matrix.indptr))


def _payoffs(rows: Rows) -> tuple[Floats, Floats | None]:
    """The mean of each row, and the payoff of each entry if those were given."""
    by_row = isinstance(rows.payoffs, np.ndarray)
    paid = np.ravel(rows.payoffs if by_row else rows.payoffs[rows.entry_rows(), rows.matrix.indices])
    worst = int(np.abs(paid).argmax())  # finds NaN too
    try:
        real_number(float(paid[worst]), "a payoff", -MAX_PAYOFF, MAX_PAYOFF)
    except InputError as error:
        raise InputError(error.message, rows.place(worst if by_row else rows.row_of(worst))) from None
    if by_row:
        return paid, None
    return np.add.reduceat(rows.matrix.data * paid, rows.matrix.indptr[:-1]), paid
