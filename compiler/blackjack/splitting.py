"""The value of splitting. Two hands come of one, which no single MDP state can hold.

With an infinite deck, every split of the same pair adds the same expected gain: it turns one pair into two
fresh hands. So a pair is best split always or never, and is worth its unsplit value plus that gain for each
split to be expected.
"""

import math


def expected_splits(chance: float, max_hands: int | None) -> float:
    """When a pair is split as often as allowed, and each new hand is a pair again with this chance."""
    if max_hands is None:
        return 1 / (1 - 2 * chance) if chance < 0.5 else math.inf
    # The splits are the inner nodes of a random binary tree: exactly k of them has the chance
    # Catalan(k) chance^(k - 1) (1 - chance)^(k + 1).
    expected, at_least, exactly = 0.0, 1.0, (1 - chance) ** 2
    for k in range(1, max_hands):
        expected += at_least
        at_least -= exactly
        exactly *= chance * (1 - chance) * (4 * k + 2) / (k + 2)
    return expected
