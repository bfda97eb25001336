"""`planc plan`, with real planners."""

import pytest

import planc
from planc.pddl import solving
from planc.pddl.reader import parse_text
from planc.planners.classical.task import MAX_PATH_COST, PlannerRun
from planc.planners.status import Status
from planc.strips.logistics import generate_logistics

from ..pddl.random_tasks import random_task
from ..pddl.strips_solver import strips_optimum
from ..pddl.tasks import LAMPS, LAMPS_COST, LAMPS_PLAN, METRIC, files, pddl, roads


def solve(task, **settings):
    return planc.solve(parse_text(task), **settings)


@pytest.mark.parametrize("planner", ["lmcut", "hmax", "lama", "symk"])
def test_optimal_planners_solve_an_adl_task(cli, planner):
    record = cli("plan", *LAMPS, "--planner", planner, "--json").json
    assert (record["status"], record["value"], record["plan"]) == ("optimal", LAMPS_COST, LAMPS_PLAN)


@pytest.mark.parametrize("planner", ["ff-greedy", "ff-astar"])
def test_other_presets_claim_nothing(cli, planner):
    record = cli("plan", *LAMPS, "--planner", planner, "--json").json
    assert (record["status"], record["lower"]) == ("feasible", None) and record["value"] >= LAMPS_COST


def test_the_plan_is_printed_and_written(cli, tmp_path):
    run = cli("plan", *LAMPS, "--plan-file", tmp_path / "plan", "--validate")
    assert "\n".join(LAMPS_PLAN) in run.out
    assert (tmp_path / "plan").read_text().splitlines() == [*LAMPS_PLAN, "; cost = 9 (general cost)"]


@pytest.mark.parametrize("seed", range(6))
def test_random_tasks_match_a_naive_solver(seed):
    generated = random_task(seed)
    result = solve(generated.pddl)
    assert (result.status, result.value) == (
        "unsolvable" if (best := generated.optimum()) is None else "optimal",
        best,
    )


@pytest.mark.parametrize(
    ("lengths", "status", "value"),
    [
        ({"ab": 0.25, "bz": "1e0", "az": "2.0"}, "optimal", 1.25),
        ({"ab": 4 * 10**8, "bz": 4 * 10**8, "az": 5 * 10**8}, "optimal", 5 * 10**8),
        ({"ab": 10**8 + 1, "bz": 10**8, "az": 2 * 10**8 + 2}, "optimal", 2 * 10**8 + 1),
        ({"ab": 1, "bz": 1, "az": 3, "ac": 10**12, "cz": 0}, "optimal", 2),
        ({"ab": 3 * 10**8 + 1, "bz": 3 * 10**8, "az": 5 * 10**8 + 3}, "bounded", 5 * 10**8 + 3),
        ({"ab": 10**12, "ba": 1}, "unsolvable", None),
    ],
    ids=["fractions", "common factor", "near the limit", "one huge cost", "past 30 bits", "no way"],
)
def test_costs_that_fast_downward_would_get_wrong(lengths, status, value):
    result = solve(roads(lengths))
    assert (result.status, result.value) == (status, value)
    if status == "bounded":
        assert value - 10 < result.lower < value


def test_no_bound_is_kept_from_a_search_that_may_have_overflowed(monkeypatch):
    steps = ("(go a b)", "(go b z)")
    monkeypatch.setattr(solving, "find_plan", lambda *_: PlannerRun(Status.OPTIMAL, steps, 2, MAX_PATH_COST))
    result = solve(roads({"ab": 1, "bz": 1}))
    assert (result.status, result.lower) == ("feasible", None)


def test_a_bound_from_a_search_that_was_stopped_is_in_the_users_units(monkeypatch):
    monkeypatch.setattr(solving, "find_plan", lambda *_: PlannerRun(Status.TIMEOUT, lower_bound=3))
    result = solve(roads({"ab": 0.25, "bz": 1}))
    assert (result.status, result.value, result.lower) == ("timeout", None, 0.75)


