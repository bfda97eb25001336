from xml.etree import ElementTree

import pytest

from planc.advising import Course, Curriculum

from .naive import optimal_reward


@pytest.fixture
def courses(tmp_path):
    path = tmp_path / "my courses.csv"
    path.write_text(
        "course,prerequisites,required,pass_probability\nA,,,0.9\n<B> $x$,A,x,0.1\nC,,x,0.5\nD,,,\n"
    )
    return path


def test_people_see_the_courses_and_what_each_number_means(cli):
    run = cli("solve", "advising-2018/01", "--engine", "fast-downward")
    assert run.code == 0
    assert "c0200   helps             71%      1.40" in run.out
    assert all(f"\n{key} " in run.out for key in ("plan_cost", "estimate", "value", "lower", "upper"))


def test_auto_runs_fast_downward_and_closes_the_gap(cli):
    record = cli("solve", "advising-2018/01", "--json", "--time-limit", 120).json
    assert (record["engine"], record["status"]) == ("fast-downward", "optimal")
    assert record["value"] == pytest.approx(-45.875487, abs=1e-4)


def test_no_prune_keeps_every_course_and_the_cost(cli):
    record = cli("solve", "advising-2018/01", "--no-prune", "--engine", "fast-downward", "--json").json
    assert (record["relevant"], record["plan_cost"]) == (15, pytest.approx(45.88, abs=0.005))


def test_next_solves_what_is_left(cli, courses):
    options = ("--passed", "a", "--failed", "C", "--semester", 3, "--horizon", 8, "--per-semester", 2)
    advice = cli("next", courses, *options, "--engine", "exact", "--json").json
    left = (Course("A", passed=True), Course("B", ("A",), True, 0.1), Course("C", (), True, 0.5, taken=True))
    assert sorted(advice["take"]) == ["<B> $x$", "C"]
    assert advice["expected_cost"] == pytest.approx(-optimal_reward(Curriculum(left, 2, 6)))
    assert 0.9 < advice["graduation_chance"] < 1


def test_next_knows_when_to_stop(cli, courses):
    assert "no course. All required" in cli("next", courses, "--passed", "<B> $x$,C").out
    assert "no course. Graduating in time is no longer worth" in cli("next", courses, "--semester", 40).out


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (("--passed", "Z"), "expected a known course"),
        (("--passed", "A", "--failed", "A"), "found both"),
        (("--semester", 41), "from 1 to 40"),
        (("--dice", "1r"), "--dice does not apply"),
        (("--penalty", -5), "expected a penalty"),
        (("--per-semester", 0), "courses a semester"),
    ],
)
def test_next_refuses_what_cannot_be(cli, courses, options, complaint):
    assert complaint in cli("next", courses, *options).complaint


def test_simulate_shows_when_students_graduate(cli, courses):
    record = cli("simulate", courses, "--engine", "milp", "--episodes", 4000, "--json").json
    assert abs(record["mean"] - record["value"]) < 4.5 * record["stderr"]
    assert sum(record["graduation_semesters"].values()) == pytest.approx(record["graduation_chance"])
    assert "graduated in time" in cli("simulate", courses, "--engine", "milp").out


def test_the_picture_tells_courses_apart_and_keeps_names_as_text(cli, courses, tmp_path):
    assert cli("draw", courses, "-o", tmp_path / "dag.svg").code == 0
    texts = set(ElementTree.parse(tmp_path / "dag.svg").getroot().itertext())
    assert {"<B> $x$", "required (2)", "chosen, to help (1)", "pruned (1)"} <= texts


def test_a_broken_plan_is_judged_in_the_encoding_that_it_was_written_for(cli, courses, tmp_path):
    (tmp_path / "plan").write_text("(take-after-1 b-x a b-x--with-1)\n")
    assert "it needs (passed a)" in cli("interpret", courses, tmp_path / "plan").complaint
