"""What the language means, by values worked out by hand, and what is refused."""

import math
import re
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.rddl import expressions
from planc.rddl.grounding import ground

from .support import WORKSHOP, read, text_of, value_of

N = "n : {state-fluent, int, default = 3};"
ON = "on : {state-fluent, bool, default = false};"
GO = "go : {action-fluent, bool, default = false};"
COIN = "coin : {interm-fluent, bool, level = 1};"


@pytest.mark.parametrize(
    ("reward", "expected"),
    [
        ("1 + 2 * n - 8 / 2 / 2 - 1", 4),
        ("-n * -n + (~false ^ n > 2 | false => n <= 3)", 10),
        ("if (n < 2) then 1 else if (n < 4) then 2 else 3 + 10", 2),
        ("sum_{?x : thing} W(?x) + n", 18),
        ("[prod_{?x : thing} W(?x)] + [avg_{?x : thing} W(?x) * n] + [min_{?x : thing} W(?x) - n]", 28),
        ("W(argmax_{?x : thing} W(?x) * n) + W(argmin_{?x : thing} W(?x) * n)", 7),
        ("sum_{?x : thing, ?y : thing} [?x ~= ?y]", 6),
        ("div[-n, 2] + mod[-n, 2] + abs[-n] + sgn[-n] + pow[2, n] + ceil[n / 2] + round[n / 4]", 12),
        ("exp[n] + ln[n] + sqrt[n] + log[9, n] + hypot[n, 4]", math.exp(3) + math.log(3) + 3**0.5 + 7),
        ("sin[n] + cos[n] * tan[n] + tanh[n] + gamma[n]", 2 * math.sin(3) + math.tanh(3) + 2),
        ("if (n == 3) then 1 else 1 / (n - 3)", 1),
        ("KronDelta(n) + DiracDelta(0.5) + Binomial(4, 1 / n)", 3.5 + 4 / 3),
        (
            "switch (Discrete(size, @s : 0.5, @m : 0.2, @l : otherwise)) "
            "{case @s : 2, case @l : 10, default : 0}",
            4,
        ),
        ("Discrete(size, @s : 0.3333, @m : 0.3333, @l : 0.3333) == @m", 1 / 3),
        ("W(UnnormDiscrete_{?x : thing}(W(?x)))", 33 / 9),
        ("Bernoulli(0.5) * Bernoulli(0.5)", 0.25),
    ],
)
def test_expressions(reward, expected):
    assert value_of(fluents=N, cpfs="n' = n;", reward=reward) == pytest.approx(expected)


def test_an_intermediate_fluent_is_drawn_once_for_all_that_read_it():
    fluents = ON + ON.replace("on", "too", 1) + COIN
    parts = {"fluents": fluents, "reward": "on ^ too", "settings": "horizon = 2;"}
    assert value_of(cpfs="coin = Bernoulli(0.5); on' = coin; too' = coin;", **parts) == 0.5
    assert value_of(cpfs="coin = Bernoulli(0.5); on' = coin; too' = Bernoulli(0.5);", **parts) == 0.25


def test_derived_fluents_discounts_and_next_values():
    parts = {"fluents": N + "twice : {derived-fluent, int};", "cpfs": "twice = 2 * n; n' = n + 1;"}
    assert value_of(**parts, reward="twice", settings="horizon = 3; discount = 0.5;") == 6 + 4 + 2.5
    assert value_of(**parts, reward="n'", settings="horizon = 300;") == sum(range(4, 304))
    assert value_of(**parts, reward="n", settings="horizon = 0;") == 0


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("", 3 + 4 + 5 + 6),
        ("action-preconditions { go => n < 4; };", 3 + 4 + 4 + 4),
        ("state-action-constraints { ~go; };", 12),
        ("state-action-constraints { n <= 4; };", 3 + 4 + 4 + 4),
        ("termination { n >= 5; };", 3 + 4 + 4 + 4),
        ("state-invariants { n <= 3; };", 12),
        ("action-preconditions { go; }; termination { n >= 5; };", 3 + 4),
        ("action-preconditions { go; n <= 4; };", None),
    ],
)
def test_rules_and_endings(more, expected):
    result = planc.solve(read(text_of(N + GO, "n' = n + go;", "n", more, "horizon = 4;")))
    assert (result.status, result.value) == ("unsolvable" if expected is None else "optimal", expected)


def test_an_action_that_only_a_rule_needs_is_taken():
    fluents, rule = GO + GO.replace("go", "pay"), "action-preconditions { go => pay; };"
    assert value_of(fluents=fluents, reward="go", more=rule) == 1
    assert (
        value_of(fluents=fluents, reward="go", more=rule, settings="horizon = 1; max-nondef-actions = 1;")
        == 0
    )
    assert value_of(fluents=fluents, reward="-go", more="action-preconditions { go; };") == -1


