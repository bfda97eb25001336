"""Figures from outside planc: an exhaustive search, and the package curricularanalytics 0.2.0."""

import pytest

import planc
from planc.degree import Course, Degree, all_of
from planc.degree.metrics import course_metrics
from planc.degree.reading.position import with_passed

from .naive import replay
from .support import FILES, solved_example, warnings_of


@pytest.mark.parametrize(
    ("name", "credits", "expected_terms", "best_chance"),
    [("chain", 7, 4.396298, 0.623757), ("seasons", 9, 4.773285, 0.489038), ("choices", 7, 3.473437, 0.90916)],
)
def test_the_small_degrees(name, credits, expected_terms, best_chance):
    degree = planc.load(FILES / f"{name}.csv", rules="degree", credits=credits, within=4)
    result = planc.solve(degree, engine="exact")
    assert (result.status, result.objective, result.fewest_terms) == ("optimal", "cost", 3)
    assert (result.value, result.best_on_time) == pytest.approx((expected_terms, best_chance), abs=1e-6)
    replay(degree, result.terms)
    simulation = planc.simulate(degree, result, episodes=20_000)
    assert simulation.mean == pytest.approx(expected_terms, abs=4 * simulation.stderr)
    assert simulation.extras["on_time"] == pytest.approx(result.on_time, abs=0.015)


def test_the_last_term_counts_like_any_other():
    result = planc.solve(Degree((Course("Thesis"),), within=2), engine="milp")
    assert (result.value, result.on_time, result.bottlenecks["Thesis"]) == pytest.approx(
        (1 / 0.9, 0.99, 1 / 9)
    )


def test_the_metrics():
    degree = planc.load(FILES / "curricular-analytics.csv")
    metrics = {"complexity": 24, "blocking": 6, "delay": 18, "centrality": 11}
    assert planc.solve(degree, engine="milp").metrics == metrics
    assert planc.solve(with_passed(degree, "Knots"), engine="milp").metrics == metrics
    quarters = planc.load(FILES / "curricular-analytics.csv", system="quarter")
    assert course_metrics(quarters, quarters.by_key)["1"]["complexity"] == 4.7


def test_paths_are_counted_without_being_listed():
    layers = [[f"a{n}", f"b{n}"] for n in range(60)]
    courses = (
        Course(key, prerequisites=all_of(before))
        for before, keys in zip([[], *layers], layers, strict=False)
        for key in keys
    )
    degree = Degree(tuple(courses))
    assert course_metrics(degree, degree.by_key)["a30"]["centrality"] == 60 * 2**59


def test_a_whole_degree():
    degree, result = solved_example()
    replay(degree, result.terms)
    assert result.term_credits == [18] * 7 and result.fewest_terms == 7
    assert result.metrics["complexity"] == 382
    assert (result.status, result.simulated_bound) == ("bounded", "upper")
    assert result.lower < result.value < result.upper < 1.035 * result.lower
    assert result.value == pytest.approx(1 + sum(1 - chance for chance in result.graduation), abs=0.01)
    assert {*list(result.bottlenecks)[:3]} == {"MATH 101", "MATH 102", "SEA 301"}
    assert result.bottlenecks["HIST 150"] < 0.02


def test_following_a_plan_takes_no_course_early():
    """With b in term 3, both are passed by term t with the chance (1 - 2^-t) (1 - 2^-(t-2))."""
    courses = (Course("a", pass_probability=0.5, term=1), Course("b", pass_probability=0.5, term=3))
    given = planc.solve(Degree(courses), engine="milp").given_plan
    expected = 3 + sum(1 - (1 - 2**-t) * (1 - 2 ** (2 - t)) for t in range(3, 60))
    assert given["expected_terms"] == pytest.approx(expected, abs=1e-8)


@pytest.mark.slow
def test_the_exact_engine_says_when_a_degree_is_too_large():
    degree = Degree(tuple(Course(f"c{n}") for n in range(40)))
    result, [line] = warnings_of(lambda: planc.solve(degree, engine="exact"))
    assert result.status == "bounded" and "too many for the exact engine" in line
    assert len({*result.bottlenecks.values()}) == 1  # the courses are all alike


@pytest.mark.slow
def test_the_policy_begins_as_the_plan_does_where_that_costs_next_to_nothing():
    seminars = (Course(f"Seminar {401 + n}", credits=1) for n in range(9))
    lectures = (Course(f"Lecture {100 + 12 * n}") for n in range(30))
    result = planc.solve(Degree((*seminars, *lectures)), engine="milp")
    assert {*result.terms[0]} <= {*result.take}
