"""The general engine against other solvers, and at its limits."""

import math
from dataclasses import replace

import pytest

import planc
from planc.planners.factored import forecast, graph, solver, sparse, tables
from planc.planners.factored.errors import TooLargeError
from planc.planners.runtime.budget import Budget

from .known import OPTIMA
from .support import read, text_of, value_of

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
    run = cli("solve", "sysadmin-2011/10", "--engine", "general", "--json")
    assert (run.code, run.json["status"]) == (4, "memout") and without_numbers(run.json)
    [line] = run.err.splitlines()
    assert "too large to solve exactly" in line and "explored 0 of 40 steps" in line
    assert "no move to advise" in cli("next", "sysadmin-2011/10", "--engine", "exact").err


def test_the_forecast_refuses_long_before_the_memory_is_full(monkeypatch):
    monkeypatch.setattr(forecast, "_MIN_EVIDENCE", 2**20)
    monkeypatch.setattr(Budget, "free_memory", lambda _: 2**28)
    result = planc.solve("traffic-2011/01", engine="general")
    assert result.status == "memout" and "would need" in result.reason
    monkeypatch.setattr(forecast, "MAX_ROWS", 10**4)
    assert "actions and outcomes" in planc.solve("push-your-luck-2018/11", engine="general").reason
    assert planc.solve("push-your-luck-2018/11", engine="general", time_limit=1e6).status == "optimal"


def test_the_memory_is_watched_while_arrays_that_have_room_fill(monkeypatch):
    def fill_the_memory(label, *_):
        if label.startswith("exploring step 3"):
            monkeypatch.setattr(Budget, "free_memory", lambda _: 0)

    monkeypatch.setattr(tables, "require_memory", lambda *_: None)
    monkeypatch.setattr(graph, "_BYTES_UNWATCHED", 2**20)
    result = planc.solve("crossing-traffic-2011/05", engine="general", progress=fill_the_memory)
    assert (result.status, result.reason) == ("memout", "the memory is full")


def test_a_hasty_solve_gives_up_on_what_would_miss_the_time_limit(monkeypatch):
    monkeypatch.setattr(forecast, "_ROWS_A_SECOND", 0.01)
    task = planc.load("push-your-luck-2018/11").grounded().task
    hasty = solver.solve(task, Budget.start(1e6), hasty=True)
    assert hasty.status == "memout" and "thousand actions and outcomes" in hasty.reason
    assert solver.solve(task, hasty=True).status == "optimal"
    monkeypatch.setattr(sparse, "HASTY_SUCCESSORS", 2000)
    wide = solver.solve(planc.load("earth-observation-2018/06").grounded().task, hasty=True)
    assert (wide.reason, wide.states) == ("one step can lead to over 2 thousand states", 1)


@pytest.mark.parametrize(
    ("gigabytes", "words"),
    [
        (17.4, "about 17 GB, and 12 GB are free"),
        (1100, "about 1.1 TB, and 12 GB are free"),
        (11.9, "more than the 12 GB that are free"),
        (128_010, "over 100 times the 12 GB of memory that are free"),
    ],
)
def test_sizes_are_for_people(gigabytes, words):
    assert forecast._shortfall(gigabytes * 2**30, 11.8 * 2**30) == words


@pytest.mark.parametrize(
    "name", ["push-your-luck-2018/11", "skill-teaching-2011/03", "wildlife-preserve-2018/04"]
)
def test_threads_give_the_same_graph_and_policy(monkeypatch, name):
    for module, limit in ((graph, "_ROWS_BEFORE_THREADS"), (graph, "_CHOICES_FOR_THREADS")):
        monkeypatch.setattr(module, limit, 0)
    monkeypatch.setattr(graph, "_ROWS_AT_ONCE", 200)
    found = []
    for threads in (1, 3):
        monkeypatch.setattr(graph, "usable_threads", lambda count=threads: count)
        problem = planc.load(name)
        result, floor = planc.solve(problem), solver.solve(problem.grounded().task, at_random=True)
        played = planc.simulate(problem, result, episodes=200)
        found.append((result.value, result.states, floor.value, floor.nodes, played.mean))
    assert found[0] == found[1]


@pytest.fixture
def no_room_for_nodes(monkeypatch):
    def refuse(*_):
        raise TooLargeError("there is no room")

    monkeypatch.setattr(sparse.SparseValues, "build", refuse)


@pytest.mark.usefixtures("no_room_for_nodes")
@pytest.mark.parametrize("name", ["sysadmin-2011/01", "game-of-life-2011/01", "elevators-2011/01"])
@pytest.mark.parametrize("threads", [1, 3])
def test_all_states_are_swept_where_the_nodes_do_not_fit(monkeypatch, tmp_path, name, threads):
    monkeypatch.setattr(graph, "_CHOICES_FOR_THREADS", 0)
    monkeypatch.setattr(graph, "usable_threads", lambda: threads)
    result = planc.solve(name, engine="general")
    assert result.value == pytest.approx(OPTIMA[name], rel=1e-5)
    result.policy.save(tmp_path / "policy")
    assert planc.evaluate(name, planc.load_policy(tmp_path / "policy")).value == pytest.approx(result.value)


@pytest.mark.usefixtures("no_room_for_nodes")
def test_a_mistake_in_a_state_that_may_be_unreachable_is_not_blamed_on_the_task():
    fluents = "x : {state-fluent, bool, default = true}; y : {state-fluent, bool, default = false};"
    result = planc.solve(read(text_of(fluents, "x' = y; y' = x;", "1 / (x + 2 * y)")), engine="general")
    assert (result.status, result.reason) == ("memout", "there is no room")


def test_a_mistake_comes_through_from_the_other_thread(monkeypatch):
    monkeypatch.setattr(graph, "_ROWS_BEFORE_THREADS", 0)
    monkeypatch.setattr(graph, "usable_threads", lambda: 2)
    with pytest.raises(planc.InputError, match=r"for the reward, .*where n = 3"):
        value_of(
            fluents="n : {state-fluent, int, default = 0};",
            cpfs="n' = n + 1;",
            reward="1 / (n - 3)",
            settings="horizon = 9;",
        )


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
