"""The solver against closed forms, and against trying every policy in exact fractions."""

import itertools
import math
from contextlib import contextmanager
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planc import InputError, LimitError
from planc.planners.mdp import MDP, PrecisionError, evaluate, solve
from planc.planners.runtime.budget import Budget

METHODS = ["auto", "value", "policy"]
GOAL = "goal"


@st.composite
def tables(draw, costs):
    states = list(range(draw(st.integers(1, 4))))
    outcome = st.tuples(st.integers(1, 4), st.sampled_from([*states, GOAL]), st.sampled_from(costs))
    table = {GOAL: {}}
    for state in states:
        actions = draw(st.lists(st.lists(outcome, min_size=1, max_size=3), min_size=1, max_size=3))
        table[state] = {
            name: [(Fraction(w, sum(o[0] for o in outcomes)), to, cost) for w, to, cost in outcomes]
            for name, outcomes in enumerate(actions)
        }
    return table


def reachable(table, policy, start):
    seen = [start]
    for state in seen:
        if state != GOAL:
            seen += {to for _, to, _ in table[state][policy[state]]} - set(seen)
    return seen


def eliminate(rows):
    """Gauss-Jordan elimination; the last column is the right-hand side."""
    for i in range(len(rows)):
        pivot = next(k for k in range(i, len(rows)) if rows[k][i])
        rows[i], rows[pivot] = rows[pivot], rows[i]
        rows[i] = [x / rows[i][i] for x in rows[i]]
        for k in set(range(len(rows))) - {i}:
            rows[k] = [x - rows[k][i] * y for x, y in zip(rows[k], rows[i], strict=True)]
    return [row[-1] for row in rows]


def exact_costs(table, policy, discount):
    ends = {state: discount < 1 or GOAL in reachable(table, policy, state) for state in table}
    safe = [state for state in policy if all(ends[other] for other in reachable(table, policy, state))]
    rows = [[Fraction(state == other) for other in safe] + [Fraction(0)] for state in safe]
    for row, state in zip(rows, safe, strict=True):
        for chance, to, cost in table[state][policy[state]]:
            row[-1] += chance * cost
            if to != GOAL:
                row[safe.index(to)] -= discount * chance
    return dict.fromkeys(policy, math.inf) | dict(zip(safe, eliminate(rows), strict=True))


def optimal_costs(table, discount):
    states = [state for state in table if state != GOAL]
    choices = itertools.product(*(table[state] for state in states))
    costs = [exact_costs(table, dict(zip(states, choice, strict=True)), discount) for choice in choices]
    return {state: min(cost[state] for cost in costs) for state in states}


def assert_encloses(found, exact):
    assert found.error < 1e-7
    for state, cost in exact.items():
        if cost == math.inf:
            assert found.value(state) == math.inf
        else:
            assert abs(Fraction(found.value(state)) - cost) <= found.error


@contextmanager
def treated_as_large():
    """Sends a tiny model through the sweeps, Krylov steps and incomplete factors."""
    with pytest.MonkeyPatch.context() as patch:
        for name in (
            "iteration.LARGE",
            "discounted.SMALL",
            "shortest_path.SMALL",
            "linear.SMALL",
        ):
            patch.setattr(f"planc.planners.mdp.{name}", 0)
        for module in ("iteration", "discounted", "linear"):
            patch.setattr(f"planc.planners.mdp.{module}.is_narrow", lambda *_, **__: False)
        patch.setattr("planc.planners.mdp.discounted.SHORT_SIGHTED", 0)
        patch.setattr("planc.planners.mdp.discounted.SHORT_WINDOW", 0)
        yield


def check_all_methods(table, discount):
    mdp = MDP.from_table(table, objective="cost", discount=discount, absorbing="dead end")
    best = optimal_costs(table, discount)
    for method in METHODS:
        solution = solve(mdp, method=method)
        assert_encloses(solution, best)
        assert_encloses(solution, exact_costs(table, solution.policy, discount))
    with treated_as_large():
        assert_encloses(solve(mdp), best)
    first_actions = dict.fromkeys(best, 0)
    assert_encloses(evaluate(mdp, first_actions), exact_costs(table, first_actions, discount))


@settings(max_examples=40)
@given(tables([-3, 0, 1, 7]), st.sampled_from([Fraction(0), Fraction(1, 2), Fraction(7, 8)]))
def test_discounted(table, discount):
    check_all_methods(table, discount)


@settings(max_examples=60)
@given(tables([1, 2, 9]) | tables([0, 0, 0, 1, 5]))
def test_shortest_path_with_dead_ends_and_free_loops(table):
    check_all_methods(table, 1)


@settings(max_examples=60)
@given(tables([-2, 0, 0, 1, 2]))
def test_shortest_path_with_gains_is_solved_or_truly_unbounded(table):
    best = optimal_costs(table, 1) | {GOAL: 0}
    # If the best of the stationary policies can still be improved on, a cycle gains without end.
    unbounded = any(
        sum(chance * (cost + best[to]) for chance, to, cost in outcomes) < best[state] < math.inf
        for state, actions in table.items()
        for outcomes in actions.values()
    )
    if not unbounded:
        check_all_methods(table, 1)
        return
    for method in METHODS:
        with pytest.raises(InputError, match="gains without end"):
            solve(MDP.from_table(table, objective="cost", absorbing="dead end"), method=method)


