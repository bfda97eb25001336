"""Every claim of proof, on random small degrees, against a solver that tries everything."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.core.options import Options
from planc.degree import Course, Degree, solving
from planc.degree.forecast import sampling
from planc.degree.forecast.exact import BestPolicy
from planc.degree.forecast.induction import Induction
from planc.degree.forecast.lattice import Lattice
from planc.degree.forecast.pools import joint_groups, poolings, separate_groups
from planc.degree.obstacles import open_task
from planc.degree.planning import chains, shortest
from planc.degree.planning.encoding import Encoding
from planc.degree.planning.programs import overflows
from planc.degree.planning.selection import select
from planc.degree.rules import broken_rules
from planc.planners.runtime.budget import Budget

from .naive import Naive, has_graduated, replay
from .support import known

SEEDS = [*range(60), *range(1000, 1120)]


@cache
def solved(seed):
    return planc.solve(known(seed)[0], engine="milp")


@cache
def under_way():
    """The seeds whose degree can be finished, and is not yet."""
    return [seed for seed in SEEDS if known(seed)[1].fewest_terms()]


def replay_students(degree, policy, seed):
    """A policy that keeps to one way of counting may go on after another would let the student go."""
    is_prompt = isinstance(policy, BestPolicy) or not degree.requirements
    for tries in np.random.default_rng(seed).integers(1, 4, (4, len(policy.keys))):
        terms = policy.trace(tries.tolist())
        replay(degree, terms, dict(zip(policy.keys, tries, strict=True)), is_prompt)
        assert policy.play(tries[None]).tolist() == [len(terms)]


def test_unsolvable_means_that_no_plan_exists():
    verdicts = [solved(seed).status == "unsolvable" for seed in SEEDS]
    assert verdicts == [known(seed)[1].fewest_terms() is None for seed in SEEDS]
    assert len(SEEDS) / 12 < sum(verdicts) < len(SEEDS) * 0.6


def test_the_plan_is_legal_and_shortest_and_the_courses_are_cheapest():
    for seed in under_way():
        (degree, naive), result = known(seed), solved(seed)
        replay(degree, result.terms)
        assert result.fewest_terms == len(result.terms) == naive.fewest_terms(), seed
        assert result.plan_optimal and result.plan_cost == pytest.approx(naive.least_credits()), seed


def test_no_plan_of_the_same_courses_is_more_even():
    def gap(degree, terms):
        credits = [degree.credits_of([*keys]) for keys in terms]
        return max(credits) - min(credits)

    for seed in under_way()[:35]:
        (degree, naive), terms = known(seed), solved(seed).terms
        if len(terms) <= 3:
            rivals = [plan for plan in naive.plans(len(terms)) if set().union(*plan) == set().union(*terms)]
            assert gap(degree, terms) == min(gap(degree, plan) for plan in rivals), seed


def test_the_exact_value_is_the_optimum_and_its_policy_reaches_it():
    for seed in under_way():
        (degree, naive), result = known(seed), solved(seed)
        assert result.status == "optimal" and result.value == pytest.approx(naive.expected_terms()), seed
        curve = result.policy.graduation(150)
        assert 1 + sum(1 - chance for chance in curve) == pytest.approx(result.value), seed
        assert result.on_time <= result.best_on_time + 1e-9
        replay_students(degree, result.policy, seed)


def test_a_bottleneck_is_what_a_sure_pass_would_save():
    for seed in under_way()[:15]:
        (degree, naive), (key, saved) = known(seed), next(iter(solved(seed).bottlenecks.items()))
        sure = [replace(c, pass_probability=1) if c.key == key else c for c in degree.courses]
        better = Naive(replace(degree, courses=tuple(sure))).expected_terms()
        assert saved == pytest.approx(naive.expected_terms() - better, abs=1e-8)


@settings(max_examples=200)
@given(st.data())
def test_any_tracked_courses_and_any_pools_give_a_bound(data):
    degree, naive = known(data.draw(st.sampled_from(under_way())))
    task = open_task(degree)
    tracked = data.draw(st.lists(st.sampled_from(list(task.courses)), unique=True))
    groups = data.draw(st.sampled_from([separate_groups(task), *([g] for g in joint_groups(task, Budget()))]))
    for pools in poolings(task, groups):
        rest = [part for pool in pools for part in pool.without(task, tracked, data.draw(st.integers(1, 2)))]
        induction = Induction(Lattice.of(task, tracked, 10**5), rest)
        for refund in (0, 0.4, 1):
            assert induction.expected_terms(refund) <= naive.expected_terms() + 1e-8


@pytest.fixture
def _as_if_large(monkeypatch):
    monkeypatch.setattr(solving, "exact_outlook", lambda *_: None)
    monkeypatch.setattr(sampling, "_TO_TUNE", 100)
    monkeypatch.setattr(sampling, "_TO_MEASURE", 2000)


@pytest.mark.usefixtures("_as_if_large")
def test_the_bounds_of_a_large_degree_enclose_the_optimum():
    for seed in under_way():
        degree, naive = known(seed)
        result, best = planc.solve(degree, engine="milp"), naive.expected_terms()
        assert result.lower - 1e-8 <= best <= result.upper + 1e-8, seed
        assert result.lower <= result.value <= result.upper
        assert (result.status == "optimal") <= (result.value == pytest.approx(best)), seed
        assert (result.status == "optimal") == (
            result.simulated_bound is None and result.lower == result.upper
        )
        replay_students(degree, result.policy, seed)


def test_a_course_in_two_groups_is_passed_once():
    degree = Degree(
        tuple(Course(key, required=False, groups=("G", "H")) for key in "ab"), {"G": 1, "H": 1}, 3
    )
    task = open_task(degree)
    bound = Induction(Lattice.of(task, [], 10), next(poolings(task, separate_groups(task)))).expected_terms()
    assert bound == pytest.approx(Naive(degree).expected_terms())


@pytest.fixture
def _no_lower_bounds(monkeypatch, _as_if_large):
    """On a tiny degree they are exact, and would lift an upper bound that is too low."""
    for bound in ("lower_bound", "load_bound"):
        monkeypatch.setattr(sampling, bound, lambda *_: 0.0)


@pytest.mark.usefixtures("_no_lower_bounds")
def test_lucky_students_do_not_put_the_upper_bound_too_low():
    degree = Degree((Course("a", pass_probability=0.5),))
    results = [planc.solve(degree, engine="milp", seed=seed) for seed in range(10)]
    assert min(result.value for result in results) < 1.99 and min(result.upper for result in results) >= 2


@pytest.mark.usefixtures("_no_lower_bounds")
def test_a_failure_that_no_simulated_student_met_is_still_allowed_for():
    result = planc.solve(Degree((Course("a", pass_probability=0.99999),)), engine="milp")
    assert (result.status, result.value) == ("bounded", 1) and result.upper >= 1 / 0.99999


def test_a_plan_that_the_search_could_not_prove_is_not_called_shortest(monkeypatch):
    monkeypatch.setattr(shortest, "_MOST_BINARIES", 0)
    monkeypatch.setattr(chains, "_first_of_fullest", lambda *_: 0)
    sizes = (5, 5, 4, 4, 3, 3, 3, 3)  # two terms hold them, but not if the largest go first
    degree = Degree(tuple(Course(f"c{n}", size, 1) for n, size in enumerate(sizes)), credits=15)
    result = planc.solve(degree, engine="milp")
    assert (len(result.terms), result.fewest_terms, result.terms_at_least) == (3, None, 2)
    monkeypatch.undo()
    assert planc.solve(degree, engine="milp").fewest_terms == 2


def test_courses_overflow_only_fewer_terms_than_the_fewest():
    cases = [(open_task(known(seed)[0]), known(seed)[1].fewest_terms()) for seed in under_way()]
    assert not any(overflows(task, fewest, Budget()) for task, fewest in cases)
    assert any(overflows(task, fewest - 1, Budget()) for task, fewest in cases if fewest > 1)


def test_room_that_no_elective_fits_is_seen_without_a_timetable(monkeypatch):
    monkeypatch.setattr(shortest, "_FEW_BINARIES", 0)
    monkeypatch.setattr(shortest, "_MOST_BINARIES", 0)
    required = [Course(f"c{n}", 4, 1) for n in range(8)]  # they leave 2 credits in each of two terms
    electives = [Course(f"e{n}", 3, 1, required=False, groups=("Free",)) for n in range(3)]
    assert planc.solve(Degree((*required, *electives), {"Free": 1}), engine="milp").fewest_terms == 3


def test_a_tight_packing_needs_no_integer_program(monkeypatch):
    monkeypatch.setattr(shortest, "_MOST_BINARIES", 0)
    degree = Degree(
        tuple(Course(f"c{n}", size, 1) for n, size in enumerate((5, 5, 4, 4, 3, 3, 3, 3))), credits=15
    )
    assert planc.solve(degree, engine="milp").fewest_terms == 2


def test_fast_downward_finds_the_cheapest_courses():
    with_choice = [
        s for s in under_way() if len((task := open_task(known(s)[0])).to_attempt) < len(task.courses)
    ]
    for seed in [*with_choice[:2], *with_choice[-3:]]:
        degree, naive = known(seed)
        encoding = Encoding(open_task(degree))
        selection = select(encoding, Options(engine="fast-downward"))
        assert selection.optimal and has_graduated(degree, {*selection.courses, *degree.passed})
        assert encoding.cost_of(selection.plan) / encoding.scale == pytest.approx(
            naive.least_credits(), abs=1e-3
        )
    assert not select(encoding, Options(planner="ff-greedy")).optimal


def test_the_integer_programs_choice_is_a_plan_of_the_pddl():
    for seed in under_way()[::3]:
        result = planc.compile(known(seed)[0]).interpret(solved(seed).plan)
        assert (result.pddl_cost, result.fewest_terms) == (solved(seed).pddl_cost, solved(seed).fewest_terms)


@pytest.mark.slow
def test_the_pddl_of_a_table_of_requirements_has_no_cheaper_plan():
    for seed in [seed for seed in under_way() if seed >= 1000][:40]:
        degree, naive = known(seed)
        encoding = Encoding(open_task(degree))
        cost = encoding.cost_of(select(encoding, Options(engine="fast-downward")).plan)
        assert cost / encoding.scale == pytest.approx(naive.least_credits(), abs=1e-3), seed


def test_the_rule_checker_agrees_with_the_naive_one():
    draw, verdicts = random.Random(0), set()
    for seed in under_way():
        degree, terms = known(seed)[0], [list(keys) for keys in solved(seed).terms]
        draw.choice(terms[:-1] or terms).append(terms[-1].pop()) if seed % 2 else terms.reverse()
        if seed % 3 == 0 and terms[0]:
            terms[0].pop()
        try:
            replay(degree, terms, stops_at_once=False)
            is_legal = True
        except AssertionError:
            is_legal = False
        assert is_legal == (not broken_rules(degree, terms)), seed
        verdicts.add(is_legal)
    assert verdicts == {True, False}
