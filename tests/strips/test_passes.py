import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planc.strips import disjunctions, flattening
from planc.strips.passes import Form, compile_task
from planc.strips.reader import parse_text
from planc.strips.replay import replay
from planc.strips.writer import write_task

from .random_tasks import random_task
from .strips_solver import strips_optimum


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


def assert_same_optimum(seed, first_form=None):
    generated = random_task(seed)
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
def test_nor_does_it_when_helpers_or_fixed_parameters_take_over(seed, instances):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(disjunctions, "MAX_VARIANTS", 1)
        patch.setattr(flattening, "MAX_VARIANTS", 1)
        patch.setattr(flattening, "MAX_INSTANCES", instances)
        assert_same_optimum(seed)


@settings(max_examples=60)
@given(st.integers(0, 10**9), st.sampled_from([Form.ADL, Form.NO_AXIOMS, Form.FLAT]))
def test_nor_in_the_forms_short_of_strips(seed, form):
    assert_same_optimum(seed, form)
