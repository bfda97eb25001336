"""Keeping, judging and exporting a degree's policy, against plain enumeration."""

import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import planc
from planc.degree import Course, Degree
from planc.degree.requisites import AllOf
from planc.planners import mdp

from ..degree.naive import Naive
from ..degree.support import random_degree, random_major
from .support import DEGREE, ROOT, solved

pytestmark = pytest.mark.filterwarnings("ignore::planc.InputWarning")
# Each takes two terms on average. One after the other they take 4; side by side 8/3.
PAIR = Degree((Course("a", pass_probability=0.5), Course("b", pass_probability=0.5)))


@settings(max_examples=40, deadline=None)
@given(st.integers(0, 2**32), st.sampled_from([random_degree, random_major]))
def test_a_saved_policy_and_the_listed_mdp_have_the_optimum(tmp_path_factory, seed, make):
    degree = make(seed)
    result = planc.solve(degree, engine="exact")
    assume(result.status == "optimal")
    optimum = pytest.approx(Naive(degree).expected_terms())
    policy = planc.load_policy(result.policy.save(tmp_path_factory.getbasetemp() / "degree.policy"))
    assert planc.evaluate(degree, policy).value == optimum
    model = planc.to_mdp(degree)
    solution = mdp.solve(model)
    assert solution.values[0] == optimum
    worth, text = solution.action_values(model.states[0]), policy.player.dynamics.action_text
    for other in planc.advise(degree, {}, policy=policy).keys["alternatives"]:
        if other["stderr"] is None and other["loss"] is not None:
            assert other["loss"] == pytest.approx(worth[text(other["action"])] - result.value, abs=1e-6)


def test_one_course_at_a_time():
    judged = planc.evaluate(PAIR, lambda state, _: "b" if "a" in state["passed"] else "a", engine="exact")
    assert (judged.value, judged.regret) == pytest.approx((4, 4 / 3))
    [slip] = judged.mistakes
    assert (slip.step, slip.action, slip.better, slip.loss) == (0, ["a"], ["a", "b"], pytest.approx(2 / 3))
    assert planc.evaluate(PAIR, lambda *_: [], engine="exact").value == math.inf


def test_a_broken_rule_is_named():
    degree = Degree((Course("a"), Course("b", prerequisites=AllOf(("a",)))))
    with pytest.raises(planc.InputError, match=r"b needs a in an earlier term.*passed: nothing"):
        planc.evaluate(degree, lambda *_: ["a", "b"])


def test_next_follows_a_saved_policy_in_a_later_term(cli, tmp_path):
    result = solved(DEGREE, "milp")
    file, first = result.policy.save(tmp_path / "p"), result.take
    followed = cli("next", DEGREE, "--policy", file, "--passed", ",".join(first), "--term", 2, "--json").json
    later = planc.load(DEGREE, passed=first).later(1)
    assert followed["value"] == pytest.approx(planc.solve(later, engine="milp").value)
    assert "only with --policy" in cli("next", DEGREE, "--term", 2).complaint


@pytest.mark.slow
def test_a_rule_of_thumb_for_a_whole_degree_earns_its_value(tmp_path):
    degree = planc.load(ROOT / "examples/degree.csv", rules="degree")
    result = planc.solve(degree, engine="milp")
    judged = planc.evaluate(degree, planc.load_policy(result.policy.save(tmp_path / "p")), exact=False)
    assert judged.value == pytest.approx(result.value, abs=4 * math.hypot(judged.stderr, result.stderr or 0))
