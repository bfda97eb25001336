"""Tasks that are finite, though their types and distributions are not."""

import math
from functools import cache

import pytest
from scipy import stats

import planc

from .support import read, text_of, value_of

GO = "go : {action-fluent, bool, default = false};"
SEND = "send : {action-fluent, int, default = 0};"


def state(name, default, kind="int"):
    return f"{name} : {{state-fluent, {kind}, default = {default}}};"


def steps(count):
    return f"horizon = {count};"


def test_a_binomial_counts_up_to_a_state():
    assert (
        value_of(fluents=state("n", 3), cpfs="n' = Binomial(n, 0.5);", reward="n", settings=steps(3)) == 5.25
    )


def test_a_population_that_grows_gets_more_trials():
    parts = {"fluents": state("n", 1), "cpfs": "n' = n + Binomial(n, 0.5);", "reward": "n"}
    assert value_of(**parts, settings=steps(7)) == pytest.approx(sum(1.5**step for step in range(7)))


def test_an_epidemic_keeps_to_its_population():
    """Intervals alone let the number of the ill grow with every step."""

    @cache
    def best(well, ill, left):
        def worth(go):
            outcomes = (
                stats.binom.pmf(new, well, min(1, ill / (20 if go else 10)))
                * stats.binom.pmf(cured, ill, 0.3)
                * best(well - new, ill + new - cured, left - 1)
                for new in range(well + 1)
                for cured in range(ill + 1)
            )
            return -ill - 0.3 * go + sum(outcomes)

        return max(worth(False), worth(True)) if left and ill else 0

    fluents = state("well", 4) + state("ill", 1) + GO + "new : {interm-fluent, int};"
    cpfs = """new = Binomial(well, min[1, ill / (10 + 10 * go)]);
        well' = well - new; ill' = ill + new - Binomial(ill, 0.3);"""
    problem = read(text_of(fluents, cpfs, "-ill - 0.3 * go", settings=steps(8)))
    result = planc.solve(problem)
    assert result.value == pytest.approx(best(4, 1, 8))
    played = planc.simulate(problem, result, episodes=4000)
    assert played.mean == pytest.approx(result.value, abs=5 * played.stderr)


@pytest.mark.parametrize(
    ("draw", "distribution"),
    [
        ("Poisson(0.5)", stats.poisson(0.5)),
        ("Poisson(n)", stats.poisson(1)),
        ("Poisson(0.5) + Poisson(2)", stats.poisson(2.5)),
        ("Geometric(0.3)", stats.geom(0.3)),
        ("NegativeBinomial(2, 0.4)", stats.nbinom(2, 0.4)),
    ],
)
@pytest.mark.parametrize("capped", ["min[n + x, 6]", "if (n + x > 6) then 6 else n + x", "-max[-n - x, -6]"])
def test_an_unbounded_draw_under_a_cap(draw, distribution, capped):
    fluents, cpfs = state("n", 1) + "x : {interm-fluent, int};", f"x = {draw}; n' = {capped};"
    expected = 1 + 1 + sum(distribution.sf(count) for count in range(5))
    assert value_of(fluents=fluents, cpfs=cpfs, reward="n", settings=steps(2)) == pytest.approx(expected)


def test_demand_is_capped_by_a_stock_that_only_falls():
    fluents, cpfs = (
        state("n", 2) + "sold : {interm-fluent, int};",
        "sold = min[Poisson(0.05), n]; n' = n - sold;",
    )
    expected = 2 - 2 * math.exp(-2) - 2 * math.exp(-2)
    assert value_of(fluents=fluents, cpfs=cpfs, reward="sold", settings=steps(40)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("sent", "rule"),
    [("min[send, n]", "send >= 0"), ("max[0, min[send, n]]", "true"), ("min[send, n]", "send >= 9")],
)
def test_an_action_that_the_dynamics_clip(sent, rule):
    parts = {"fluents": state("n", 3) + SEND, "cpfs": f"n' = n - {sent};", "reward": f"pow[{sent}, 2]"}
    assert value_of(**parts, more=f"action-preconditions {{ {rule}; }};", settings=steps(40)) == 9


def test_a_real_with_few_values():
    fluents = state("tank", 0.0, "real") + GO
    problem = read(text_of(fluents, "tank' = min[tank + 0.5 * go, 1.0];", "tank", settings=steps(3)))
    assert planc.solve(problem).value == 1.5
    advice = planc.advise(problem, {"state": "tank = 0.25"})
    assert (advice.keys["state"], advice.keys["value"]) == ({"tank": 0.25}, 2)


def test_a_real_keeps_its_rounding_and_plays_in_pyrddlgym():
    pytest.importorskip("pyRDDLGym")
    problem = read("""domain d {
        pvariables { x : {state-fluent, real, default = 0.0}; go : {action-fluent, bool, default = false}; };
        cpfs { x' = if (x >= 0.8) then 0.0 else x + 0.1 * go * Bernoulli(0.9); };
        reward = x * x; }
        non-fluents nf { domain = d; }
        instance i { domain = d; non-fluents = nf; max-nondef-actions = 1; horizon = 14; discount = 1.0; }""")

    @cache
    def best(x, left):
        if not left:
            return 0
        stay = best(0.0 if x >= 0.8 else x, left - 1)
        return x * x + (stay if x >= 0.8 else max(stay, 0.1 * stay + 0.9 * best(x + 0.1, left - 1)))

    result = planc.solve(problem)
    assert result.value == pytest.approx(best(0.0, 14))
    played = planc.simulate(problem, result, episodes=100, simulator="pyrddlgym")
    assert played.mean == pytest.approx(result.value, abs=5 * played.stderr)


@pytest.mark.parametrize(
    ("fluents", "cpfs", "reward", "complaint"),
    [
        (state("n", 0), "n' = n + Poisson(1);", "n", ":3: .*cap .*unbounded Poisson"),
        (state("n", 0), "n' = n;", "max[Poisson(1), 3]", ":4: .*cap .*unbounded Poisson"),
        (state("n", 5000), "n' = Binomial(n, 0.5);", "n", ":3: expected at most 1,000 trials"),
        (state("n", 1), "n' = Binomial(n - 2, 0.5);", "n", ":3: for n, expected chances"),
        (state("n", 0), "n' = min[Poisson(n - 1), 2];", "n", ":3: for n, expected chances"),
        (state("n", 3) + SEND, "n' = n;", "min[send, n]", ":2: for send, .*bound it on both sides"),
        (state("x", 1, "real") + GO, "x' = x / 2 + go;", "x", ":3: for x, .*at most 1,024 values"),
        (state("n", 1), "n' = (n - 1) / (n - 1);", "n", ":3: for n, expected a whole number"),
        (state("on", "true", "bool"), "on' = 5;", "on", ":3: for on, expected true or false"),
        (state("x", 1, "real"), "x' = 1 / (x - 1);", "x", ":3: for x, expected a finite.*x = 1.0"),
    ],
)
def test_what_is_not_finite_is_refused(fluents, cpfs, reward, complaint):
    with pytest.raises(planc.InputError, match=f"^own.rddl{complaint}"):
        value_of(fluents=fluents, cpfs=cpfs, reward=reward, settings=steps(20))
