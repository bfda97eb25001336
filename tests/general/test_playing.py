"""The policy in both simulators, `planc next`, and scores."""

import json
import shutil

import numpy as np
import pytest

import planc
from planc.general import floor
from planc.planners.factored.episodes import play
from planc.rddl.domain_files import suite_folder
from planc.rddl.official_simulator import make_environment

from .support import WORKSHOP, read, text_of


@pytest.mark.slow_except("name0", "name3")
@pytest.mark.parametrize(
    ("name", "simulator", "episodes"),
    [
        (WORKSHOP, "builtin", 20_000),
        ("crossing-traffic-2011/03", "builtin", 5000),
        ("earth-observation-2018/01", "builtin", 5000),
        (WORKSHOP, "pyrddlgym", 50),
        ("push-your-luck-2018/01", "pyrddlgym", 15),
    ],
)
def test_the_policy_earns_its_value(name, simulator, episodes):
    played = planc.simulate(name, episodes=episodes, simulator=simulator)
    assert played.mean == pytest.approx(played.extras["value"], abs=4 * played.stderr)


def test_the_agent_in_pyrddlgyms_own_loop():
    folder = suite_folder("triangle-tireworld-2014")
    environment = make_environment(folder / "domain.rddl", (folder / "instance1.rddl").read_text())
    result = planc.solve("triangle-tireworld-2014/01")
    assert result.policy.agent().evaluate(environment, episodes=5, seed=1)["mean"] == pytest.approx(93, abs=4)
    with pytest.raises(planc.InputError, match="a state of this instance"):
        result.policy.agent().sample_action({})
    with pytest.raises(planc.InputError, match="found another"):
        planc.simulate(WORKSHOP, result)


def test_enumerated_and_whole_number_actions_reach_pyrddlgym(tmp_path):
    text = text_of(
        "pick(thing) : {action-fluent, size, default = @s}; k : {action-fluent, int, default = 0};"
        "last : {state-fluent, size, default = @s}; aim : {action-fluent, size, default = @s};",
        "last' = aim;",
        "k + (last == @l) + sum_{?x : thing} [W(?x) * (pick(?x) == @m)]",
        "action-preconditions { k >= 0; k <= 3; };",
        "horizon = 2; discount = 1.0;",
    )
    played = planc.simulate(read(text), episodes=2, simulator="pyrddlgym")
    assert played.mean == played.extras["value"] == 2 * (3 + 9) + 1
    with pytest.raises(planc.InputError, match="pyRDDLGym cannot play it"):
        planc.simulate(read(text.replace("k + ", "k + max[1, 2, 3] + ")), simulator="pyrddlgym")


def test_the_simulator_refuses_an_illegal_action():
    task = planc.solve(WORKSHOP).policy.grounded.task
    with pytest.raises(planc.EngineError, match="illegal action in step 1"):
        play(task, lambda states, _: np.ones((3, states.shape[1]), np.int64), 2, np.random.default_rng(0))


def test_next_from_any_state(cli):
    assert cli("next", WORKSHOP, "--json").json["value"] == planc.solve(WORKSHOP).value
    broken = "status(lathe) = @broken, status(press)=broken; spares = 1"
    found = cli(
        "next", WORKSHOP, "--state", broken, "--state", "status(saw) = @broken", "--step", 11, "--json"
    ).json
    assert (found["action"], found["value"]) == ({"repair(press)": True}, pytest.approx(-4 + 0.95 * 9))
    last = planc.advise(WORKSHOP, {"state": {"status(saw)": "@worn"}, "step": 12})
    assert last.keys["value"] == pytest.approx(5 + 0.6 * 14) and "best action: do nothing" in last.text


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["--state", "state(saw) = @worn"], "--state: expected a state fluent (status, spares)"),
        (["--state", "status(drill) = @worn"], "expected an object of type machine"),
        (["--state", "status(saw)"], "expected a value of status"),
        (["--state", "spares = 1.5"], "expected a whole number"),
        (["--state", "spares = 1, spares = 2"], "found two"),
        (["--state", "status(saw"], "expected facts such as"),
        (["--state", "spares = -1"], "no action is legal"),
        (["--step", "13"], "expected a step from 1 to 12"),
        (["--passed", "a"], "--passed does not apply"),
    ],
)
def test_mistakes_in_a_situation(cli, arguments, complaint):
    assert complaint in cli("next", WORKSHOP, *arguments).complaint


