"""A guess at the limit of a linear iteration, which cancels its few slowest modes."""

from collections.abc import Sequence

import numpy as np

from .arrays import Floats


def extrapolate(iterates: Sequence[Floats]) -> Floats:
    """Reduced-rank extrapolation: the affine mix of the iterates whose next change is least.

    Returns the last iterate unless the mix clearly beats it. No bound relies on the guess.
    """
    changes = np.diff(iterates, axis=0)
    last = changes[-1]
    others = changes[:-1] - last
    # einsum keeps these thin products away from BLAS, whose threads would cost more than the work.
    products, overlaps = np.einsum("is,js->ij", others, others), np.einsum("is,s->i", others, last)
    weights = np.linalg.lstsq(products, -overlaps, rcond=1e-13)[0]
    if not -weights @ overlaps > np.einsum("s,s->", last, last) / 2:
        return iterates[-1]
    limit = iterates[-1].copy()
    for weight, iterate in zip(weights, iterates[1:-1], strict=True):
        limit += weight * (iterate - iterates[-1])
    return limit
