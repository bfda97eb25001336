"""Arithmetic as written, to the last digit, since a threshold can turn on it."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.rddl.official_simulator import make_environment

from .support import read, value_of

N = "n : {state-fluent, int, default = 3};"
GO = "go : {action-fluent, bool, default = false};"


@pytest.mark.parametrize("still", ["n", "n + go"])  # a state that never changes is folded in
@pytest.mark.parametrize(
    ("reward", "expected"),
    [
        ("(n - 3) / (n - 3) <= 0.5", 0),
        ("(n - 3) / (n - 3) >= 0.5", 0),
        ("(n - 3) / (n - 3) ~= 0.5", 1),
        ("sqrt[-n] <= 1", 0),
        ("1 / -(n - 3) > 5", 1),
        ("floor[(n + 17) * 0.35 * 3]", 21),
        ("0.1 + 0.2 + n / 10 == 0.1 + (0.2 + n / 10)", 0),
        ("n / 30 + 0.2 + 0.3 > 0.6", 1),
        ("(n - 3) * (1 / (n - 3)) < 1", 1),
        ("(1 / (n - 3)) * (n - 3) < 1", 0),
        ("div[n, n - 3] + mod[n, n - 3]", 0),
        ("100 * div[-7, n - 1] + 10 * mod[-7, n - 1] + round[5 / (n - 1)]", -388),
        ("(n > 0) ^ Bernoulli(0.5)", 0.5),
    ],
)
def test_thresholds(still, reward, expected):
    assert value_of(fluents=N + GO, cpfs=f"n' = {still};", reward=reward) == expected


@pytest.mark.parametrize(
    ("rule", "best"),
    [
        ("(k - 4) / (k - 4) <= 1", 3),
        ("~(min[(k - 4) / (k - 4), 1] < 2) | k < 2", 4),
        ("~(min[max[sqrt[1 - k], 5], 3] == 3) | k == 0", 4),
        ("sqrt[2 - k] >= 0", 2),
    ],
)
def test_an_undefined_comparison_in_a_rule_is_false(rule, best):
    more = f"action-preconditions {{ k >= 0; k <= 4; {rule}; }};"
    assert value_of(fluents="k : {action-fluent, int, default = 0};", reward="k", more=more) == best


@pytest.mark.parametrize(
    ("kind", "definition", "parts", "complaint"),
    [
        ("int", "n / 2", {"reward": "x"}, "a whole number.*n = 3"),
        ("int", "5 / 2", {"reward": "x > 1"}, "a whole number"),
        ("int", "Binomial(2, 0.5) / 2", {"reward": "x"}, "a whole number"),
        ("bool", "n", {"reward": "100 * x"}, "true or false"),
        ("int", "n / 2", {"reward": "go", "more": "action-preconditions { go => x < 1; };"}, "a whole"),
    ],
)
def test_an_intermediate_fluent_keeps_to_its_type(kind, definition, parts, complaint):
    fluents = f"{N} {GO} x : {{derived-fluent, {kind}}};"
    with pytest.raises(planc.InputError, match=f"^own.rddl:3: for x, expected {complaint}"):
        value_of(fluents=fluents, cpfs=f"x = {definition}; n' = n + go;", **parts)


def test_a_fraction_that_is_not_read_is_no_mistake():
    parts = {"fluents": N + "half : {interm-fluent, int};", "cpfs": "half = n / 2; n' = n + 1;"}
    assert value_of(**parts, reward="if (mod[n, 2] == 0) then half else 0", settings="horizon = 4;") == 5


WHOLE = st.recursive(
    st.sampled_from(["x", "y", "k", "0", "1", "2", "3", "20"]),
    lambda part: st.builds(
        str.format, st.sampled_from(["({} - {})", "({} * {})", "div[{}, {}]", "mod[{}, {}]"]), part, part
    ),
    max_leaves=3,
)
COMPARED = st.sampled_from(["<", "<=", ">", ">=", "==", "~="])
FORMS = ["({} + {} + {})", "({} - ({} + {}))", "({} * {} * {})", "({} * ({} * {}))", "min[{}, max[{}, {}]]"]
NUMBER = st.recursive(
    WHOLE | st.sampled_from(["0.1", "0.2", "0.35", "0.7"]) | st.builds("({} / {})".format, WHOLE, WHOLE),
    lambda part: st.one_of(
        st.builds(str.format, st.sampled_from(FORMS), part, part, part),
        st.builds("({} / {})".format, part, WHOLE),
        st.builds("({} {} {})".format, part, COMPARED, part),
        st.builds("(if ({} {} {}) then {} else 0.3)".format, part, COMPARED, part, part),
        st.builds("floor[{}]".format, part),
    ),
    max_leaves=6,
)
TEST = st.builds("({} {} {})".format, NUMBER, COMPARED, NUMBER)
DOMAIN = """domain d {{
    pvariables {{
        x : {{state-fluent, int, default = {}}}; y : {{state-fluent, int, default = {}}};
        k : {{action-fluent, int, default = 0}}; }};
    cpfs {{ x' = x + k; y' = y; }};
    reward = {} + k / 4;
    action-preconditions {{ k >= 0; k <= 3; (k == 0) | {}; }}; }}"""
INSTANCE = """non-fluents nf { domain = d; }
instance i { domain = d; non-fluents = nf; max-nondef-actions = 1; horizon = 1; discount = 1.0; }"""


def official_rewards(domain_file):
    """Of each legal action. None where pyRDDLGym floors what is not finite, which gives it a stray number."""
    simulator, rewards = make_environment(domain_file, INSTANCE).sampler, []
    with warnings.catch_warnings(record=True, action="always") as caught:
        for k in range(4):
            simulator.reset()
            if simulator.check_action_preconditions({"k": np.int64(k)}, silent=True):
                rewards.append(simulator.step({"k": np.int64(k)})[1])
    return None if any("cast" in str(warning.message) for warning in caught) else rewards


@settings(max_examples=150)
@given(st.integers(-2, 3), st.integers(0, 2), NUMBER | TEST, TEST)
def test_random_expressions_agree_with_pyrddlgym(tmp_path_factory, x, y, reward, rule):
    pytest.importorskip("pyRDDLGym")
    domain_file = tmp_path_factory.getbasetemp() / "arithmetic.rddl"
    domain_file.write_text(domain := DOMAIN.format(x, y, reward, rule))
    if (rewards := official_rewards(domain_file)) is None:
        return
    for prune in (True, False):
        if all(map(math.isfinite, rewards)):
            assert planc.solve(read(domain + INSTANCE), prune=prune).value == max(rewards)
        elif not prune:
            with pytest.raises(planc.InputError, match="expected a finite number"):
                planc.solve(read(domain + INSTANCE), prune=prune)
