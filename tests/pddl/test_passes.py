import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planc import InputError
from planc.pddl.passes import disjunctions, flattening, grounding
from planc.pddl.passes.pipeline import Form, compile_task
from planc.pddl.reader import parse_text
from planc.pddl.replay import replay
from planc.pddl.writer import write_task

from .random_tasks import random_task
from .strips_solver import strips_optimum
from .tasks import pddl


def assert_is_strips(text):
    conditions = re.findall(r":precondition(.*?):effect", text.domain, re.DOTALL)
    for condition in [*conditions, text.problem.partition("(:goal")[2]]:
        assert not re.search(r"\((not|or|imply|forall|exists|=)\s", condition)
    assert not re.search(r"\((when|forall)\s", text.domain)
    assert set(re.search(r":requirements(.*)\)", text.domain)[1].split()) <= {
        ":strips",
        ":typing",
        ":action-costs",
    }


def assert_same_optimum(seed, first_form=None, **features):
    generated = random_task(seed, **features)
    task = parse_text(generated.pddl)
    unit = 1
    if first_form is not None:
        halfway = compile_task(task, first_form)
        task, unit = parse_text(write_task(halfway)), halfway.cost_unit
    model = compile_task(task, Form.STRIPS)
    text = write_task(model)
    assert_is_strips(text)
    before, after = generated.optimum(), strips_optimum(text.domain, text.problem)
    assert (after and after[0] * model.cost_unit * unit) == before
    if after:
        plan = model.original_plan(after[1])
        played = replay(task, plan)
        assert (played.failure, played.cost * unit) == (None, before)
        assert generated.cost_of(plan if first_form is None else halfway.original_plan(plan)) == before


@settings(max_examples=150)
@given(st.integers(0, 10**9))
def test_the_optimal_cost_does_not_change(seed):
    assert_same_optimum(seed)


@settings(max_examples=60)
@given(st.integers(0, 10**9), st.sampled_from([0, 2000]))
def test_nor_does_it_when_stages_or_fixed_parameters_take_over(seed, instances):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(disjunctions, "MAX_VARIANTS", 1)
        patch.setattr(flattening, "MAX_VARIANTS", 1)
        patch.setattr(flattening, "MAX_INSTANCES", instances)
        assert_same_optimum(seed)


@settings(max_examples=60)
@given(st.integers(0, 10**9), st.sampled_from([Form.ADL, Form.NO_AXIOMS, Form.FLAT]))
def test_nor_in_the_forms_short_of_strips(seed, form):
    assert_same_optimum(seed, form)


@settings(max_examples=50)
@given(st.integers(0, 10**9), st.sampled_from([None, Form.ADL, Form.FLAT]))
def test_nor_with_derived_predicates(seed, form):
    assert_same_optimum(seed, form, derived=True)


@settings(max_examples=8)
@given(st.integers(0, 10**9))
def test_nor_with_many_conditional_effects(seed):
    assert_same_optimum(seed, conditional_effects=14)


@settings(max_examples=70)
@given(st.integers(0, 10**9), st.sampled_from([None, None, Form.NO_AXIOMS, Form.FLAT]), st.booleans())
def test_nor_when_every_conditional_effect_is_in_a_sequence(seed, form, derived):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(flattening.Flattening, "has_few_cases", lambda _, action: action.is_flat)
        assert_same_optimum(seed, form, derived=derived, conditional_effects=3)


@settings(max_examples=40)
@given(st.integers(0, 10**9))
def test_the_form_for_pyperplan_has_valid_plans_just_when_the_task_has(seed):
    generated = random_task(seed)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grounding, "_FEW_COMBINATIONS", 0)
        model = compile_task(parse_text(generated.pddl), Form.STATICS_FIXED)
    text = write_task(model)
    best, found = generated.optimum(), strips_optimum(text.domain, text.problem)
    assert (found is None) == (best is None) and "total-cost" not in text.domain
    if found:
        assert generated.cost_of(model.original_plan(found[1])) >= best


def compiled(domain, problem):
    model = compile_task(parse_text(pddl(domain, problem)), Form.STRIPS)
    text = write_task(model)
    assert_is_strips(text)
    found = strips_optimum(text.domain, text.problem)
    return model, found and found[0]


def numbered(pattern, count):
    return " ".join(pattern.replace("#", str(number)) for number in range(count))


@pytest.mark.parametrize(("objects", "cost"), [("a", None), ("a b", 1)])
def test_a_fact_both_added_and_deleted_stays_true(objects, cost):
    domain = """(:predicates (at ?x))
        (:action move :parameters (?x ?y) :precondition (at ?x) :effect (and (not (at ?x)) (at ?y)))"""
    assert compiled(domain, f"(:objects {objects}) (:init (at a)) (:goal (not (at a)))")[1] == cost


def test_a_goal_once_reached_cannot_be_undone():
    domain = """(:predicates (p) (q) (r))
        (:action make :effect (p)) (:action trade :precondition (p) :effect (and (r) (not (p))))"""
    assert compiled(domain, "(:init) (:goal (and (r) (or (p) (q))))")[1] == 3


