"""The expected-cost PDDL, against a naive enumeration and against the advising domain."""

import math
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.core.options import Options
from planc.pddl.passes.costs import all_costs
from planc.pddl.reader import parse_text
from planc.planners.classical.task import MAX_PATH_COST
from planc.planners.runtime.budget import Budget
from planc.ppddl import outcomes
from planc.ppddl.classical import ClassicalTask, solve_classical, succeeds_or_idles

from ..project import ROOT
from . import naive, random_tasks
from .support import cheapest_plan, read

EXAMPLES = ROOT / "examples" / "ppddl"


def task(actions, goal, init="", predicates="(a) (b) (c) (d)", objects=""):
    return read(
        f"(define (domain d) (:constants {objects}) (:predicates {predicates}) (:functions (total-cost))"
        f" {actions}) (define (problem p) (:domain d) (:init {init}) (:goal {goal}))"
    )


def least_cost(problem):
    return cheapest_plan(ClassicalTask(problem, True, Budget()).exact)


@settings(max_examples=150, deadline=None)
@given(random_tasks.tasks(), st.sampled_from([2, outcomes.MAX_OUTCOMES]), st.booleans())
def test_the_cheapest_plan_lies_between_no_folding_and_all(random, most_outcomes, prune):
    problem = read(random.text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(outcomes, "MAX_OUTCOMES", most_outcomes)
        emitted = planc.compile(problem, prune=prune)
        is_sure = succeeds_or_idles(problem)
    cost = cheapest_plan(parse_text(emitted.task)) / emitted.scale
    rounding = 1e-3 if emitted.classical.is_rounded else 1e-12
    assert naive.classical_cost(random, fold=False) * (1 - rounding) <= cost
    assert cost <= naive.classical_cost(random, fold=True) * (1 + 1e-12)
    if is_sure and cost < math.inf:
        assert naive.probability(random) == pytest.approx(1)
        assert naive.cost_to_goal(random) == pytest.approx(cost, rel=max(rounding, 1e-6), abs=1e-8)


@pytest.mark.parametrize(
    ("effect", "cost"),
    [
        ("(probabilistic 1/4 (b))", 4),
        ("(and (not (a)) (probabilistic 1/4 (b) 3/4 (a)))", 4),  # the add outlasts the delete
        ("(when (a) (probabilistic 1/2 (probabilistic 1/2 (b))))", 4),
        ("(probabilistic 1/4 (and (b) (increase (total-cost) 1)) 3/4 (increase (total-cost) 2))", 7),
        ("(and (probabilistic 1/2 (b)) (probabilistic 1/2 (c)))", 4 / 3),
        ("(and (c) (probabilistic 1/4 (b)))", 1),
    ],
)
def test_tries_that_change_nothing_are_paid_for(effect, cost):
    problem = task(f"(:action try :precondition (a) :effect {effect})", "(b)", "(a)")
    assert least_cost(problem) == pytest.approx(cost)


def test_a_risk_that_pruning_drops_still_counts_as_a_risk():
    problem = task(
        "(:action try :precondition (a) :effect (probabilistic 1/2 (b) 1/2 (not (a))))", "(b)", "(a)"
    )
    assert list(ClassicalTask(problem, True, Budget()).exact.action_named) == ["try-1"]
    assert not succeeds_or_idles(problem)


def test_many_independent_draws_keep_the_domain_small():
    def lamps(count):
        action = "(:action flick :effect (forall (?x) (probabilistic 1/2 (on ?x))))"
        objects = " ".join(f"x{number}" for number in range(count))
        return task(action, "(and (on x0) (on x2))", predicates="(on ?x)", objects=objects)

    assert len({planc.compile(lamps(count)).domain_pddl.count(":action ") for count in (3, 300)}) == 1
    assert least_cost(lamps(3)) == pytest.approx(8 / 7)


def test_draws_that_are_chosen_in_turn_read_the_state_before_the_action():
    swap = "(when (on ?x) (probabilistic 1/2 (not (on ?x)))) (when (not (on ?x)) (probabilistic 1/2 (on ?x)))"
    chain = "(when (on x) (probabilistic 1/2 (b)))"
    action = f"(:action swap :effect (and (c) (forall (?x) (and {swap})) {chain}))"
    assert least_cost(task(action, "(b)", predicates="(on ?x) (b) (c)", objects="x y")) == 2


def test_what_cannot_help_is_left_out_unless_asked_for():
    assert "soap" not in planc.compile(EXAMPLES / "laboratory.pddl").domain_pddl
    assert "boil-soap" in planc.compile(EXAMPLES / "laboratory.pddl", prune=False).domain_pddl


def test_awkward_costs_are_rounded_down_and_the_plan_is_priced_exactly():
    chances = {"a": 0.9999991, "b": 0.1234567, "c": 0.0000713}
    actions = " ".join(f"(:action get-{x} :effect (probabilistic {p:.7f} ({x})))" for x, p in chances.items())
    problem, expected = task(actions, "(and (a) (b) (c))"), sum(1 / p for p in chances.values())
    emitted = ClassicalTask(problem, True, Budget()).emitted
    assert max(all_costs(emitted)) * 1000 < MAX_PATH_COST
    assert expected - 3 * emitted.cost_unit <= sum(all_costs(emitted)) * emitted.cost_unit <= expected
    answer = solve_classical(problem, Options())
    assert answer.optimal and answer.is_policy
    assert answer.plan_cost == pytest.approx(expected, rel=1e-12)
    assert expected * (1 - 1e-6) <= answer.lower <= expected


def test_a_gain_of_reward_leaves_no_bound():
    problem = task("(:action win :effect (and (increase (reward) 5) (probabilistic 1/2 (a))))", "(a)")
    answer = solve_classical(problem, Options())
    assert (answer.steps, answer.lower) == ((("win",),), None)


def as_ppddl(curriculum):
    """One action for each course. A failed attempt pays for the retake that it makes necessary."""
    actions = []
    for course in curriculum.courses:
        cases = []
        for count in range(len(course.prerequisites) + 1):
            chance = course.pass_chance(count)
            for passed in combinations(course.prerequisites, count):
                facts = [
                    f"(passed {x})" if x in passed else f"(not (passed {x}))" for x in course.prerequisites
                ]
                cases.append(
                    f"(when (and {' '.join(facts)}) (probabilistic"
                    f" {chance:.12f} (and (passed {course.name}) (increase (total-cost) {course.cost}))"
                    f" {1 - chance:.12f} (increase (total-cost) {course.retake_cost})))"
                )
        penalty = f"(increase (total-cost) {curriculum.penalty})"
        actions.append(f"(:action take-{course.name} :effect (and {penalty} {' '.join(cases)}))")
    goal = " ".join(f"(passed {course.name})" for course in curriculum.courses if course.required)
    names = " ".join(course.name for course in curriculum.courses)
    return task(" ".join(actions), f"(and {goal})", predicates="(passed ?c)", objects=names)


@pytest.mark.parametrize("name", ["advising-2018/01", "advising-2014/03"])
def test_a_competitions_advising_instance_has_the_advising_domains_plan_cost(name):
    curriculum = planc.load(name, per_semester=1)
    answer = solve_classical(as_ppddl(curriculum), Options())
    assert answer.optimal and answer.is_policy
    assert answer.plan_cost == pytest.approx(planc.solve(curriculum, engine="milp").plan_cost, rel=1e-6)
