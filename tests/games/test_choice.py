"""What `auto` chooses, short wins of large games, and play without a whole solution."""

import io
import os
import time
from dataclasses import replace

import pytest

import planc
from planc.games import (
    connect_four,
    load_solution,
    nim,
    regressing,
    rule_lines,
    save_solution,
    sliding_puzzle,
    solving,
)
from planc.games.search.prover import Prover
from planc.planners.regression.diagrams import DiagramSolution
from planc.planners.runtime.budget import Budget

KEYS = ("value", "plies", "best_moves", "plan")
SMALL_WIN = connect_four(4, 4, 3).after("22")


def keys(result):
    return [getattr(result, key) for key in KEYS]


@pytest.fixture
def all_is_medium(monkeypatch):
    monkeypatch.setattr(regressing, "SMALL", 0)


@pytest.fixture
def all_is_large(all_is_medium, monkeypatch):
    monkeypatch.setattr(solving, "_WITHIN_REACH", 0)
    monkeypatch.setattr(regressing, "_MEDIUM_WORK", (2**20, 0))


def test_a_win_in_one_on_the_full_board(cli):
    record = cli("game", "connect-four", "--moves", "121212", "--json").json
    assert [record[key] for key in ("engine", *KEYS, "positions")] == ["search", 1, 1, [1], ["1"], None]


@pytest.mark.parametrize(
    ("game", "engine", "expected"),
    [
        (connect_four().after("4455"), "lists", [1, 3, [3, 6], ("3", "1", "2")]),
        (connect_four(9, 7).after("44556"), "auto", [-1, 2, list(range(1, 10)), ("1", "3")]),
        (sliding_puzzle(4, 3, [1, 2, 3, 4, 5, 0, 6, 8, 9, 10, 7, 11]), "auto", [1, 3, [6], ("6", "7", "11")]),
    ],
)
def test_regression_finds_a_short_end_of_a_huge_game(game, engine, expected, monkeypatch):
    monkeypatch.setattr(regressing, "_LARGE_WORK", (regressing._LARGE_WORK[0], 2**12))
    result = planc.solve(game, engine=engine)
    assert keys(result) == expected and result.status == "optimal"
    assert (result.positions, result.nodes, result.classes) == (None, None, None)


@pytest.mark.parametrize("engine", ["auto", "bdd"])
def test_a_whole_solution_within_reach_keeps_every_key(engine, request):
    expected = replace(planc.solve(SMALL_WIN), seconds=0)
    request.getfixturevalue("all_is_medium")
    said = []
    assert replace(planc.solve(SMALL_WIN, engine=engine, notify=said.append), seconds=0) == expected
    assert expected.positions and said[0].startswith("x wins in 3 plies; ")


@pytest.mark.parametrize("engine", ["auto", "bdd"])
def test_the_early_answer_stands_if_the_whole_solution_meets_a_limit(engine, all_is_medium, monkeypatch):
    def no_memory(_):
        raise MemoryError

    expected = keys(planc.solve(SMALL_WIN))
    monkeypatch.setattr(DiagramSolution, "_measured", no_memory)
    result = planc.solve(SMALL_WIN, engine=engine)
    assert (keys(result), result.status, result.positions) == (expected, "optimal", None)


def test_a_short_win_is_regressed_if_the_search_does_not_fit(all_is_large, monkeypatch):
    def no_memory(*_):
        raise MemoryError

    monkeypatch.setattr(Prover, "_start", no_memory)
    assert planc.solve(SMALL_WIN, engine="search").status == "memout"
    result = planc.solve(SMALL_WIN)
    assert (result.engine, result.plies) == ("bdd", 3)


def test_regression_at_a_limit_claims_only_the_rewards_of_the_game(monkeypatch):
    def no_memory(*_):
        raise MemoryError

    monkeypatch.setattr(DiagramSolution, "solve", no_memory)
    result = planc.solve(nim())
    assert (result.status, result.value, result.lower, result.upper) == ("memout", None, -1, 1)


