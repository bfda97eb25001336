import re
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planc import InputError, InputWarning
from planc.files.source import Source
from planc.pddl.passes.pipeline import Form, compile_task
from planc.pddl.reader import parse_task, parse_text
from planc.pddl.replay import replay
from planc.pddl.writer import write_task
from planc.planners.classical.task import PddlTask

from .tasks import LAMPS, METRIC, pddl, roads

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
        ("(:derived (p) (not (p)))", "the derived predicate p depends on its own negation"),
        ("(:derived (p) (and)) (:action a :effect (p))", "expected a predicate that is not derived"),
        ("(:derived (r) (p))", "expected a declared predicate"),
        ("(:action a :parameters (?x- t) :effect (q ?x))", "a space on each side of the dash"),
        ("(:action a :parameters (?x-t)\n:effect (q ?x))", "a space on each side of the dash"),
        ("(:action a :parameters (?x, ?y - t)\n:effect (q ?x))", "without commas, found '?x,'"),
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
        ("(:action a :parameters (?x - v))", "expected a declared type"),
        ("(:action a :parameters (?x ?x))", "expected each variable once"),
        ("(:action a :effects (p))", "expected a part of an action"),
        ("(:action a :effect (p) :effect (p))", "expected each part of an action once"),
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


@pytest.mark.parametrize(
    ("objects", "slip"),
    [
        ("a- t", "dash"),
        ("a-t", "dash"),
        ("a, b - t", "commas"),
        ("b,a - t", "commas"),
        ("a , b - t", "commas"),
    ],
)
def test_a_slip_is_reported_on_its_own_line(objects, slip):
    line = complaint(DECLARED, f"(:objects {objects})\n(:init)\n(:goal (q a))")
    assert line.startswith("problem.pddl:2: ") and slip in line


def with_warnings(task):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", InputWarning)
        parsed = parse_task(Source("d", task.domain), Source("p", task.problem))
    return parsed, [str(warning.message) for warning in caught]


@pytest.mark.parametrize(
    ("domain", "problem", "warning"),
    [
        (
            DECLARED + "(:action a :parameters (?x - u) :effect (q ?x))",
            PROBLEM,
            "d:3: ?x of q has type t, but",
        ),
        (DECLARED + "(:action a) (:action A)", PROBLEM, "d:3: there is already an action a, so plans call"),
        (DECLARED, "(:init (= (total-cost) 5)) (:goal (p))", "p:2: total-cost starts at 5"),
        (
            DECLARED + "(:action a :effect (p))",
            PROBLEM + METRIC,
            "p: the metric is total-cost, but no action",
        ),
        ("(:types a - b b - a)", "(:goal (and))", "d:2: the types b and a are under each other"),
        ("(:predicates (p ?x - thing))", "(:goal (and))", "d:2: expected a declared type"),
        ("(:predicates (p) (p ?x))", "(:goal (and))", "d:2: the predicate p is declared twice"),
    ],
)
def test_what_is_let_pass_gets_one_line(domain, problem, warning):
    [line] = with_warnings(pddl(domain, problem))[1]
    assert line.startswith(warning)


def test_costs_that_cannot_matter_get_no_warning():
    domain = """(:predicates (at ?x) (road ?x ?y)) (:functions (total-cost) (length ?x ?y))
        (:action go :parameters (?x ?y) :precondition (and (at ?x) (road ?x ?y))
          :effect (and (at ?y) (increase (total-cost) (length ?x ?y))))"""
    problem = (
        f"(:objects a b c) (:init (at a) (road a b) (road c a) (= (length a b) 1)) (:goal (at b)) {METRIC}"
    )
    assert with_warnings(pddl(domain, problem))[1] == []
    assert with_warnings(pddl(DECLARED + "(:action a :effect (increase (total-cost) 1))", PROBLEM))[1] == []
    assert with_warnings(roads({"az": 1}))[1] == [
        "p: (length z a) and 2 more have no value, so the steps of go with such a cost are dropped"
    ]


TYPES = ["t0", "t1", "t2", "t3", "t4"]


@settings(max_examples=60)
@given(st.lists(st.tuples(st.sampled_from(TYPES), st.sampled_from(TYPES)), max_size=7))
def test_a_type_has_the_objects_of_all_types_under_it(pairs):
    declared = " ".join([*(f"{kind} - {parent}" for kind, parent in pairs), *TYPES])
    actions = " ".join(f"(:action take-{kind} :parameters (?x - {kind}) :effect (p ?x))" for kind in TYPES)
    objects = " ".join(f"of-{kind} - {kind}" for kind in TYPES)
    task = parse_text(
        pddl(f"(:types {declared}) (:predicates (p ?x)) {actions}", f"(:objects {objects}) (:goal (and))")
    )
    under = {(kind, kind) for kind in TYPES}
    for _ in TYPES:
        under |= {(low, parent) for low, high in under for kind, parent in pairs if kind == high}
    for model in (task, parse_text(write_task(compile_task(task, Form.ADL)))):
        fits = {(a, b) for a in TYPES for b in TYPES if not replay(model, [(f"take-{b}", f"of-{a}")]).failure}
        assert fits == under


def test_keywords_need_no_space_between_them():
    domain = "(:requirements:strips:typing) (:predicates (p)) (:action a :effect(p))"
    assert replay(parse_text(pddl(domain, "(:goal(p))")), [("a",)]).failure is None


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
