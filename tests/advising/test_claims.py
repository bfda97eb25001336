"""Whatever is called optimal, unsolvable or a bound must stay true when a solver is cut short."""

from dataclasses import replace

import pytest

import planc
from planc.advising import Course, Curriculum, solving
from planc.advising.compiled import encode
from planc.advising.exact import solver
from planc.advising.milp import select_courses
from planc.advising.refine import refine
from planc.advising.valuation import prepare_bound
from planc.core.options import Options
from planc.planners.classical.task import PlannerRun
from planc.planners.integer.milp import Milp, MilpSolution
from planc.planners.runtime.budget import Budget
from planc.planners.runtime.effort import Effort
from planc.planners.status import Status

from .naive import cheapest_plan_cost, optimal_reward

# Neither goal pays for the helper alone, so the greedy plan misses it.
SHARED_HELPER = Curriculum(
    (Course("helper", (), False, 0.5), *(Course(name, ("helper",), True, 0.3) for name in "ab")), horizon=30
)


@pytest.fixture(params=["with a dear solution", "with none"])
def stopped_highs(request, monkeypatch):
    """A search that ended at a limit, with a true but weak bound."""
    minimise = Milp.minimise

    def stopped(program, budget, **_):
        weak = minimise(program, budget).cost / 2
        if request.param == "with none":
            return MilpSolution(Status.TIMEOUT, lower_bound=weak)
        program.constrain([(0, 1)], high=0)  # without the helper
        return replace(minimise(program, budget), status=Status.FEASIBLE, lower_bound=weak)

    monkeypatch.setattr(Milp, "minimise", stopped)


def assert_claims_nothing(selection):
    task, cheapest = encode(SHARED_HELPER, Options()).task, cheapest_plan_cost(SHARED_HELPER)
    assert selection.status is Status.FEASIBLE
    assert selection.lower_bound <= cheapest < task.cost_of(selection.courses) - 1


def test_a_stopped_integer_program_proves_only_its_bound(stopped_highs):
    assert_claims_nothing(select_courses(encode(SHARED_HELPER, Options()).task, Budget()))
    assert prepare_bound(SHARED_HELPER, Budget()).cost_bound <= -optimal_reward(SHARED_HELPER)
    result = planc.solve(SHARED_HELPER, engine="milp")
    assert (result.status, result.plan_optimal) == ("bounded", False)


@pytest.mark.parametrize("limits", [(Budget(deadline=0),), (Budget(), 0)])
def test_an_integer_program_that_never_started_proves_nothing(limits):
    assert_claims_nothing(select_courses(encode(SHARED_HELPER, Options()).task, *limits))


@pytest.mark.parametrize("limit", [Status.TIMEOUT, Status.MEMOUT])
def test_a_planner_without_a_plan_has_not_shown_that_there_is_none(monkeypatch, limit):
    monkeypatch.setattr(solving, "find_plan", lambda *_: PlannerRun(limit))
    result = planc.solve(SHARED_HELPER, engine="fast-downward")
    assert result.status is limit and not result.plan_optimal
    assert result.lower <= optimal_reward(SHARED_HELPER) <= result.upper
    assert planc.solve(SHARED_HELPER).plan_cost == pytest.approx(cheapest_plan_cost(SHARED_HELPER))


def test_the_tangent_bound_charges_no_retake_that_never_happens():
    curriculum = Curriculum((Course("a", (), False, 1, 0, 40), Course("b", ("a",), True, 0.05)), horizon=40)
    assert prepare_bound(curriculum, Budget()).cost_bound <= -optimal_reward(curriculum)


def test_a_required_course_that_needs_help_is_not_hopeless():
    curriculum = Curriculum((Course("a"), Course("b", ("a",), True, 0)), horizon=12)
    result = planc.solve(curriculum, engine="exact")
    assert result.plan_cost and result.value == pytest.approx(optimal_reward(curriculum))


@pytest.mark.parametrize("horizon", [2, 3, 9])
def test_the_fewest_semesters_are_not_overcounted(horizon):
    courses = tuple(Course(name, (), True, 1, 0, 0) for name in "abc")
    refined = refine(Curriculum(courses, 2, horizon), "abc", 0, None, 0)
    assert (refined.optimal, refined.upper, refined.graduation_chance) == (True, -10, 1)


def test_a_policy_without_luck_is_valued_exactly_but_not_therefore_optimal():
    courses = (Course("a", (), False, 1), Course("b", ("a",), True, 1))
    refined = refine(Curriculum(courses), "ab", 0, None, 0)
    assert (refined.optimal, refined.stderr, refined.lower) == (False, None, -12)
    assert refined.upper >= -6


def test_a_simulated_value_is_never_a_proof():
    refined = refine(SHARED_HELPER, ["helper", "a", "b"], 2 * -optimal_reward(SHARED_HELPER), None, 0)
    assert not refined.optimal


def test_a_search_that_is_cut_short_reports_both_its_bounds(monkeypatch):
    search = solver.ExactSolver.search
    monkeypatch.setattr(solver, "_SLICE_OUTCOMES", 1)
    monkeypatch.setattr(
        solver.ExactSolver, "search", lambda self, _, progress: search(self, Effort(allowance=0), progress)
    )
    curriculum = replace(planc.load("advising-2018/04").pruned, horizon=10)
    result = planc.solve(curriculum, engine="exact")
    assert (result.status, result.stderr) == ("bounded", None)
    assert result.lower + 1e-6 < optimal_reward(curriculum) < result.upper - 1e-6