@pytest.mark.parametrize(
    ("game", "engine"),
    [
        (connect_four(5, 5), "bdd"),
        (connect_four(6, 4), "bdd"),
        (connect_four().after("526776751643214724"), "bdd"),
        (connect_four().after("52677675164321"), "search"),
        (connect_four(7, 4), "search"),
        (connect_four(10, 10), "bdd"),
    ],
)
def test_the_choice_depends_on_neither_the_clock_nor_the_cores(game, engine, monkeypatch):
    monkeypatch.setattr(regressing, "regress", lambda game, engine, *_, **__: planc.Result(**ended(engine)))
    monkeypatch.setattr(solving.SearchSolution, "answer", lambda *_, **__: planc.Result(**ended("search")))
    assert planc.solve(game).engine == engine
    monkeypatch.setattr(time, "monotonic", lambda clock=time.monotonic: clock() * 1e6)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0}, raising=False)
    assert planc.solve(game).engine == engine


def ended(engine):
    """The fields of a drawn game's result."""
    names = {"instance": "", "domain": "games", "engine": engine, "objective": "reward"}
    answer = {"status": planc.Status.OPTIMAL, "value": 0, "lower": 0, "upper": 0, "plan": ()}
    return names | answer | {"extras": {"rewards": {"x": 0, "o": 0}, "plies": 0}}


@pytest.mark.parametrize("engine", ["auto", "bdd"])
def test_the_whole_solution_is_made_when_it_is_asked_for(engine, all_is_large, cli, tmp_path):
    game, path = connect_four(3, 3, 3).after("2131"), tmp_path / "s.zip"
    board = ("game", "connect-four", "--size", "3x3", "--connect", 3, "--moves", 2131, "--engine", engine)
    assert cli(*board, "--json").json["positions"] is None
    positions = cli(*board, "--json", "--save", path).json["positions"]
    rules = cli(*board, "--rules").out.splitlines()
    policy = planc.solve(game, engine=engine).policy
    save_solution(policy, path)
    assert load_solution(path)[1].positions == positions > 1
    assert list(rule_lines(policy)) == rules


def test_the_search_has_nothing_to_save(cli):
    assert (
        "bdd or lists for --save and --rules" in cli("game", "nim", "--engine", "search", "--rules").complaint
    )


def test_a_short_solution_answers_for_later_positions(request):
    whole = planc.solve(SMALL_WIN).policy
    request.getfixturevalue("all_is_large")
    short = planc.solve(SMALL_WIN, engine="bdd").policy
    for moves in ("", "3", "31", "314", "2", "22", "2244"):
        position = SMALL_WIN.after(moves).position
        for question in ("covers", "verdict", "best_moves", "best_line"):
            assert getattr(short, question)(position) == getattr(whole, question)(position)
    with pytest.raises(planc.InputError, match="can arise"):
        short.verdict(connect_four(4, 4, 3).opening)


def test_playing_on_the_full_board(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("hint\n3\n"))
    run = cli("game", "connect-four", "--moves", "44556", "--play")
    assert "Best: 1, 2, 3, 4, 5, 6, 7. Then: x wins in 2 plies." in run.out and "x plays 7." in run.out
    assert run.code == 0 and run.out.endswith("The game is over: x wins.\n")


def test_play_starts_at_once_and_guesses_when_the_time_is_up(cli, monkeypatch):
    monkeypatch.setattr(Budget, "expired", lambda budget: budget.timed)
    monkeypatch.setattr("sys.stdin", io.StringIO("hint\n1\n1\n1\nquit\n"))
    run = cli("game", "connect-four", "--play", "--time-limit", 1, "--no-cache")
    assert run.code == 0 and "No hint was found within the limits." in run.out
    replies = [line for line in run.out.splitlines() if line.startswith("o plays")]
    assert replies[0] == "o plays 4, a guess, since the time was up." and replies[2].startswith("o plays 1")
