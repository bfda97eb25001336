"""Tasks with the features and slips of real files, and the search that each gets."""

from pathlib import Path

import pytest

import planc
from planc.core.options import Options
from planc.pddl.choice import for_planner
from planc.pddl.reader import parse_text
from planc.pddl.writer import write_task

from ..pddl.random_tasks import random_task
from ..pddl.strips_solver import strips_optimum
from ..pddl.tasks import files, pddl
from ..pddl.test_passes import assert_is_strips

TASKS = Path(__file__).with_name("tasks")
# A block is safe if all blocks on it are, unless it is cracked.
TOWER = pddl(
    """(:predicates (on ?x ?y) (cracked ?x) (safe ?x))
    (:derived (safe ?x) (and (not (cracked ?x)) (forall (?y) (imply (on ?y ?x) (safe ?y)))))
    (:action mend :parameters (?x) :precondition (not (safe ?x)) :effect (not (cracked ?x)))""",
    "(:objects a b c d) (:init (on b a) (on c b) (cracked c) (cracked a) (cracked d)) (:goal (safe a))",
)


@pytest.mark.parametrize(
    ("name", "cost", "heuristic", "line"),
    [
        ("rotate", 1, "hmax", "using hmax"),
        ("slow-split", 3, "hmax", "using hmax"),
        ("derived", 1, "lmcut", ""),
        ("two-parents", 2, "lmcut", ""),
        ("own-parent", 1, "lmcut", ""),
        ("no-metric", 1, "lmcut", "the costs are ignored without a metric"),
        ("missing-cost", 5, "lmcut", "(hours mid top) has no value, so the steps of hike"),
    ],
)
def test_the_cheapest_plan_is_found(cli, name, cost, heuristic, line):
    problem = TASKS / f"{name}.pddl"
    run = cli("plan", planc.load(problem).domain_file, problem, "--json")
    assert (run.json["status"], run.json["value"]) == ("optimal", cost)
    assert run.json["search"] == f"astar({heuristic}())"
    assert line in run.err and len(run.err.splitlines()) == bool(line)


@pytest.mark.parametrize(("name", "slip"), [("glued-dash", "'top-'"), ("comma", "'low,'")])
def test_a_slip_is_pointed_at(cli, name, slip):
    line = cli("plan", TASKS / "domain.pddl", TASKS / f"{name}.pddl").complaint
    assert f"{name}.pddl:2: " in line and line.endswith(slip)


@pytest.mark.parametrize(("name", "cost"), [("flip", 2), ("rotate", 1), ("derived", 1), ("two-parents", 2)])
def test_the_strips_form_has_the_same_cost(name, cost):
    compiled = planc.compile(TASKS / f"{name}.pddl", strips=True)
    assert_is_strips(compiled.task)
    found, steps = strips_optimum(compiled.domain_pddl, compiled.problem_pddl)
    assert found == compiled.interpret([f"({' '.join(step)})" for step in steps]).value == cost


@pytest.mark.parametrize("name", ["rotate", "slow-split", "flip"])
@pytest.mark.parametrize("planner", [None, "hmax", "blind", "lama-first", "symk"])
def test_a_forall_effect_is_handed_over_as_it_came(name, planner):
    task = planc.load(TASKS / f"{name}.pddl")
    model = for_planner(task, Options(planner=planner))[0]
    assert [action.changes for action in model.actions] == [action.changes for action in task.actions]
    assert ":constants" not in write_task(model).domain


def test_lmcut_takes_many_conditional_effects_when_it_is_asked_for():
    result = planc.solve(TASKS / "flip.pddl", planner="lmcut")
    assert (result.status, result.plan) == ("optimal", ("(arm s1)", "(fire-all)"))


@pytest.mark.parametrize("name", ["advising-2018/05", "tiles/01"])
def test_our_own_pddl_gets_lmcut(name):
    assert for_planner(parse_text(planc.compile(name).task), Options())[1].planner == "lmcut"


@pytest.mark.parametrize("seed", range(4))
def test_recursive_predicates_match_a_naive_solver(seed):
    generated = random_task(seed, recursive=True)
    result, best = planc.solve(parse_text(generated.pddl)), generated.optimum()
    assert (result.status, result.value) == ("unsolvable" if best is None else "optimal", best)


def test_a_predicate_may_depend_on_itself_under_a_forall(cli, tmp_path):
    domain, problem = files(tmp_path, TOWER)
    run = cli("plan", domain, problem, "--validate", "-o", tmp_path / "plan", "--json")
    assert (run.json["status"], sorted(run.json["plan"])) == ("optimal", ["(mend a)", "(mend c)"])
    assert "no other validator" in run.err
    assert cli("interpret", problem, tmp_path / "plan", "--domain", domain, "--json").json["value"] == 2
    (tmp_path / "plan").write_text("(mend a)")
    assert (
        "still needs (safe a)" in cli("interpret", problem, tmp_path / "plan", "--domain", domain).complaint
    )
    assert "safe is recursive" in cli("strips", domain, problem, "-o", tmp_path / "out").complaint


@pytest.mark.parametrize("settings", [{"planner": "hmax"}, {"search": "astar(hmax())"}])
def test_hmax_proves_nothing_under_axioms(settings):
    result = planc.solve(parse_text(TOWER), **settings)
    assert (result.status, result.value, result.lower) == ("feasible", 2, None)
