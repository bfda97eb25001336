import json

import pytest

from planc.benchmarking.runs import Settings, plan_runs

from .naive import replay
from .support import EXAMPLE, FILES, table

EXCHANGE = FILES / "curricular-analytics.csv"
SEASONS = (FILES / "seasons.csv", "--credits", 9)
QUICKLY = ("--engine", "milp")


def test_the_answer_follows_an_advisers_questions(cli):
    run = cli("degree", *SEASONS, "--within", 4, "--validate")
    assert run.code == 0 and "optimal (fast-downward" in run.out
    parts = [
        "2  Spring        7  Sails; Sails Lab; Pilotage",
        "48.9 % graduate within 4 semesters",
        "3 semesters, if every course is passed",
        "Ropes > Sails > Voyage",
        "4.77 semesters on average, with the best",
        "Sails           70 %   0.73",
        "Complexity",
        "at most 9 credits",
    ]
    places = [run.out.index(part) for part in parts]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            "course,prerequisites\nA,C\nB,A\nC,B\n",
            ":2: the requisites form a cycle: A needs C, which needs B, w",
        ),
        ("course,credits\nA,3\nB,20\n", ":3: B has 20 credits, more than the 18"),
        ("course,strict_corequisites,offered\nA,,Fall\nL,A,Spring\n", "never offered in the same term"),
        ("System Type,semester\ncourse,offered\nA,Winter\nB,Spring\n", ":3: A is offered in Winter only"),
        ("course,group,choose\nA,G,3\nB,G,\n", ":2: the group G cannot be filled"),
    ],
)
def test_a_degree_that_nobody_can_finish(cli, tmp_path, text, reason):
    path = table(tmp_path, text).name
    for command in (["degree"], ["solve", "--rules", "degree"]):
        run = cli(*command, path, "--json", "--out", tmp_path / "out")
        assert (run.code, run.json["status"]) == (3, "unsolvable")
        assert reason in run.json["reason"] and run.err == run.json["reason"] + "\n"
    for command in (["compile"], ["next"], ["draw", "-o", tmp_path / "plan.svg"]):
        assert reason in cli(*command, path, "--rules", "degree").complaint


def test_a_plan_in_the_file_is_checked(cli, tmp_path):
    rows = "course,credits,prerequisites,offered,term\nA,10,,,1\nB,10,A,,1\nC,3,,Fall,2\nD,3,,,\n"
    path = table(tmp_path, rows).name
    result = cli("degree", path, *QUICKLY, "--json").json
    assert result["given_plan"]["broken_rules"] == [
        "Term 1: B needs A in an earlier term.",
        "Term 1: 20 credits are more than the 18 allowed.",
        "Term 2: C is not offered in Spring.",
        "Required, and in no term: D.",
    ]
    assert result["given_plan"]["expected_terms"] > 3 > result["value"]
    text = cli("degree", path, *QUICKLY, "--passed", "A", "--start", "spring").out
    assert "It breaks 4 rules" in text
    assert text.index("The plan in the file breaks 4 rules") < text.index("What to take")


def test_next_gives_the_coming_term_and_the_plan_from_there(cli):
    position = (*SEASONS, "--rules", "degree", "--passed", "Ropes", "--start", "spring", *QUICKLY)
    advice = cli("next", *position, "--failed", "Tides", "--json").json
    assert advice["take"] == advice["terms"][0] and {"Sails", "Sails Lab"} <= {*advice["take"]}
    assert advice["value"] == cli("solve", *position, "--json").json["value"]
    assert "Take now (Spring, 7 credits)" in cli("next", *position).out
    assert "found both" in cli("next", *position, "--failed", "Ropes").complaint


def test_next_works_ahead_where_the_even_plan_does_not(cli, tmp_path):
    degree = table(tmp_path, "course,prerequisites\nA,\nB,A\nC,\nD,\n")
    advice = cli("next", degree.name, "--rules", "degree", *QUICKLY, "--json").json
    assert advice["terms"] == [["A", "C", "D"], ["B"]]
    replay(degree, advice["terms"])


def test_a_student_who_has_finished(cli, tmp_path):
    done = (EXCHANGE, "--passed", "1,2,3", "--passed", "4,5,6")
    result = cli("degree", *done, "--json", "--out", tmp_path).json
    assert (result["status"], result["value"], result["terms"], result["on_time"]) == ("optimal", 0, [], 1)
    assert "nothing left to take" in (tmp_path / "p-curricular-analytics.html").read_text()
    assert "nothing left to take" in cli("next", EXCHANGE, "--passed", "1,2,3,4,5,6").out
    assert cli("simulate", *done, "--json").json["mean"] == 0


def test_the_other_commands_recognise_the_exchange_format(cli, tmp_path):
    result = cli("solve", EXCHANGE, *QUICKLY, "--validate", "--out", tmp_path, "--json").json
    assert result["domain"] == "degree" and result["plan_cost"] == pytest.approx(17 / 0.9)
    assert cli("compile", EXCHANGE, "--out", tmp_path).code == 0
    again = cli("interpret", EXCHANGE, tmp_path / "p-curricular-analytics.plan", "--json").json
    assert (again["value"], again["pddl_cost"]) == (result["value"], result["pddl_cost"])
    assert "By term" in cli("simulate", EXCHANGE, *QUICKLY).out


def test_bench_passes_on_a_degrees_options():
    [run] = plan_runs([str(SEASONS[0])], [Settings()], {"rules": "degree", "credits": 9, "horizon": 4})
    assert run.keywords == {"rules": "degree", "credits": 9}


def test_options_that_do_not_apply_are_refused(cli):
    assert "use --rules degree" in cli("solve", *SEASONS).complaint
    assert "does not apply to degree" in cli("solve", EXCHANGE, "--horizon", 4).complaint
    assert "Fall, Spring" in cli("degree", EXCHANGE, "--start", "Winter").complaint
    assert "a pass rate" in cli("degree", EXCHANGE, "--pass-rate", 0).complaint


def test_a_time_limit_still_gives_a_legal_plan_and_true_bounds(cli, tmp_path):
    run = cli("degree", EXAMPLE, "--time-limit", 0.001, "--out", tmp_path)
    result = json.loads((tmp_path / "p-degree.json").read_text())
    replay(table(tmp_path, EXAMPLE.read_text()), result["terms"])
    assert run.code == 0 and 7 <= result["lower"] < 9.1 and result["upper"] > 8.9
