"""The exact values of a Markov chain: (I - discount P) V = costs, solved down to rounding."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs
from scipy.sparse import csr_array, eye_array
from scipy.sparse.linalg import LinearOperator, bicgstab, spilu, splu

from ..runtime.budget import Budget
from .arrays import Arrays, Floats, largest
from .checks import check_memory
from .stopping import PrecisionError

SMALL = 300  # states; even a dense factor is cheap
BAND = FAR_COLUMNS = 40
MAX_FILL = 30  # entries of an incomplete factor, for each entry of the matrix
KRYLOV_STEPS = 50

Correction = Callable[[Floats], Floats]


def is_narrow(model: Arrays, band: int = BAND, columns: int = FAR_COLUMNS) -> bool:
    """Whether the matrix is a thin band but for a few columns, so that its factors are thin too."""
    matrix = model.transitions
    for rows in (min(SMALL, len(model.costs)), len(model.costs)):  # the first few rows often settle it
        successors = matrix.indices[: matrix.indptr[rows]]
        far = np.abs(successors - model.owners[:rows].repeat(np.diff(matrix.indptr[: rows + 1]))) > band
        if np.count_nonzero(np.bincount(successors[far])) > columns:
            return False
    return True


class LinearSystem:
    """Chains that mix fast have dense factors but suit Krylov methods, and slow ones are the reverse.

    So each method is tried in turn, and kept for as long as it shrinks the residual quickly.
    """

    def __init__(self, chain: Arrays, budget: Budget, skip_krylov: bool) -> None:
        self.chain, self.budget, self.skip_krylov = chain, budget, skip_krylov
        self.matrix = eye_array(chain.size, format="csr") - chain.discount * chain.transitions
        self.methods = _methods(self.matrix, chain.size <= SMALL or is_narrow(chain), skip_krylov, budget)
        self.correction = next(self.methods)

    def solve(self, costs: Floats, guess: Floats) -> Floats:
        values = guess if costs.any() else np.zeros_like(guess)
        residual = costs - self.matrix @ values
        while (size := largest(residual)) > self.chain.rounding(values) / 4:
            self.budget.check()
            with np.errstate(all="ignore"):  # a breakdown shows in the residual
                trial = values + size * self.correction(residual / size)
                trial[self.chain.goals] = 0
                left = costs - self.matrix @ trial
            if largest(left) < size / 10:
                values, residual = trial, left
            elif size <= 2 * self.chain.rounding(values):
                break
            else:
                self.correction, self.skip_krylov = next(self.methods), True
        return values


def _methods(
    matrix: csr_array, thin_factors: bool, skip_krylov: bool, budget: Budget
) -> Iterator[Correction]:
    if thin_factors and (banded := _banded(matrix)):
        yield banded
    # An M-matrix needs no pivots but its diagonal. SuperLU wants columns, so it is given the transpose.
    settings = {"diag_pivot_thresh": 0.0, "panel_size": 1, "relax": 1}
    if not thin_factors:
        if not skip_krylov:
            yield _krylov(matrix, None)
        check_memory(budget, 12 * MAX_FILL * matrix.nnz, "factorising a policy's matrix")
        with suppress(RuntimeError):  # singular to working precision
            partial = spilu(matrix.T, drop_tol=1e-9, fill_factor=MAX_FILL, **settings)
            yield _krylov(matrix, lambda residual: partial.solve(residual, "T"))
    with suppress(RuntimeError):
        factors = splu(matrix.T, **settings)
        yield lambda residual: factors.solve(residual, "T")
    raise too_long()


def _banded(matrix: csr_array) -> Correction | None:
    """LAPACK factorises a pure band several times faster than SuperLU."""
    size = matrix.shape[0]
    offsets = np.arange(size).repeat(np.diff(matrix.indptr)) - matrix.indices
    below, above = int(offsets.max(initial=0)), -int(offsets.min(initial=0))
    if max(below, above) > BAND:
        return None
    band = np.zeros((2 * below + above + 1, size), order="F")
    band[below + above + offsets, matrix.indices] = matrix.data
    factors, pivots, singular = dgbtrf(band, below, above, overwrite_ab=True)
    return None if singular else lambda residual: dgbtrs(factors, below, above, residual, pivots)[0]


def _krylov(matrix: csr_array, preconditioner: Correction | None) -> Correction:
    inverse = LinearOperator(matrix.shape, preconditioner, dtype=float) if preconditioner else None
    return lambda residual: bicgstab(matrix, residual, rtol=1e-7, maxiter=KRYLOV_STEPS, M=inverse)[0]


def too_long() -> PrecisionError:
    return PrecisionError("episodes last too long for double precision to find their value")
