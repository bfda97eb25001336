import io
import subprocess
import sys

import pytest

import planc
from planc.cli.play import play
from planc.games import Game, Transition, connect_four, tic_tac_toe


@pytest.mark.parametrize(("engine", "size"), [("bdd", "nodes"), ("lists", "classes")])
def test_json_keys(cli, engine, size):
    record = cli("game", "tic-tac-toe", "--moves", "1425", "--engine", engine, "--json").json
    expected = {"value": 1, "plies": 1, "best_moves": [3], "to_move": "x", "rewards": {"x": 1, "o": -1}}
    assert {key: record[key] for key in expected} == expected
    assert record["engine"] == engine and record[size] > 0


def test_the_answer_for_people(cli):
    out = cli("game", "connect-four", "--size", "3x2", "--connect", 2, "--moves", "12").out
    assert ". . .\nx o .\n1 2 3\n\nWith x to move: x wins in 1 ply.\nBest moves: 1, 2\n" in out


def test_a_finished_game_is_lost_for_the_side_to_move(cli):
    record = cli("game", "connect-four", "--size", "4x4", "--moves", "1212121", "--json").json
    assert [record[key] for key in ("value", "plies", "best_moves", "positions")] == [-1, 0, [], 1]


def test_long_moves_are_separated():
    game = connect_four(12, 1)
    assert game.after("10,3, 12").played == game.after("10 3 12").played == game.after([10, "3", 12]).played
    assert game.after("12").played == (12,)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("connect-four --size 4x4 --moves 33333", "move 5: expected a legal move (1, 2, 4), found 3"),
        ("connect-four --size 4x4 --moves 105", "move 2: expected a legal move (1, 2, 3, 4), found '0'"),
        ("connect-four --moves 12121212", "move 8: expected no more moves, as the game is over, found 2"),
        ("connect-four --size 0x4", "expected a width from 1 to 20, found 0"),
        ("connect-four --size big", "expected a size such as 5x4"),
        ("connect-four --connect 0", "expected a run length"),
        ("connect-five", "expected a file or a game (connect-four,"),
        ("", "expected a game"),
        ("tic-tac-toe --size 4x4", "--size does not apply to tic-tac-toe"),
        ("tic-tac-toe --engine exact", "expected an engine (auto, bdd, lists, search)"),
        ("tic-tac-toe --play --json", "expected one of --rules, --play and --json"),
        ("tic-tac-toe --play-as z", "expected an agent (x, o)"),
        ("tic-tac-toe --save .", "found a folder"),
        ("nim --heaps 3,-1", "whole numbers"),
        ("nim --heaps 1000", "expected a heap from 0 to 60"),
        ("sliding-puzzle --size 2x2 --tiles 1,1,2,0", "the tiles 0 to 3 once each"),
        ("--load missing.zip", "missing.zip: cannot read it"),
    ],
)
def test_bad_usage(cli, arguments, complaint):
    assert complaint in cli("game", *arguments.split()).complaint


@pytest.mark.parametrize(
    ("limit", "status"), [(("--time-limit", 0.2), "timeout"), (("--memory-limit", "2M"), "memout")]
)
def test_the_full_board_stops_at_a_limit(cli, tmp_path, limit, status):
    run = cli("game", "connect-four", *limit, "--json", "--save", tmp_path / "s.zip")
    assert (run.code, run.json["status"], run.json["value"], run.json["positions"]) == (4, status, None, None)
    assert "stopped while" in run.err and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("program", "code"),
    [
        (["-m", "planc", "game", "connect-four", "--time-limit", "0.5"], 4),
        (["-c", "import planc, planc.games as g; planc.solve(g.connect_four(), time_limit=0.5)"], 0),
    ],
)
def test_a_process_exits_cleanly_while_a_diagram_operation_is_under_way(program, code):
    assert subprocess.run([sys.executable, *program], capture_output=True, check=False).returncode == code


def test_progress_is_reported_up_to_the_number_of_positions():
    calls = []
    planc.solve(tic_tac_toe(), progress=lambda *call: calls.append(call))
    assert calls[-2] == ("regressing to ply 0", 5477, 5478)


def test_playing_with_a_hint_a_mistake_and_an_undo(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("5\n5\nundo\n1\n2\nhint\n9\n"))
    run = cli("game", "tic-tac-toe", "--play")
    assert run.code == 0 and "expected a legal move (2, 3, 4, 6, 7, 8, 9), found '5'" in run.out
    assert "Best: 7. Then: a draw in 5 plies." in run.out
    assert run.out.endswith("The game is over: o wins.\n")


def test_playing_second_until_the_input_ends(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO(""))
    run = cli("game", "nim", "--play-as", "second")
    assert run.code == 0 and "first plays 1:2." in run.out


def test_play_ends_when_the_player_would_never_move_again(capsys):
    game = Game(
        agents=["a", "b"],
        states={"s": "a"},
        start="s",
        goals={"g": {"a": -1, "b": 1}},
        transitions=[Transition("wait", "s", "s"), Transition("resign", "s", "g")],
    )
    play(game, planc.solve(game).policy, "b")
    assert "endless play" in capsys.readouterr().out