def test_actions_stay_lifted_and_plain_ones_keep_their_names():
    domain = """(:predicates (p ?x) (q ?x) (r ?x))
        (:action plain :parameters (?x) :precondition (not (p ?x)) :effect (and (p ?x) (q ?x)))
        (:action choice :parameters (?x) :precondition (or (p ?x) (exists (?y) (q ?y))) :effect (r ?x))"""
    model, cost = compiled(domain, f"(:objects {numbered('o#', 20)}) (:init) (:goal (and (r o1) (r o2)))")
    assert [(action.name, len(action.parameters)) for action in model.actions] == [
        ("plain", 1),
        ("choice-1", 1),
        ("choice-2", 2),
    ]
    assert cost == 3 and not model.has_metric


def test_a_long_conjunction_of_disjunctions_grows_linearly():
    domain = """(:predicates (p ?x) (q ?x) (done))
        (:action finish :precondition (forall (?x) (or (p ?x) (q ?x))) :effect (done))
        (:action swap :parameters (?x) :precondition (p ?x) :effect (and (p ?x) (q ?x)))
        (:action set :parameters () :effect (p last))"""
    problem = f"(:objects last {numbered('o#', 40)}) (:init {numbered('(q o#)', 40)}) (:goal (done))"
    model, cost = compiled(domain, problem)
    assert cost == 2 and len(model.actions) == 2 * 41 + 3


def test_static_facts_under_a_forall_need_no_stages():
    domain = """(:predicates (before ?x ?y) (done ?x))
        (:action do :parameters (?x) :precondition (forall (?y) (imply (before ?y ?x) (done ?y)))
          :effect (done ?x))"""
    chain = " ".join(f"(before o{number} o{number + 1})" for number in range(29))
    model, cost = compiled(domain, f"(:objects {numbered('o#', 30)}) (:init {chain}) (:goal (done o29))")
    assert cost == 30 and len(model.actions) == 30


def test_conditional_effects_grow_linearly():
    domain = """(:predicates (p ?x) (q ?x)) (:action set :parameters (?x) :effect (p ?x))
        (:action copy :effect (forall (?x) (when (p ?x) (q ?x))))"""
    tasks = [parse_text(pddl(domain, f"(:objects {numbered('o#', n)}) (:goal (q o0))")) for n in (13, 200)]
    assert [len(compile_task(task, Form.STRIPS).actions) for task in tasks] == [2 * 13 + 3, 2 * 200 + 3]


@pytest.mark.parametrize(
    ("goal", "cost"), [("(and (on o2) (not (on o1)) (not (on o3)))", 2), ("(on o39)", 39)]
)
def test_a_sequence_reads_every_condition_in_the_state_before_the_action(goal, cost):
    domain = """(:predicates (on ?x) (next ?x ?y))
        (:action shift
          :effect (forall (?x ?y) (when (and (on ?x) (next ?x ?y)) (and (on ?y) (not (on ?x))))))"""
    ring = " ".join(f"(next o{number} o{(number + 1) % 40})" for number in range(40))
    model, found = compiled(domain, f"(:objects {numbered('o#', 40)}) (:init (on o0) {ring}) (:goal {goal})")
    assert found == cost and sum(bool(action.origin) for action in model.actions) == 1


def test_an_effect_does_not_set_off_another_of_the_same_action():
    domain = """(:predicates (on ?x) (next ?x ?y)) (:action start :effect (on o0))
        (:action spread :effect (forall (?x ?y) (when (and (on ?x) (next ?x ?y)) (on ?y))))"""
    chain = " ".join(f"(next o{number} o{number + 1})" for number in range(7))
    model, cost = compiled(domain, f"(:objects {numbered('o#', 8)}) (:init {chain}) (:goal (on o7))")
    assert cost == 8 and "settled" in model.predicates


@pytest.mark.parametrize(("goal", "cost"), [("(not (lit))", None), ("(and (lit) (seen o0))", 1)])
def test_in_a_sequence_an_add_outlasts_a_delete(goal, cost):
    domain = """(:predicates (on ?x) (seen ?x) (lit)) (:action set :parameters (?x) :effect (on ?x))
        (:action look :effect
          (forall (?x) (and (when (on ?x) (and (lit) (seen ?x))) (when (lit) (not (lit))))))"""
    problem = f"(:objects {numbered('o#', 6)}) (:init (lit) {numbered('(on o#)', 6)}) (:goal {goal})"
    model, found = compiled(domain, problem)
    assert found == cost and "settled" in model.predicates


@pytest.mark.parametrize(
    ("action", "objects", "message"),
    [
        (":precondition (forall (?a ?b ?c ?d) (or (p ?a) (r ?a ?b ?c ?d)))", 40, "1,000,000 literals"),
        (":parameters (?a ?b ?c ?d) :precondition (not (r ?a ?b ?c ?d))", 40, "1,000,000 facts"),
    ],
)
def test_sizes_beyond_the_stated_limits_are_refused(action, objects, message):
    domain = f"""(:predicates (p ?x) (q ?x) (r ?a ?b ?c ?d)) (:action big {action})
        (:action set :parameters (?x) :effect (p ?x))"""
    with pytest.raises(InputError, match=message):
        compiled(domain, f"(:objects {numbered('o#', objects)}) (:goal (q o0))")
