"""Optimal policies, and the exact value of a given one."""

import numpy as np

from ..errors import InputError, expected_one_of, shown
from ..numbers import real_number, whole_number
from ..runtime.blas import one_blas_thread
from ..runtime.budget import Budget
from .arrays import Arrays, Floats, Indices
from .bounds import Enclosure
from .checks import MAX_PAYOFF, check_memory
from .discounted import Discounted
from .ends import check_some_end, warn_of_endless_play, warn_of_stranded
from .horizon import follow, induce
from .model import MDP
from .policies import Policy, row_chances
from .reachability import without_dead_ends
from .shortest_path import EndlessGainError, ShortestPath
from .solution import Solution, Values
from .stopping import Stopping

METHODS = ("auto", "value", "policy")
MAX_ITERATIONS = 10**6
WORKING_BYTES = 40  # for each outcome and each row


@one_blas_thread()
def solve(
    mdp: MDP,
    *,
    method: str = "auto",
    tolerance: float | None = None,
    max_iterations: int = MAX_ITERATIONS,
    budget: Budget | None = None,
) -> Solution:
    """Solves V(s) = best over a of E[payoff + discount V(s')], with V = 0 at goals.

    It stops once `error` is proven to be within the absolute `tolerance`, by default ten digits of the
    largest value or as many as rounding allows. If a limit comes first it raises LimitError. In a
    shortest-path problem, a state from which no policy is certain to reach a goal has infinite cost.
    """
    if method not in METHODS:
        raise InputError(expected_one_of("a method", method, METHODS))
    if tolerance is not None:
        real_number(tolerance, "a tolerance", 1 / MAX_PAYOFF, MAX_PAYOFF)
    stopping = Stopping(tolerance, whole_number(max_iterations, "max_iterations", 1), budget or Budget())
    if mdp.must_end:
        check_some_end(mdp.description, mdp.arrays)
    if mdp.horizon:
        costs, rows, row_costs = induce(mdp.arrays, mdp.horizon, stopping.budget)
        if tolerance is not None:
            stopping.check_final(costs.error, mdp.arrays.scale(costs.values))
        iterations = mdp.horizon
    else:
        try:
            costs, policy, iterations = _converge(mdp.arrays, method, stopping)
        except EndlessGainError as error:
            raise InputError(error.message, f"state {shown(mdp.states[error.state])}") from None
        rows, row_costs = policy[np.newaxis], mdp.arrays.lookahead(costs.values)
    if mdp.must_end:
        warn_of_endless_play(mdp.description, mdp.arrays, costs.values, costs.error)
    return Solution(mdp, _payoffs(mdp, costs), costs.error, iterations, rows, mdp.sign * row_costs + 0.0)


@one_blas_thread()
def evaluate(mdp: MDP, policy: Policy, *, budget: Budget | None = None) -> Values:
    """The values of a policy, from its linear equations. If it may miss the goal, the cost is infinite."""
    chances, budget = row_chances(mdp, policy), budget or Budget()
    if mdp.must_end:
        check_some_end(mdp.description, mdp.arrays)
    if mdp.horizon:
        costs = follow(mdp.arrays, chances, budget)
    else:
        costs, _, _ = _converge(mdp.arrays.mixing(chances[0]), "auto", Stopping(None, MAX_ITERATIONS, budget))
    warn_of_stranded(mdp.description, np.isinf(costs.values))
    return Values(mdp, _payoffs(mdp, costs), costs.error)


def _payoffs(mdp: MDP, costs: Enclosure) -> Floats:
    return mdp.sign * costs.values[: len(mdp.states)] + 0.0


def _converge(model: Arrays, method: str, stopping: Stopping) -> tuple[Enclosure, Indices, int]:
    check_memory(stopping.budget, WORKING_BYTES * (model.transitions.nnz + len(model.costs)), "the solver")
    if model.discount < 1:
        discounted = Discounted(model, stopping)
        return discounted.run(method), discounted.backup.policy, discounted.iterations
    safe, old_rows, doomed, steps = without_dead_ends(model, stopping.budget)
    search = ShortestPath(safe, stopping, steps)
    costs = search.run(method)
    values = np.where(doomed, np.inf, costs.values)
    return Enclosure(values, costs.error), old_rows[search.backup.policy], search.iterations