def test_every_increase_counts():
    domain = """(:predicates (done)) (:functions (total-cost) (fee ?x))
        (:action two :parameters (?x)
          :effect (and (done) (increase (total-cost) (fee ?x)) (increase (total-cost) 3)))
        (:action one :effect (and (done) (increase (total-cost) 4)))"""
    result = solve(pddl(domain, f"(:objects a) (:init (= (fee a) 2)) (:goal (done)) {METRIC}"))
    assert (result.value, result.plan) == (4, ("(one)",))


def test_names_that_other_readers_refuse_come_back_unchanged():
    domain = """(:types go) (:predicates (go ?1 - go) (café))
        (:action go :parameters (?é - go) :effect (go ?é))
        (:action 2nd :parameters (?x - go) :precondition (and (go ?x) (go go)) :effect (café))"""
    result = solve(
        pddl(domain, "(:objects go 1a Zoë - go) (:goal (and (café) (go 1a) (go zoë)))"), validate=True
    )
    assert result.value == 4 and {"(go go)", "(go 1a)", "(go zoë)"} < set(result.plan)


def test_lmcut_copes_with_a_delete_that_is_not_required():
    domain = """(:predicates (at ?x) (gone))
        (:action move :parameters (?x ?y) :precondition (at ?x) :effect (and (at ?y) (not (at ?x))))
        (:action remove :parameters (?x) :effect (and (gone) (not (at ?x))))"""
    result = solve(pddl(domain, "(:objects a b c) (:init (at a)) (:goal (and (gone) (at c)))"))
    assert (result.status, result.value) == ("optimal", 2)


@pytest.mark.parametrize(("goal", "code"), [("(and)", 0), ("(or)", 3)])
def test_constant_goals(cli, tmp_path, goal, code):
    run = cli(
        "plan",
        *files(tmp_path, pddl("(:predicates (p)) (:action a :effect (p))", f"(:goal {goal})")),
        "--json",
    )
    assert (run.code, run.json["plan"]) == (code, None if code else [])


def test_the_time_limit_covers_compiling(cli):
    run = cli("plan", *LAMPS, "--time-limit", 1e-6, "--json")
    assert (run.code, run.json["status"]) == (4, "timeout")


def test_a_problem_file_finds_its_domain():
    assert planc.load(LAMPS[1]).domain_file == str(LAMPS[0])


def test_logistics_is_strips_and_solved_optimally(cli, tmp_path):
    assert cli("generate", "logistics", "--seed", 1, "--out", tmp_path).code == 0
    paths = tmp_path / "domain.pddl", tmp_path / "problem.pddl"
    best = strips_optimum(*(path.read_text() for path in paths))[0]
    assert cli("plan", *paths, "--json").json["value"] == best > 6


def test_logistics_depends_on_the_seed_alone():
    first, again, other = (parse_text(generate_logistics(10, 5, 20, seed)) for seed in (1, 1, 2))
    assert first == again and first.init != other.init
    assert [len(first.members[kind]) for kind in ("city", "truck", "package")] == [10, 5, 20]


def test_logistics_needs_somewhere_to_go(cli):
    assert (
        "expected a number of cities from 2 to 10,000, found 1"
        in cli("generate", "logistics", "--cities", 1).complaint
    )


def test_any_search_can_be_given_and_its_output_kept(cli, tmp_path):
    run = cli("plan", *LAMPS, "--search", "astar(ipdb())", "--log", tmp_path / "log", "--json")
    assert (run.json["status"], run.json["value"], run.json["search"]) == (
        "optimal",
        LAMPS_COST,
        "astar(ipdb())",
    )
    assert "Solution found" in (tmp_path / "log").read_text()


def test_a_search_on_other_costs_claims_nothing():
    result = solve(roads({"ab": 1, "bz": 1, "az": 5}), search="astar(lmcut(), cost_type=one)")
    assert (result.status, result.value, result.lower) == ("feasible", 5, None)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--search", "astar(lmcutt())"], "Fast Downward refused the search: No feature defined"),
        (["--search", "--help"], "expected a search such as astar(lmcut())"),
        (["--search", "astar(blind())", "--planner", "hmax"], "expected --planner or --search, found both"),
        (["--log", LAMPS[0]], "expected a file for the log"),
    ],
)
def test_a_bad_search_or_log_gets_one_line(cli, flags, message):
    assert message in cli("plan", *LAMPS, *flags).complaint