def test_an_action_that_lowers_a_cost_is_taken():
    assert value_of(fluents=N + GO, cpfs="n' = n;", reward="-2 * (n - go)") == -4


def test_whole_number_actions_keep_within_their_preconditions():
    parts = {"fluents": N + "k : {action-fluent, int, default = 0};", "cpfs": "n' = n;"}
    assert value_of(**parts, reward="k * k", more="action-preconditions { k >= -2 * n; k <= n; };") == 36
    assert value_of(**parts, reward="k", more="action-preconditions { k >= -2 * n; k <= n; };") == 3


@pytest.mark.parametrize(
    ("parts", "complaint"),
    [
        ({"fluents": "x : {action-fluent, real, default = 0};"}, ":2: .*real-valued action fluent x"),
        ({"fluents": "seen : {observ-fluent, bool};"}, ":2: .*the observation seen"),
        ({"reward": "Normal(0, 1)"}, ":4: .*continuous Normal"),
        ({"reward": "Poisson(2)"}, ":4: .*unbounded Poisson"),
        ({"reward": "cholesky[row=?a, col=?b][W(?a)]"}, ":4: .*found cholesky"),
        ({"reward": "1 +"}, ":4: expected an expression, found ';'"),
        ({"reward": "V(a)"}, ":4: expected a declared fluent"),
        ({"reward": "W(?x)"}, ":4: expected a variable that is bound"),
        ({"reward": "W(@s)"}, ":4: expected a value of type thing"),
        ({"reward": "switch (Discrete(size, @s : 1)) {case @m : 1}"}, ":4: expected a case for @s"),
        ({"fluents": ON}, ":2: expected a definition of on'"),
        ({"fluents": COIN, "cpfs": "coin = ~coin;", "reward": "coin"}, ":3: .*coin needs itself"),
        ({"more": "action-preconditions { Bernoulli(0.5); };"}, ":5: .*depends on chance"),
        ({"more": "state-invariants { W(b) < 3; };"}, ":5: expected this to hold at the start"),
        ({"fluents": "k : {action-fluent, int, default = 0};", "reward": "k"}, ":2: for k, .*bound it"),
        ({"fluents": N, "cpfs": "n' = n;", "reward": "1 / (n - 3)"}, ":4: for the reward, expected a finite"),
        ({"fluents": N, "cpfs": "n' = n / 2;", "reward": "n"}, ":3: for n, expected a whole.*where n = 3"),
        (
            {"fluents": ON, "cpfs": "on' = Bernoulli(1.5 - on);", "reward": "on"},
            ":3: for on, expected chances",
        ),
        ({"reward": "~" * 200 + "true"}, ":4: .*nested at most 150 deep"),
        ({"reward": "1+" * 1_000_001 + "1"}, "at most 2,000,000 characters"),
        (
            {"fluents": f"x({'thing, ' * 11}thing) : {{state-fluent, bool, default = false}};"},
            "200,000 ground",
        ),
        ({"settings": "horizon = 100001;"}, ":7: expected a horizon of at most 100,000"),
    ],
)
def test_refusals_name_the_cause_and_the_line(parts, complaint):
    with pytest.raises(planc.InputError, match=f"^own.rddl.*?{complaint}"):
        value_of(**{"settings": "horizon = 2;"} | parts)


def test_long_and_deep_expressions_within_the_limits(monkeypatch):
    assert value_of(fluents=N, cpfs="n' = n;", reward="abs[" * 140 + "n" + "]" * 140) == 3
    assert value_of(reward="(" * 3000 + "1" + ")" * 3000 + " + 1" * 3000) == 3001
    monkeypatch.setattr(expressions, "MAX_COMBINATIONS", 8)
    with pytest.raises(planc.InputError, match="at most 8 combinations"):
        value_of(reward="sum_{?x : thing, ?y : thing} 1")


TOKENS = re.findall(
    r"[?@]?[\w.'-]+|[<>=~]=|\S",
    re.sub("//.*", "", WORKSHOP.with_name("domain.rddl").read_text()) + WORKSHOP.read_text(),
)
JUNK = [
    "",
    "1e999",
    "-1",
    "0",
    "real",
    "int",
    "?q",
    "@",
    "'",
    "/*",
    "é",
    "default",
    "argmax_",
    "Discrete",
    "=>",
]
PLACES = st.integers(0, len(TOKENS) - 1)


@settings(max_examples=400)
@given(st.lists(st.tuples(PLACES, st.integers(0, 2), st.sampled_from(JUNK + TOKENS)), min_size=1, max_size=2))
def test_damage_gives_a_task_or_one_line(edits):
    tokens = list(TOKENS)
    for place, cut, new in edits:
        tokens[place : place + cut] = [new]
    with suppress(planc.InputError):
        problem = read(" ".join(tokens))
        assert ground(problem.domain, problem.instance).task.horizon >= 0
        assert planc.solve(problem).status in ("optimal", "unsolvable")