GO = "go : {action-fluent, bool, default = false};"


@pytest.mark.parametrize(
    ("reward", "rule", "expected"),
    [("go", "true", (1, "random")), ("1 - go", "true", (2, "nothing")), ("1 - go", "go", (0, "random"))],
)
def test_the_floor_is_the_better_of_nothing_where_legal_and_random(reward, rule, expected, monkeypatch):
    problem = read(text_of(GO, "", reward, f"action-preconditions {{ {rule}; }};", "horizon = 2;"))
    assert floor.competition_floor(problem) == (expected[0], None, expected[1])
    monkeypatch.setattr(floor, "MAX_EXACT_WORK", 0)
    simulated = floor.competition_floor(problem)
    assert simulated.policy == expected[1]
    assert simulated.value == pytest.approx(expected[0], abs=4 * simulated.stderr)


@pytest.mark.parametrize(
    ("rule", "most"),
    [("a + b + c + n <= 2", "pos-inf"), ("a + b + c == 1 ^ (c => late)", "pos-inf"), ("a | ~late", 2)],
)
def test_actions_that_are_too_many_to_list_are_still_picked_evenly(monkeypatch, rule, most):
    fluents = "".join(f"{name} : {{action-fluent, bool, default = false}};" for name in "abc")
    fluents += "n : {action-fluent, int, default = 0}; late : {state-fluent, bool, default = false};"
    rules = f"action-preconditions {{ n >= 0; n <= 2; {rule}; }};"
    settings = f"horizon = 4; max-nondef-actions = {most};"
    problem = read(text_of(fluents, "late' = true;", "a + 2 * b + 4 * c + 3 * n", rules, settings))
    exact = floor.competition_floor(problem)
    for name, value in (("MAX_EXACT_WORK", 0), ("MAX_LISTED_ACTIONS", 0), ("FEWER_EPISODES", 5000)):
        monkeypatch.setattr(floor, name, value)
    walked = floor.competition_floor(problem)
    assert exact.stderr is None and walked.value == pytest.approx(exact.value, abs=4 * walked.stderr)


def test_scores_of_published_repeated_and_own_instances(cli, tmp_path, monkeypatch):
    shutil.copytree(WORKSHOP.parent, tmp_path, dirs_exist_ok=True)
    low, high = floor.competition_floor(planc.load(WORKSHOP)).value, planc.solve(WORKSHOP).value
    rows = ["p,elevators-2011/01,-50", "p,elevators-2014/1,-50", f"p,workshop.rddl,{(low + high) / 2}"]
    (tmp_path / "results.csv").write_text("\n".join(["planner,instance,mean_reward", *rows]))
    first, again, own = cli("score", tmp_path / "results.csv", "--json").json["scores"]
    assert (
        first["reference"] == again["reference"] == "published" and 0 < first["score"] == again["score"] < 1
    )
    assert first["floor"] == pytest.approx(floor.competition_floor(planc.load("elevators-2011/01")).value)
    assert (own["reference"], own["score"]) == ("solved", pytest.approx(0.5))
    monkeypatch.setattr(floor, "MAX_EXACT_WORK", 0)
    assert "is simulated" in cli("score", tmp_path / "results.csv").err


def test_an_instance_out_of_reach_is_scored_between_its_published_bounds(cli, tmp_path):
    rows = ["planner,instance,mean_reward,floor", "p,sysadmin-2011/09,700,500", "q,sysadmin-2011/09,400,500"]
    (tmp_path / "results.csv").write_text("\n".join(rows))
    run = cli("score", tmp_path / "results.csv", "--json")
    bounds = cli("list", "sysadmin-2011/09", "--json").json
    between = pytest.approx((200 / (bounds["upper"] - 500), 200 / (bounds["lower"] - 500)))
    assert [(row["score_lower"], row["score_upper"]) for row in run.json["scores"]] == [between, (0, 0)]


def test_solve_saves_and_describes(cli, tmp_path):
    run = cli("solve", "navigation-2011/1", "--horizon", 2, "--out", tmp_path)
    assert "domain navigation_mdp, horizon 2" in run.out and "best first action" in run.out
    assert json.loads((tmp_path / "p01.json").read_text())["value"] == -2
    assert "do not compile" in cli("compile", WORKSHOP, "--out", tmp_path).complaint
