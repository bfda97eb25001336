import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planc import InputError
from planc.pddl.passes.pipeline import Form, compile_task
from planc.pddl.reader import parse_text
from planc.pddl.replay import replay
from planc.pddl.writer import write_task
from planc.planners.classical import PddlTask

from .tasks import LAMPS, pddl

DECLARED = "(:types t u) (:predicates (p) (q ?x - t)) (:functions (total-cost) (fuel))\n"
PROBLEM = "(:objects a - t b - u) (:init) (:goal (p))"


def complaint(domain, problem):
    with pytest.raises(InputError) as caught:
        parse_text(pddl(domain, problem))
    return str(caught.value)


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("(:durative-action a)", "durative actions are not supported"),
        ("(:derived (p) (and))", "derived predicates are not supported"),
        ("(:constraints (always (p)))", "trajectory constraints are not supported"),
        ("(:action a :precondition (> (fuel) 1))", "numeric fluents are not supported"),
        ("(:action a :precondition (= (fuel) 1))", "numeric fluents are not supported"),
        ("(:action a :effect (increase (fuel) 1))", "numeric fluents are not supported"),
        ("(:action a :effect (decrease (total-cost) 1))", "numeric fluents are not supported"),
        ("(:action a :effect (increase (total-cost) (* 2 (fuel))))", "numeric fluents are not supported"),
        ("(:action a :effect (probabilistic 0.5 (p)))", "probabilistic effects are not supported"),
        ("(:action a :effect (oneof (p) (and)))", "non-deterministic effects"),
        ("(:action a :effect (increase (total-cost) -1))", "expected a cost of 0 or more, found '-1'"),
        ("(:action a :effect (increase (total-cost) nan))", "expected a cost of 0 or more"),
        ("(:action a :effect (increase (total-cost) 1e999))", "expected a cost of 0 or more"),
        ("(:action a :effect (r))", "expected a declared predicate (p, q), found 'r'"),
        ("(:action a :effect (q))", "expected 1 argument(s) for q"),
        ("(:action a :effect (q ?x))", "expected a declared variable"),
        ("(:action a :parameters (?x - u) :effect (q ?x))", "expected type t for ?x of q, not u"),
        ("(:action a :parameters (?x - v))", "expected a declared type"),
        ("(:action a :parameters (?x ?x))", "expected each variable once"),
        ("(:action a :effects (p))", "expected a part of an action"),
        ("(:action a :effect (p) :effect (p))", "expected each part of an action once"),
        ("(:action a) (:action A)", "expected a new action"),
    ],
)
def test_a_bad_domain_is_refused_by_name_and_line(section, message):
    line = complaint(DECLARED + section, PROBLEM)
    assert line.startswith("domain.pddl:3: ") and message in line


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ("(:objects CS11 cs11) (:goal (p))", "expected a new object (PDDL ignores case)"),
        ("(:init (at 10 (p))) (:goal (p))", "timed initial literals are not supported"),
        ("(:init (p) (not (p))) (:goal (p))", "not both true and false"),
        ("(:init (= (fuel) 1) (= (fuel) 2)) (:goal (p))", "one value for each"),
        ("(:init (= (total-cost) 5)) (:goal (p))", "total-cost to start at 0"),
        ("(:init (q z)) (:goal (p))", "expected a declared object"),
        ("(:goal (preference x (p)))", "preferences are not supported"),
        ("(:goal (p) (p))", "expected (:goal CONDITION)"),
        ("(:init)", "expected a section (:goal CONDITION)"),
        ("(:goal (p)) (:metric maximize (total-cost))", "metrics other than"),
    ],
)
def test_a_bad_problem_is_refused(problem, message):
    line = complaint(DECLARED, problem)
    assert line.startswith("problem.pddl") and message in line


def test_types_cannot_form_a_cycle():
    assert "without a cycle" in complaint("(:types a - b b - a)", "(:goal (and))")


def test_swapped_files_are_named():
    task = pddl(DECLARED, PROBLEM)
    with pytest.raises(InputError, match=r"expected \(domain NAME\), found '\(problem t\)'"):
        parse_text(PddlTask(task.problem, task.domain))


def test_either_admits_just_its_types():
    domain = """(:types t u v) (:predicates (q ?x - (either t u)))
        (:action a :parameters (?x -(either t u)) :effect (q ?x))"""
    task = parse_text(pddl(domain, "(:objects a - t b -u c - v) (:goal (forall (?x - (either t u)) (q ?x)))"))
    assert replay(task, [("a", "a"), ("a", "b")]).failure is None
    assert "needs (either t u c)" in replay(task, [("a", "c")]).failure


TOKENS = [re.findall(r"[()]|[^\s()]+", re.sub(";.*", "", path.read_text())) for path in LAMPS]


@settings(max_examples=300)
@given(st.integers(0, 1), st.integers(0, 10**4), st.integers(0, 2), st.data())
def test_a_damaged_file_compiles_or_gets_one_line(which, place, removed, data):
    tokens = [list(words) for words in TOKENS]
    place %= len(tokens[which])
    extra = ["()", "(())", "-", "?", "é", "1.5", "either", "(either)", "object", "(total-cost)"]
    tokens[which][place : place + removed] = data.draw(
        st.lists(st.sampled_from(tokens[which] + extra), max_size=2)
    )
    try:
        task = parse_text(PddlTask(*map(" ".join, tokens)))
    except InputError as error:
        assert re.match(r"(domain|problem)\.pddl(:1)?: ", str(error))
    else:
        assert all(
            action.is_flat for action in parse_text(write_task(compile_task(task, Form.STRIPS))).actions
        )
