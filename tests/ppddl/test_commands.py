"""The commands that go through the compilation, and the picture."""

import re

import pytest

import planc

from ..project import ROOT
from .support import read

EXAMPLES = ROOT / "examples" / "ppddl"
COURIER = EXAMPLES / "courier.pddl"
BY_HAND = {
    "courier": 10 + 5 + 0.7 * (15 + 10) + 0.3 * (30 + 20 / 0.4),
    "laboratory": 3 / 0.5 + (1 + 4 + 2) / 0.8,
}


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", BY_HAND)
def test_solve_writes_pddl_and_a_plan_that_interpret_takes(cli, name):
    problem = EXAMPLES / f"{name}.pddl"
    solved = cli("solve", problem, "--out", "out", "--json").json
    assert (solved["status"], solved["value"]) == ("optimal", pytest.approx(BY_HAND[name]))
    interpreted = cli("interpret", problem, f"out/p-{name}.plan", "--json").json
    assert interpreted["plan_cost"] == pytest.approx(solved["plan_cost"])
    assert interpreted["goal_probability"] == pytest.approx({"courier": 0.9**2, "laboratory": 1}[name])


@pytest.mark.parametrize("form", [[], ["--strips"]])
def test_any_planners_plan_for_the_auxiliary_actions_maps_back(cli, form):
    files = cli("compile", EXAMPLES / "orchard.pddl", *form, "--json").json
    assert cli("plan", files["domain_file"], files["problem_file"], "-o", "plan").code == 0
    answer = cli("interpret", EXAMPLES / "orchard.pddl", "plan", "--json").json
    assert answer["plan_cost"] == pytest.approx(2 / (1 - (1 / 2 * 4 / 5) ** 2) + 1)


def test_plan_takes_a_domain_a_problem_and_a_question(cli, tmp_path):
    domain, problem = COURIER.read_text().split("(define (problem")
    (tmp_path / "d.pddl").write_text(domain)
    (tmp_path / "p.pddl").write_text("(define (problem" + problem)
    answer = cli("plan", "d.pddl", "p.pddl", "--objective=probability", "--horizon=3", "-o", "plan", "--json")
    assert answer.json["value"] == pytest.approx(0.9**2)
    assert cli("interpret", "p.pddl", "plan", "--domain", "d.pddl", "--json").json["plan_cost"] == 35


@pytest.mark.slow
def test_bench_passes_the_question_on(tmp_path):
    [row] = planc.bench(COURIER, "out", dead_end_cost=20)
    assert row["value"] == 20
    assert list((tmp_path / "out" / "pictures").glob("*.svg"))


def test_the_picture_shows_actions_chances_and_the_goal(tmp_path):
    texts = re.findall(r">([^<]+)</text>", planc.draw(COURIER, "policy.svg").read_text())
    assert {"(ask-for-chains junction)", "(chains)", "70%", "30%", "60%", "the goal"} <= set(texts)


def test_a_large_policy_is_drawn_in_part():
    steps = " ".join(f"(next n{number} n{number + 1})" for number in range(50))
    problem = read(
        f"(define (domain d) (:constants {' '.join(f'n{number}' for number in range(51))})"
        " (:predicates (at ?x) (next ?x ?y)) (:action go :parameters (?x ?y)"
        " :precondition (and (at ?x) (next ?x ?y)) :effect (probabilistic 1/2 (and (not (at ?x)) (at ?y)))))"
        f" (define (problem p) (:domain d) (:init (at n0) {steps}) (:goal (at n50)))"
    )
    picture = planc.draw(problem, "policy.svg").read_text()
    assert "(go n39 n40)" in picture and "further states" in picture and "(go n40 n41)" not in picture
