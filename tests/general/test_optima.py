"""The general engine against other solvers, and at its limits."""

import math
from dataclasses import replace

import pytest

import planc
from planc.planners.factored import forecast
from planc.planners.runtime.budget import Budget

from .known import OPTIMA
from .support import read, text_of

QUICK = [
    *(name for name in OPTIMA if name.endswith("/01") and not name.startswith(("coop", "wildfire", "red"))),
    *(
        "crossing-traffic-2011/05",
        "elevators-2011/02",
        "push-your-luck-2018/13",
        "triangle-tireworld-2014/05",
    ),
    *("navigation-2011/10", "wildlife-preserve-2018/04"),
]


@pytest.mark.parametrize("name", QUICK)
def test_an_independent_interpreter_agrees(name):
    result = planc.solve(name, engine="general")
    assert (result.status, result.value) == ("optimal", pytest.approx(OPTIMA[name], rel=1e-5))
    assert result.lower == result.value == result.upper


@pytest.mark.slow_except("2018/04")
@pytest.mark.parametrize(
    "name", [*(f"advising-2018/0{n}" for n in range(1, 5)), *(f"advising-2014/0{n}" for n in range(1, 4))]
)
def test_the_advising_engine_agrees(name):
    general = planc.solve(name, engine="general")
    assert (general.domain, general.value) == ("rddl", pytest.approx(planc.solve(name, engine="exact").value))


@pytest.mark.slow
def test_the_dice_engine_agrees():
    game = replace(
        planc.load("dice-2018/05"),
        categories=("twos", "reds", "color-full-house"),
        value_probabilities=(0.3, 0.7, 0, 0, 0, 0),
        color_probabilities=(0.4, 0, 0.6, 0, 0),
    )
    general = planc.solve(game, engine="general")
    assert general.value == pytest.approx(planc.solve(game, cache=False).value, rel=1e-6)
    played = planc.simulate(game, general, episodes=300)
    assert played.mean == pytest.approx(general.value, abs=4 * played.stderr)


def test_pruning_leaves_what_can_matter():
    assert planc.solve("advising-2018/01", engine="general").states == 64
    assert planc.solve("advising-2018/04", engine="general").relevant_fluents == 2 * 6  # the others only cost
    pruned, whole = (planc.solve("triangle-tireworld-2014/01", prune=prune) for prune in (True, False))
    assert pruned.states < whole.states == 110 and pruned.value == pytest.approx(whole.value)


def test_a_fluent_that_matters_only_much_later_is_kept():
    fluents = """clock : {state-fluent, int, default = 0}; key : {state-fluent, bool, default = false};
        copy : {state-fluent, bool, default = false}; buy : {action-fluent, bool, default = false};"""
    cpfs = (
        "clock' = switch (clock) {" + "".join(f"case {n} : {n + 1}, " for n in range(15)) + "default : 15};"
    )
    cpfs += "key' = key | (buy ^ clock == 0); copy' = clock == 13 ^ key;"
    assert planc.solve(read(text_of(fluents, cpfs, "10 * copy - buy", settings="horizon = 15;"))).value == 9


def without_numbers(record):
    return [record[key] for key in ("value", "lower", "upper", "first_action")] == [None] * 4


def test_what_is_too_large_is_refused_with_how_far_it_got(cli):
    run = cli("solve", "sysadmin-2011/10", "--json")
    assert (run.code, run.json["status"]) == (4, "memout") and without_numbers(run.json)
    [line] = run.err.splitlines()
    assert "too large to solve exactly" in line and "explored 0 of 40 steps" in line
    assert "no move to advise" in cli("next", "sysadmin-2011/10").err


def test_the_forecast_refuses_long_before_the_memory_is_full(monkeypatch):
    monkeypatch.setattr(forecast, "_MIN_EVIDENCE", 2**20)
    monkeypatch.setattr(Budget, "free_memory", lambda _: 2**28)
    result = planc.solve("traffic-2011/01")
    assert result.status == "memout" and "would need about" in result.reason
    monkeypatch.setattr(forecast, "MAX_ROWS", 10**4)
    assert "actions and outcomes" in planc.solve("push-your-luck-2018/11").reason
    assert planc.solve("push-your-luck-2018/11", time_limit=1e6).status == "optimal"


@pytest.mark.parametrize("checks", [0, 6, 40])
def test_a_time_limit_leaves_no_number(monkeypatch, checks):
    """The time is up while grounding, while exploring, and while computing values."""
    answers = iter([False] * checks)
    monkeypatch.setattr(Budget, "expired", lambda self: self.deadline < math.inf and next(answers, True))
    result = planc.solve("sysadmin-2011/01", time_limit=1000)
    assert result.status == "timeout" and without_numbers(result.to_dict())


def test_progress_is_shown():
    labels = set()
    planc.solve("navigation-2011/01", progress=lambda label, *_: labels.add(label))
    assert {"grounding", "exploring step 2 of 40", "computing values"} <= labels
