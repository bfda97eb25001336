"""The mean of some episodes, and how far from it the truth may be."""

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

Z_999 = 3.2905267314919255  # half the width of a two-sided 99.9 % normal interval, in standard errors
_UNSEEN = math.log(2000)  # an event that n episodes all missed has a chance below this / n, at 99.95 %


class Estimate(NamedTuple):
    """The policy's value is within `margin` of `mean`, at 99.9 %."""

    mean: float
    stderr: float  # infinite for a single episode
    margin: float
    episodes: int

    @classmethod
    def of(cls, totals: "ArrayLike", setback: float = 0.0) -> "Estimate":
        """A mishap too rare to have shown leaves no trace in the standard error. `setback` is its cost."""
        import numpy as np

        values = np.asarray(totals, dtype=float)
        count = len(values)
        stderr = float(values.std(ddof=1)) / math.sqrt(count) if count > 1 else math.inf
        return cls(float(values.mean()), stderr, math.hypot(Z_999 * stderr, _UNSEEN * setback / count), count)
