"""Derived predicates in the replay and the passes, against the naive solver."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planc import InputError
from planc.pddl.passes.pipeline import Form, compile_task
from planc.pddl.reader import parse_text
from planc.pddl.replay import replay
from planc.pddl.writer import write_task

from .random_tasks import MEMBERS, random_task
from .tasks import pddl


@settings(max_examples=80)
@given(st.integers(0, 10**9))
def test_the_replay_allows_just_the_steps_that_the_naive_solver_does(seed):
    generated, chance = random_task(seed, recursive=True), random.Random(seed)
    task = parse_text(generated.pddl)
    state, plan = generated.init, []
    for _ in range(4):
        allowed = {step: after for step, _, after in generated.successors(state)}
        for name, (parameters, *_) in generated.actions.items():
            step = (name, *chance.choices(MEMBERS["thing"], k=len(parameters) // 3))
            assert (replay(task, [*plan, step]).steps_done > len(plan)) == (step in allowed)
        assert (replay(task, plan).failure is None) == generated.is_goal(state)
        if allowed:
            plan.append(chance.choice(list(allowed)))
            state = allowed[plan[-1]]


def test_a_long_chain_is_derived_to_its_end():
    domain = """(:predicates (next ?x ?y) (source ?x) (wet ?x))
        (:derived (wet ?y) (or (source ?y) (exists (?x) (and (wet ?x) (next ?x ?y)))))
        (:action open :parameters (?x) :effect (source ?x))"""
    objects = " ".join(f"o{number}" for number in range(3001))
    chain = " ".join(f"(next o{number} o{number + 1})" for number in range(3000))
    task = parse_text(
        pddl(domain, f"(:objects {objects}) (:init {chain}) (:goal (and (wet o3000) (not (wet o4))))")
    )
    assert replay(task, [("open", "o5")]).failure is None
    assert "still needs (not (wet o4))" in replay(task, [("open", "o0")]).failure


LOOP = """(:predicates (p) (q) (base))
    (:derived (p) (or (base) (q))) (:derived (q) (p)) (:action a :effect (base))"""


def test_facts_do_not_derive_each_other_from_nothing():
    task = parse_text(pddl(LOOP, "(:goal (q))"))
    assert replay(task, []).failure and not replay(task, [("a",)]).failure


def test_strips_refuses_a_recursive_predicate_by_name_if_it_is_used():
    with pytest.raises(InputError, match=r"domain\.pddl:3: the derived predicate p is recursive"):
        compile_task(parse_text(pddl(LOOP, "(:goal (q))")), Form.STRIPS)
    unused = compile_task(parse_text(pddl(LOOP, "(:goal (base))")), Form.STRIPS)
    assert "derived" not in write_task(unused).domain


def test_definitions_that_multiply_are_refused_before_they_are_written_out():
    predicates = " ".join(f"(d{level} ?x)" for level in range(25))
    axioms = " ".join(f"(:derived (d{n + 1} ?x) (and (d{n} ?x) (d{n} a)))" for n in range(24))
    task = parse_text(pddl(f"(:constants a) (:predicates {predicates}) {axioms}", "(:goal (d24 a))"))
    with pytest.raises(InputError, match="derived predicates that expand to at most 1,000,000 literals"):
        compile_task(task, Form.STRIPS)
