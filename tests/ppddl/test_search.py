"""The search on tasks too large for the naive solver, at its limits, and against the simulator."""

import pickle
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given, settings

import planc
from planc.planners.probabilistic import solver
from planc.ppddl import solving

from ..project import ROOT
from . import naive, random_tasks
from .support import read

COURIER = ROOT / "examples" / "ppddl" / "courier.pddl"
PROBLEM = "(define (problem t) (:domain {}) (:objects {}) (:init {}) (:goal {}))"
TYRES = """(define (domain tyres) (:predicates (at ?p) (spare ?p) (road ?a ?b) (flat) (loaded))
  (:action move :parameters (?a ?b) :precondition (and (at ?a) (road ?a ?b) (not (flat)))
    :effect (and (not (at ?a)) (at ?b) (probabilistic 1/2 (flat))))
  (:action load :parameters (?a) :precondition (and (at ?a) (spare ?a))
    :effect (and (loaded) (not (spare ?a))))
  (:action change :precondition (loaded) :effect (and (not (loaded)) (not (flat)))))"""
COINS = """(define (domain coins) (:predicates (heads ?c) (next ?c ?d) (lost))
  (:action toss :parameters (?c) :precondition (not (lost))
    :effect (and (probabilistic 0.6 (heads ?c) {risk} (lost))
                 (forall (?d) (when (next ?c ?d) (probabilistic 0.3 (not (heads ?d))))))))"""


def road_with_spares(length):
    """Every place has a spare, and a short cut from the start leads through a place without one."""
    places = [f"p{number}" for number in range(length + 1)]
    roads = [*pairwise(places), ("p0", "cut"), ("cut", places[-1])]
    facts = [*(f"(road {a} {b})" for a, b in roads), *(f"(spare {place})" for place in places[1:])]
    objects = " ".join([*places, "cut"])
    init = " ".join(["(at p0)", *facts])
    return TYRES + PROBLEM.format("tyres", objects, init, f"(at {places[-1]})")


def coins(count, risk):
    names = [f"c{number}" for number in range(count)]
    ring = " ".join(f"(next {a} {b})" for a, b in zip(names, [*names[1:], names[0]], strict=True))
    goal = "(forall (?c) (heads ?c))"
    return COINS.format(risk=risk) + PROBLEM.format("coins", " ".join(names), ring, goal)


def test_spares_that_are_left_behind_do_not_tell_states_apart():
    problem = read(road_with_spares(60))
    result = planc.solve(problem)
    # Each move but the last is followed by a load and a change with chance 1/2.
    assert (result.status, result.value) == ("optimal", pytest.approx(60 + 59))
    assert (result.goal_probability, result.plan_cost, result.first_action) == (1, 2, "(move p0 p1)")
    assert result.expanded < 1000
    played = planc.simulate(problem, pickle.loads(pickle.dumps(result)), episodes=100)
    assert played.extras["goal_rate"] == 1
    assert abs(played.mean - result.value) < 4 * played.stderr


def test_a_walk_that_takes_long_has_its_closed_form():
    steps = " ".join(f"(next n{number} n{number + 1})" for number in range(300))
    text = f"""(define (domain walk) (:constants n0) (:predicates (at ?n) (next ?a ?b))
      (:action leave :parameters (?a) :precondition (and (at n0) (next n0 ?a))
        :effect (and (not (at n0)) (at ?a)))
      (:action step :parameters (?a ?b ?c) :precondition (and (at ?b) (next ?a ?b) (next ?b ?c))
        :effect (and (not (at ?b)) (probabilistic 1/2 (at ?a) 1/2 (at ?c)))))
      (define (problem t) (:domain walk) (:objects {" ".join(f"n{number}" for number in range(301))})
        (:init (at n0) {steps}) (:goal (at n300)))"""
    assert planc.solve(read(text), engine="exact").value == pytest.approx(300**2, rel=1e-9)