@settings(max_examples=30)
@given(tables([-3, 0, 1, 7]), st.integers(1, 4), st.sampled_from([1, Fraction(1, 2)]))
def test_finite_horizon(table, horizon, discount):
    best = dict.fromkeys(table, 0)
    for _ in range(horizon):
        best = {
            state: max(
                (
                    sum(p * (gain + discount * best[to]) for p, to, gain in outcomes)
                    for outcomes in acts.values()
                ),
                default=0,
            )
            for state, acts in table.items()
        }
    mdp = MDP.from_table(table, horizon=horizon, discount=discount)
    solution = solve(mdp)
    for found in (solution, evaluate(mdp, solution), evaluate(mdp, solution.policy)):
        assert_encloses(found, best)


@settings(max_examples=30)
@given(tables([1, 2, 9]), st.sampled_from([1, Fraction(15, 16)]))
def test_a_loose_tolerance_still_gives_a_true_bound(table, discount):
    solution = solve(MDP.from_table(table, objective="cost", discount=discount), method="value", tolerance=2)
    assert solution.error <= 2
    for exact in (optimal_costs(table, discount), exact_costs(table, solution.policy, discount)):
        for state, cost in exact.items():
            assert solution.value(state) == pytest.approx(cost, abs=solution.error)


def test_four_box_coin_game():
    """Question 3 of assignment 3, CSEP 573, University of Washington, 2011."""
    stay, switch = Fraction(1, 4), Fraction(3, 4) * Fraction(1, 2)
    choices = {"stay": stay, "switch": switch}
    table = {"choice": {name: [(p, "end", 1), (1 - p, "end", 0)] for name, p in choices.items()}, "end": {}}
    mdp = MDP.from_table(table)
    solution = solve(mdp)
    assert (solution.action("choice"), solution.action("end")) == ("switch", None)
    assert solution.action_values("choice") == pytest.approx({"stay": 0.25, "switch": 0.375})
    assert evaluate(mdp, lambda _: {"stay": 0.5, "switch": 0.5}).value("choice") == pytest.approx(5 / 16)


def test_the_best_action_depends_on_the_steps_left():
    table = {
        "poor": {"work": [(1, "poor", 1)], "study": [(1, "rich", 0)]},
        "rich": {"work": [(1, "rich", 1.6)]},
    }
    solution = solve(MDP.from_table(table, horizon=4))
    assert [solution.action("poor", step) for step in range(4)] == ["study", "study", "work", "work"]
    with pytest.raises(InputError, match="expected a step from 0 to 3, found 4"):
        solution.action("poor", 4)


@pytest.mark.parametrize("method", METHODS)
def test_only_goals(method):
    assert solve(MDP.from_table({GOAL: {}}), method=method).values.tolist() == [0]


def test_a_dead_end_is_avoided_at_any_price():
    moves = {"gamble": [(0.999, GOAL, -1), (0.001, "pit", -1)], "pay": [(1, GOAL, -1e6)]}
    mdp = MDP.explore(
        ["start"], lambda state: moves if state == "start" else [], lambda _, a: moves[a], is_goal=GOAL.__eq__
    )
    solution = solve(mdp)
    assert solution.action_values("start") == {"gamble": -math.inf, "pay": -1e6}
    assert (solution.value("pit"), solution.policy) == (-math.inf, {"start": "pay"})


def walk(length, **settings):
    def outcomes(place, _):
        return [(0.5, max(place - 1, 0), 1), (0.5, place + 1, 1)]

    return MDP.explore([0], lambda place: ["step"] * (place < length), outcomes, objective="cost", **settings)


def test_a_slow_random_walk():
    solution = solve(walk(2000))
    assert abs(solution.value(0) - 2000 * 2001) <= solution.error < 1


def test_limits_are_never_silent():
    with pytest.raises(LimitError, match="max_iterations came after 50 iterations"):
        solve(walk(100), method="value", max_iterations=50)
    with pytest.raises(LimitError, match="time limit"):
        solve(walk(1000), method="value", budget=Budget.start(0.02))
    with pytest.raises(PrecisionError, match="rounding leaves an error bound"):
        solve(walk(100), tolerance=1e-15)
    with pytest.raises(MemoryError, match="a policy for 1,000,000 steps"):
        solve(walk(100, horizon=10**6), budget=Budget(memory=2**20))


def ladder(length, actions):
    """Only leaps shorten the way from every other rung, and a policy of leaps takes 2^(length/2) steps."""

    def outcomes(rung, action):
        if action == "climb":
            return [(1, rung + 1, 1)]
        return [(0.5, min(rung + 2, length), 1), (0.5, 0, 1)]

    return MDP.explore([0], lambda rung: actions * (rung < length), outcomes, objective="cost")


def test_an_astronomically_slow_first_policy_is_survived():
    solution = solve(ladder(400, ["leap", "climb"]))
    assert solution.value(10) == pytest.approx(390)


def test_an_astronomically_slow_answer_is_refused():
    with pytest.raises(PrecisionError):
        solve(ladder(400, ["leap"]))
