import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.advising import Course, Curriculum
from planc.advising.compiled import encode
from planc.advising.milp import select_courses
from planc.advising.valuation import prepare_bound
from planc.core.options import Options
from planc.planners.runtime.budget import Budget

from .naive import cheapest_plan_cost, curricula, optimal_reward

BOTH_ENGINES = pytest.mark.parametrize("engine", ["fast-downward", "milp"])
BOTH_ENCODINGS = pytest.mark.parametrize("encoding", ["ordered", "thesis"])


def capstone(count):
    basics = [Course(f"b{i}", pass_probability=0.5 + i / 30, cost=i % 3) for i in range(count)]
    top = Course("top", tuple(c.name for c in basics), True, 0.02, cost=30, retake_cost=60)
    return Curriculum((*basics, top))


@settings(max_examples=300)
@given(curricula())
def test_the_tangent_bound_is_sound(curriculum):
    bound = prepare_bound(curriculum.pruned, Budget()).cost_bound
    assert optimal_reward(curriculum) <= -bound + 1e-9


@settings(max_examples=200)
@given(curricula(), st.booleans())
def test_the_integer_program_agrees_with_brute_force(curriculum, prune):
    task = encode(curriculum, Options(prune=prune)).task
    courses = select_courses(task, Budget()).courses
    assert (math.inf if courses is None else task.cost_of(courses)) == pytest.approx(
        cheapest_plan_cost(curriculum)
    )


@settings(max_examples=30)
@given(curricula(most_courses=6), st.sampled_from(["ordered", "thesis"]), st.booleans())
def test_fast_downward_agrees_with_brute_force(curriculum, encoding, prune):
    cost = planc.solve(curriculum, engine="fast-downward", encoding=encoding, prune=prune).plan_cost
    assert (math.inf if cost is None else cost) == pytest.approx(cheapest_plan_cost(curriculum), abs=1e-3)


@pytest.mark.slow_except("ordered")
@BOTH_ENCODINGS
def test_twelve_prerequisites_are_counted(encoding):
    curriculum = capstone(12)
    assert len(planc.compile(curriculum, encoding=encoding).problem_pddl) < 10_000
    planned = planc.solve(curriculum, engine="fast-downward", encoding=encoding, validate=True)
    programmed = planc.solve(curriculum, engine="milp", encoding=encoding, validate=True)
    assert planned.plan_cost == pytest.approx(programmed.plan_cost)
    assert planned.pddl_cost == programmed.pddl_cost
    assert 1 < len(planned.plan_courses) < 13


@pytest.mark.slow_except("ordered")
@BOTH_ENGINES
@BOTH_ENCODINGS
def test_nothing_required_is_worth_nothing(engine, encoding):
    result = planc.solve(Curriculum((Course("a"),)), engine=engine, encoding=encoding, validate=True)
    assert (result.status, result.value, result.plan, result.plan_cost) == ("optimal", 0, (), 0)


@BOTH_ENGINES
def test_a_course_that_nobody_passes_leaves_doing_nothing(engine):
    result = planc.solve(Curriculum((Course("a", (), True, 0),), horizon=7), engine=engine)
    assert (result.status, result.value, result.plan_cost) == ("optimal", -35, None)


@BOTH_ENGINES
def test_a_prior_of_zero_needs_its_prerequisite(engine):
    courses = (Course("a", (), False, 1), Course("b", ("a",), True, 0))
    assert planc.solve(Curriculum(courses), engine=engine).plan_cost == 6 + 6 + 7


@pytest.mark.slow_except("300000-auto")
@pytest.mark.parametrize("engine", ["auto", "fast-downward", "milp"])
@pytest.mark.parametrize("factor", [300_000, 1e10, 1e-7])
def test_the_unit_of_money_does_not_matter(engine, factor):
    plain = planc.load("advising-2014/04")
    courses = [replace(c, cost=c.cost * factor, retake_cost=c.retake_cost * factor) for c in plain.courses]
    scaled = replace(plain, courses=tuple(courses), penalty=plain.penalty * factor)
    result = planc.solve(scaled, engine=engine)
    assert result.plan_cost / factor == pytest.approx(90.9615, abs=0.005)
    assert -63 < result.lower / factor <= result.upper / factor < -53.7


def test_a_hopeless_attempt_does_not_crush_the_scale():
    courses = (Course("a"), Course("b", ("a",), True, 1e-15))
    assert planc.compile(Curriculum(courses)).scale == 10_000
    assert planc.solve(Curriculum(courses), engine="fast-downward").plan_cost == pytest.approx(7.75 + 13)


@pytest.mark.slow
def test_auto_keeps_small_differences_beside_a_huge_fee():
    plain = planc.load("advising-2014/04")
    dear = replace(plain, courses=(*plain.courses, Course("dear", (), True, 1, cost=9e9)))
    assert planc.solve(dear).plan_cost - 9e9 - 5 == pytest.approx(90.9615, abs=0.005)


@pytest.mark.slow_except("ff-astar", "lama")
@pytest.mark.parametrize("preset", ["hmax", "ff-greedy", "ff-astar", "lama"])
def test_only_admissible_or_exhaustive_presets_claim_the_cheapest_plan(preset):
    news = []
    result = planc.solve("advising-2018/02", engine="fast-downward", planner=preset, notify=news.append)
    assert result.plan_optimal == (preset in ("hmax", "lama"))
    assert result.plan_cost == pytest.approx(59.7168, abs=0.005) or not result.plan_optimal
    assert result.lower <= -34.322089 <= result.upper
    assert bool(news) == (preset == "lama")


def test_a_time_limit_without_a_plan_still_reports_bounds():
    result = planc.solve(
        "advising-2018/19", engine="fast-downward", planner="hmax", encoding="thesis", time_limit=1
    )
    assert (result.status, result.value, result.lower) == ("timeout", None, -250)
    assert -149 < result.upper <= 0
