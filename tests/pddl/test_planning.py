"""Planners other than Fast Downward."""

import shlex
import sys

import psutil
import pytest

import planc
from planc import EngineError, InputError
from planc.core.options import Options
from planc.pddl import planning
from planc.pddl.planning import find_plan
from planc.planners.classical.pyperplan import run_pyperplan
from planc.planners.classical.task import PddlTask
from planc.planners.classical.validation import validated_cost
from planc.planners.runtime.budget import Budget
from planc.strips.logistics import generate_logistics

from .tasks import BOARD, LAMPS, LAMPS_COST, LAMPS_PLAN, pddl, roads

ROADS = roads({"ab": 1, "bz": 1, "az": 5})
LAMPS_TASK = PddlTask(*(path.read_text() for path in LAMPS))
# Each action undoes the other, which no relaxation sees.
SEESAW = pddl(
    """(:predicates (p) (q)) (:action a :parameters () :effect (and (p) (not (q))))
    (:action b :parameters () :effect (and (q) (not (p))))""",
    "(:init) (:goal (and (p) (q)))",
)


@pytest.fixture
def run_script(tmp_path, monkeypatch):
    """Runs Python code as a planner, given by a relative path with a space in it."""
    monkeypatch.chdir(tmp_path)

    def run(code, task=ROADS, **limits):
        (tmp_path / "my planner.py").write_text(f"import sys\ndomain, problem, plan = sys.argv[1:]\n{code}")
        command = f"{shlex.quote(sys.executable)} 'my planner.py' {{domain}} {{problem}} {{plan}}"
        return find_plan(task, Options(planner_command=command, budget=Budget.start(**limits)))

    return run


def test_lmcut_gets_a_compiled_task_when_it_refuses_the_first():
    run = find_plan(LAMPS_TASK, Options())
    assert (run.status, run.cost, list(run.plan)) == ("optimal", LAMPS_COST, LAMPS_PLAN)


def test_lama_ends_when_the_goal_holds_at_the_start():
    run = find_plan(roads({"ab": 1}, goal="a"), Options(planner="lama", budget=Budget.start(10)))
    assert (run.status, run.plan, run.cost) == ("optimal", (), 0)


def test_the_empty_plan_is_only_for_a_goal_that_holds():
    run = find_plan(ROADS, Options(planner="lama"))
    assert (run.status, run.cost) == ("optimal", 2)


@pytest.fixture(params=["advising", "tiles"])
def own_task(request, tmp_path):
    (tmp_path / "board.toml").write_text(BOARD)
    return planc.compile("advising-2018/02" if request.param == "advising" else tmp_path / "board.toml").task


@pytest.mark.slow_except("tiles")
def test_other_planners_solve_our_own_pddl(own_task):
    best = find_plan(own_task, Options()).cost
    symk, pyperplan = (find_plan(own_task, Options(planner=name)) for name in ("symk", "pyperplan"))
    assert (symk.status, symk.cost) == ("optimal", best)
    assert (pyperplan.status, pyperplan.lower_bound) == ("feasible", None)
    assert pyperplan.cost == validated_cost(own_task, pyperplan.plan) >= best


@pytest.mark.parametrize("planner", ["symk", "pyperplan"])
def test_complete_planners_prove_unsolvability(planner):
    assert find_plan(SEESAW, Options(planner=planner)).status == "unsolvable"


@pytest.mark.parametrize("planner", ["symk", "pyperplan"])
@pytest.mark.parametrize(
    ("limits", "status"), [({"seconds": 0.02}, "timeout"), ({"memory": 64 << 20}, "memout")]
)
def test_limits_hold_for_every_planner(planner, limits, status):
    task = generate_logistics(60, 30, 200, seed=1) if planner == "pyperplan" else ROADS
    assert find_plan(task, Options(planner=planner, budget=Budget.start(**limits))).status == status


