"""`planc strips`, `planc compile --strips` and `planc interpret`."""

import shutil

import pytest

import planc
from planc.core.options import Options
from planc.pddl.planning import find_plan
from planc.planners.classical.task import PddlTask
from planc.planners.classical.validation import validated_cost

from ..advising.known import KNOWN
from ..pddl.strips_solver import pyperplan_task, strips_optimum
from ..pddl.tasks import BOARD, BOARD_COST, LAMPS, LAMPS_COST, LAMPS_PLAN, files, roads
from ..pddl.test_passes import assert_is_strips


def written(folder):
    return PddlTask((folder / "domain.pddl").read_text(), (folder / "problem.pddl").read_text())


def plan_file(folder, steps):
    path = folder / "plan.txt"
    path.write_text("\n".join(steps))
    return path


def test_a_plan_of_the_strips_form_maps_back(cli, tmp_path):
    assert cli("strips", *LAMPS, "--out", tmp_path).code == 0
    task = written(tmp_path)
    assert_is_strips(task)
    cost, steps = strips_optimum(task.domain, task.problem)
    plan = [f"({' '.join(step)})" for step in steps]
    assert cost == validated_cost(task, plan) == LAMPS_COST
    record = cli("interpret", LAMPS[1], plan_file(tmp_path, plan), "--domain", LAMPS[0], "--json").json
    assert (record["status"], record["value"], record["plan"]) == ("feasible", LAMPS_COST, LAMPS_PLAN)


def test_without_costs_a_road_with_no_length_stays_closed(cli, tmp_path):
    cli("strips", *files(tmp_path, roads({"ab": 5, "bz": 5})), "--out", tmp_path / "out", "--no-costs")
    task = written(tmp_path / "out")
    assert {operator.name for operator in pyperplan_task(task.domain, task.problem).operators} == {
        "(go a b)",
        "(go b z)",
    }


def test_fractional_costs_are_scaled_and_said_to_be(cli, tmp_path):
    run = cli("strips", *files(tmp_path, roads({"ab": 0.5, "bz": 2})), "--out", tmp_path / "out", "--json")
    task = written(tmp_path / "out")
    assert (run.json["cost_unit"], strips_optimum(task.domain, task.problem)[0]) == (0.5, 5)
    assert "multiply by 1/2" in task.problem


def test_users_files_are_never_overwritten(cli, tmp_path):
    paths = [
        shutil.copy(path, tmp_path / name)
        for path, name in zip(LAMPS, ("domain.pddl", "p.pddl"), strict=True)
    ]
    assert "overwrite the input" in cli("strips", *paths, "--out", tmp_path).complaint
    assert "planc did not write" in cli("strips", *LAMPS, "--out", tmp_path).complaint
    assert "task's own" in cli("plan", *paths, "--plan-file", paths[0]).complaint
    assert sorted(tmp_path.iterdir()) == paths and paths[0].read_text() == LAMPS[0].read_text()


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (
            ["; comment", *LAMPS_PLAN[1:]],
            "plan.txt:2: step 1, (walk hall stairs): it needs objects for (exists",
        ),
        (
            [LAMPS_PLAN[0], *LAMPS_PLAN[2:]],
            "plan.txt:2: step 2, (toggle sconce stairs): it needs (at stairs)",
        ),
        (LAMPS_PLAN[:4], "plan.txt: after all 4 step(s), the goal still needs"),
        (["(fly hall)"], "plan.txt:1: step 1, (fly hall): expected an action (walk, toggle), found 'fly'"),
        (["(walk hall)"], "expected 2 argument(s), found 1"),
        (["(walk hall bulb)"], "expected an object of type room for ?to, found 'bulb'"),
    ],
)
def test_the_first_failing_step_is_named(cli, tmp_path, steps, message):
    assert message in cli("interpret", LAMPS[1], plan_file(tmp_path, steps)).complaint


@pytest.mark.slow_except("ordered-True", "compact-False")
@pytest.mark.parametrize("strips", [False, True])
@pytest.mark.parametrize("encoding", ["ordered", "thesis", "compact", "literal"])
def test_any_form_of_our_own_domains_is_interpreted(cli, tmp_path, encoding, strips):
    name = "advising-2018/01"
    if encoding in ("compact", "literal"):
        (name := tmp_path / "board.toml").write_text(BOARD)
    compiled = planc.compile(name, encoding=encoding, strips=strips)
    if strips:
        assert_is_strips(compiled.task)
    run = find_plan(compiled.task, Options())
    numbered = [f"{number}: {step.upper()} [1]" for number, step in enumerate(run.plan)]
    record = cli("interpret", name, plan_file(tmp_path, numbered), "--json").json
    key, expected = ("plan_cost", KNOWN[name].plan_cost) if "plan_cost" in record else ("value", BOARD_COST)
    assert (record[key], record["pddl_cost"]) == (pytest.approx(expected, abs=0.005), run.cost)
    assert record["status"] != "optimal"
    assert "plan.txt" in cli("interpret", name, plan_file(tmp_path, numbered[1:])).complaint