@pytest.mark.parametrize(
    ("risk", "question"),
    [
        (0, {}),
        (0.02, {}),
        (0.02, {"objective": "probability"}),
        (0.02, {"dead_end_cost": 80}),
        (0, {"objective": "probability", "horizon": 16}),
    ],
)
def test_little_effort_leaves_true_bounds_and_repeats(monkeypatch, risk, question):
    problem = read(coins(10, risk), **question)
    best = planc.solve(problem, engine="exact")
    monkeypatch.setattr(solving, "DEFAULT_EFFORT", 0.008)
    monkeypatch.setattr(solver, "_FIRST_TURN", 4e5)
    result, again = (replace(planc.solve(problem, engine="exact"), seconds=0) for _ in range(2))
    assert (best.status, result) == ("optimal", again)
    assert result.status in ("bounded", "feasible")
    assert result.goal_probability - 1e-9 <= best.goal_probability or question.get("dead_end_cost")
    assert best.goal_probability <= result.goal_probability_upper + 1e-9
    assert (result.status == "feasible") == (bool(risk) and not question)
    if result.status == "bounded":
        assert result.lower - 1e-9 <= best.value <= result.upper + 1e-9
        assert result.lower < result.upper


def test_a_plan_that_only_needs_retries_is_proven_without_a_search(monkeypatch):
    monkeypatch.setattr(solver, "grow", None)
    monkeypatch.setattr(solver, "cover", None)
    result = planc.solve(COURIER.with_name("laboratory.pddl"))
    assert (result.status, result.engine, result.value) == ("optimal", "fast-downward", pytest.approx(14.75))


def test_an_action_with_too_many_outcomes_meets_a_stated_limit(cli, tmp_path):
    (path := tmp_path / "rain.pddl").write_text(
        f"""(define (domain rain) (:predicates (wet ?x))
        (:action wait :effect (forall (?x) (probabilistic 0.5 (wet ?x)))))
        (define (problem t) (:domain rain) (:objects {" ".join(f"x{n}" for n in range(18))})
        (:goal (forall (?x) (wet ?x))))"""
    )
    run = cli("solve", path, "--engine", "exact", "--json")
    assert (run.code, run.json["status"], run.json["goal_probability_upper"]) == (4, "memout", 1)
    assert "more than 131,072 outcomes" in run.err


def test_avoiding_the_goal_can_gain_for_ever():
    text = """(define (domain d) (:predicates (open) (done))
      (:action earn :effect (and (increase (reward) 1) (done)))
      (:action close :effect (and (decrease (reward) 5) (not (open)))))
      (define (problem t) (:domain d) (:init (open)) (:goal (and (open) (done)))
        (:metric maximize (reward)))"""
    with pytest.raises(planc.InputError, match="--horizon"):
        planc.solve(read(text), engine="exact")
    assert planc.solve(read(text, horizon=10), engine="exact").value == pytest.approx(9 - 5)


@settings(max_examples=40)
@given(random_tasks.tasks())
def test_the_policy_earns_its_value_by_the_files_own_rules(task):
    problem = read(task.text, objective="goal", dead_end_cost=12)
    played = planc.simulate(problem, engine="exact", episodes=400)
    assert played.mean == pytest.approx(naive.cost_giving_up(task, 12), abs=4.5 * played.stderr + 0.2)


def test_the_answer_is_in_plain_words(cli):
    text = cli("solve", COURIER).out
    assert "First do (drive depot junction)." in text
    assert "sure to reach the goal" in text
    assert "costs 56.5 on average" in text
    assert "counts on luck: it costs 35," in text


def test_next_answers_from_any_state(cli):
    situation = "next", COURIER, "--engine", "exact", "--state"
    answer = cli(*situation, "(at junction) (not (at depot)) (asked)", "--json").json
    assert (answer["action"], answer["value"]) == ("(drive junction valley)", pytest.approx(30 + 20 / 0.4))
    assert "found 'moon'" in cli(*situation, "(at moon)").complaint
    assert "no run can reach the goal" in cli(*situation, "(not (at depot))").complaint
