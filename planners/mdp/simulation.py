"""Seeded episodes of a policy, all played side by side."""

from collections.abc import Hashable

import numpy as np
from scipy.sparse import csr_array

from ..errors import LimitError
from ..numbers import whole_number
from .arrays import Floats, Indices
from .ends import check_some_end, warn_of_stranded
from .model import MDP
from .policies import Policy, row_chances
from .reachability import stranded

MAX_EPISODES = 10**7
NEGLIGIBLE_WEIGHT = 1e-12


def simulate(
    mdp: MDP, policy: Policy, start: Hashable, *, episodes: int = 1000, seed: int = 0, max_steps: int = 10**6
) -> Floats:
    """The discounted total of each episode. One that can no longer reach its goal has infinite cost."""
    whole_number(episodes, "a number of episodes", 1, MAX_EPISODES)
    whole_number(max_steps, "max_steps", 1)
    random = np.random.default_rng(whole_number(seed, "a seed", 0))
    chances, model, parts = row_chances(mdp, policy), mdp.arrays, mdp.description
    if mdp.must_end:
        check_some_end(parts, model)
    totals, ends = np.zeros(episodes), np.zeros(model.size, dtype=bool)
    lost = stranded(model.mixing(chances[0])) if mdp.must_end else ends.copy()
    ends[model.goals] = True
    ends |= lost
    playing, states = np.arange(episodes), np.full(episodes, mdp.index(start))
    outcomes, choices = _Sampler(model.transitions), _Sampler(chances[0])
    for step in range(max_steps + 1):
        totals[playing[lost[states]]] = mdp.sign * np.inf
        going_on = ~ends[states]
        playing, states, weight = playing[going_on], states[going_on], model.discount**step
        if not len(playing) or step == mdp.horizon or weight < NEGLIGIBLE_WEIGHT:
            if np.isinf(totals).any():
                warn_of_stranded(parts, np.arange(model.size) == mdp.index(start))
            return totals
        if mdp.horizon and chances[step] is not choices.matrix:
            choices = _Sampler(chances[step])
        rows = choices.matrix.indices[choices.entries(states, random)]
        entries = outcomes.entries(rows, random)
        paid = parts.payoffs[rows] if parts.outcome_payoffs is None else parts.outcome_payoffs[entries]
        totals[playing] += weight * paid
        states = model.transitions.indices[entries]
    raise LimitError(f"{len(playing):,} episodes had not ended after {max_steps:,} steps: raise max_steps")


class _Sampler:
    """Draws an entry from rows of a matrix of probabilities."""

    def __init__(self, matrix: csr_array) -> None:
        self.matrix = matrix
        self.before = np.concatenate(([0], np.cumsum(matrix.data)))

    def entries(self, rows: Indices, random: np.random.Generator) -> Indices:
        first, end = self.matrix.indptr[rows], self.matrix.indptr[rows + 1]
        drawn = np.searchsorted(self.before, self.before[first] + random.random(len(rows)), side="right") - 1
        entries: Indices = np.minimum(drawn, end - 1)
        return entries
