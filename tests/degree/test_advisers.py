"""The answer is about the plan that it shows, and begins as an adviser would."""

import json
from dataclasses import replace

import numpy as np
import pytest

import planc
from planc.degree import Course, Degree
from planc.degree.forecast import following, what_if
from planc.degree.forecast.policy import KnapsackPolicy
from planc.degree.forecast.stored import restore_policy
from planc.degree.obstacles import open_task
from planc.degree.planning.chains import first_plan

from .naive import Naive
from .support import FILES, solved_example

CASES = FILES / "cases"


def test_the_headline_is_about_the_plan_that_is_shown(cli):
    """Knots is passed at once, and so are the three of term 2; the other two have two tries."""
    command = "degree", CASES / "headline.csv", "--within", 2, "--engine", "milp"
    result, text = cli(*command, "--json").json, cli(*command).out
    assert result["following_plan"]["on_time"] == pytest.approx(0.9**4 * 0.99**2)
    assert result["on_time"] == pytest.approx(0.778, abs=5e-4)
    assert text.index("64.3 %") < text.index("77.8 %")


def test_seats_are_the_attempts_of_100_students():
    courses = (Course("a", pass_probability=0.8), Course("b", prerequisites="a"))
    seats = planc.solve(Degree(courses), engine="milp").seats
    assert seats["a"][:3] == [100, 20, 4] and seats["b"][:3] == [0, 80, 24]


def test_following_by_simulation_agrees_with_following_exactly(monkeypatch):
    task = open_task(planc.load(FILES / "seasons.csv", rules="degree", credits=9))
    arguments = task, first_plan(task), 0, True, [(["Ropes", "Sails"], 1)]
    exact = following.following(*arguments)
    monkeypatch.setattr(following, "_MOST_EXACT", 0)
    sampled = following.following(*arguments)
    assert exact.stderr == 0 and sampled.expected_terms == pytest.approx(
        exact.expected_terms, abs=4 * sampled.stderr
    )
    assert sampled.chances == pytest.approx(exact.chances, abs=0.03) and exact.chances == [
        pytest.approx(0.56)
    ]
    assert sampled.attempts["Sails"][:6] == pytest.approx(exact.attempts["Sails"][:6], abs=0.03)


def test_a_better_plan_in_the_file_is_recommended(cli, tmp_path):
    rows = "".join(f"c{n},{1 + (n > 4)}\n" for n in range(6))
    (path := tmp_path / "full.csv").write_text("course,term\n" + rows)
    command = "degree", path, "--credits", 15, "--engine", "milp"
    assert (
        cli(*command, "--json").json["given_plan"]["recommended"] and "we recommend it" in cli(*command).out
    )
    path.write_text("course,term\n" + rows.replace("2\n", "4\n"))
    assert not cli(*command, "--json").json["given_plan"]["recommended"]


def test_a_new_student_is_not_sent_to_the_senior_project():
    degree = planc.load(CASES / "capstone-first.csv", rules="degree")
    assert planc.advise(degree, {}, engine="milp").keys["take"] == ["ENG 101"]
    result = planc.solve(degree, engine="milp")
    assert 0 < result.take_loss < 0.01 and result.value == pytest.approx(Naive(degree).expected_terms())


def chain(length):
    return [
        Course(f"ENG {101 + n}", 3, 1, f"ENG {100 + n}" if n else Course.prerequisites) for n in range(length)
    ]


def test_a_course_keeps_to_its_level_though_the_first_term_is_then_lighter():
    first, *later = chain(8)
    result = planc.solve(Degree((replace(first, credits=1), *later, Course("ENG 480", 2, 1))), engine="milp")
    assert not any("ENG 480" in keys for keys in result.terms[:4]) and result.moved == []


def test_a_course_is_not_put_off_for_years_to_even_out_the_terms():
    *first, last = (replace(course, term=number) for number, course in enumerate(chain(6), 1))
    courses = (*first, replace(last, credits=1), Course("Safety", 2, 1, term=1))
    assert planc.solve(Degree(courses), engine="milp").terms[0] == ["ENG 101", "Safety"]


def test_a_course_that_must_come_early_is_named():
    first, *later = chain(7)
    result = planc.solve(
        Degree((Course("MAT 410"), replace(first, prerequisites="MAT 410"), *later)), engine="milp"
    )
    assert result.moved == [{"course": "MAT 410", "term": 1, "usual_term": 7, "by": "level"}]


def test_what_if_gives_what_each_change_would_save(cli):
    degree = planc.load(FILES / "seasons.csv", rules="degree", credits=9)
    rows = cli(
        "degree", FILES / "seasons.csv", "--credits", 9, "--engine", "milp", "--what-if", "--json"
    ).json["what_if"]
    saved, now = {row["change"]: row["saved"] for row in rows}, Naive(degree).expected_terms()

    def sails(**changes):
        return replace(
            degree, courses=tuple(replace(c, **changes) if c.key == "Sails" else c for c in degree.courses)
        )

    for words, changed in {
        "Allow 10 credits a semester": replace(degree, credits=10),
        "Offer Sails every Fall too": sails(offered=()),
        "Let Sails be taken without Ropes": sails(prerequisites=Course.prerequisites),
    }.items():
        assert saved[words] == pytest.approx(now - Naive(changed).expected_terms(), abs=1e-4)
    assert list(saved.values()) == sorted(saved.values(), reverse=True)


def test_what_if_by_simulation_finds_the_same_savings(monkeypatch):
    degree = planc.load(FILES / "seasons.csv", rules="degree", credits=9)
    exact = {row["change"]: row["saved"] for row in planc.solve(degree, engine="milp", what_if=True).what_if}
    monkeypatch.setattr(what_if, "_computed", lambda *_: None)
    rows = planc.solve(degree, engine="milp", what_if=True).what_if
    assert {row["change"]: row["saved"] for row in rows} == pytest.approx(exact, abs=0.06)


@pytest.mark.parametrize("is_large", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_policy_comes_back_from_its_data(is_large):
    small = planc.load(FILES / "choices.csv", rules="degree", credits=7)
    degree, result = solved_example() if is_large else (small, planc.solve(small, engine="milp"))
    data = json.loads(json.dumps(result.policy.data(), default=np.ndarray.tolist))
    again, tries = (
        restore_policy(degree, data),
        np.random.default_rng(0).integers(1, 3, (50, len(result.policy.keys))),
    )
    assert (
        isinstance(again, KnapsackPolicy) == is_large
        and (again.play(tries) == result.policy.play(tries)).all()
    )
    assert {*again.courses(())} == {*result.policy.trace([1] * len(again.keys))[0]}
    with pytest.raises(ValueError, match="expected"):
        restore_policy(degree, {**data, "courses": data["courses"][1:]})