def test_symk_does_not_choose_its_direction_by_the_clock():
    lines = []
    assert find_plan(ROADS, Options(planner="symk", log=lines.append)).cost == 2
    assert any("dir: FW" in line for line in lines) and any("sym_fw(" in line for line in lines)


@pytest.mark.parametrize("megabytes", [150, 250])
def test_pyperplan_runs_in_little_memory(megabytes):
    budget = Budget.start(120, megabytes << 20)
    assert find_plan(ROADS, Options(planner="pyperplan", budget=budget)).status == "feasible"


def test_a_crash_of_pyperplan_proves_nothing():
    with pytest.raises(EngineError, match="pyperplan failed with exit code 1"):
        run_pyperplan(PddlTask("(define", "(define"), Budget())


@pytest.mark.parametrize("planner", ["symk", "pyperplan"])
def test_a_missing_extra_is_named(cli, monkeypatch, planner):
    monkeypatch.setitem(planning._EXTRAS, planner, "not_installed")
    assert f'pip install ".[{planner}]"' in cli("plan", *LAMPS, "--planner", planner).complaint


@pytest.mark.parametrize(
    "code",
    [
        "open(plan, 'w').write('0: (GO A B)\\n1: (GO B Z)\\n; cost = 0')",
        "open(problem + '.soln', 'w').write('(go a b)\\n(go b z)')",
        "print('searching\\nstep 0: GO A B\\n 1: GO B Z\\ngo well')",
        "for n, t in enumerate(['(go a z)', '(go a b)(go b z)', '(go']): open(f'{plan}.{n}', 'w').write(t)",
    ],
    ids=["plan file", "own file", "printed", "anytime"],
)
def test_an_unknown_planner_is_checked_and_never_called_optimal(run_script, code):
    run = run_script(code)
    assert (run.status, run.plan, run.cost, run.lower_bound) == (
        "feasible",
        ("(go a b)", "(go b z)"),
        2,
        None,
    )


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("open(plan, 'w').write('(go b z)')", r"not valid: step 1, \(go b z\): it needs \(at b\)"),
        ("print('no solution')", r"gave no plan \(exit code 0\): no solution"),
        ("sys.exit('broken')", r"gave no plan, nor for the STRIPS form \(exit code 1\): broken"),
    ],
)
def test_a_wrong_plan_or_none_is_an_error(run_script, code, message):
    with pytest.raises(EngineError, match=message):
        run_script(code)


def test_a_planner_that_reads_only_strips_gets_strips():
    command = f"{shlex.quote(sys.executable)} -m pyperplan {{domain}} {{problem}}"
    run = find_plan(LAMPS_TASK, Options(planner_command=command))
    assert run.cost == validated_cost(LAMPS_TASK, run.plan)


def test_the_time_limit_ends_the_planner_and_keeps_its_plan(run_script, tmp_path, monkeypatch):
    monkeypatch.setattr(Budget, "expired", lambda _: (tmp_path / "written").exists())
    note = f"import os, time\nopen({str(tmp_path / 'pid')!r}, 'w').write(str(os.getpid()))"
    plan = f"with open(plan, 'w') as f: f.write('(go a z)')\nopen({str(tmp_path / 'written')!r}, 'w').close()"
    run = run_script(f"{note}\n{plan}\ntime.sleep(600)", seconds=1e6)
    assert (run.status, run.cost) == ("feasible", 5)
    assert not psutil.pid_exists(int((tmp_path / "pid").read_text()))


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("no-such-planner {domain} {problem}", "no such program: 'no-such-planner'"),
        ("env {domain}", r"expected \{problem\}"),
        ("env {domain} {problem} > {plan}", "without a shell"),
        ("env '{domain} {problem}", "No closing quotation"),
    ],
)
def test_a_bad_command_is_refused(command, message):
    with pytest.raises(InputError, match=message):
        find_plan(ROADS, Options(planner_command=command))
