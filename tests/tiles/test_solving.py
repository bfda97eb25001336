"""Engines, limits, and what the command line shows."""

import json
import xml.etree.ElementTree as ET

import pytest

import planc
from planc.planners.classical.task import PlannerRun
from planc.tiles import Board, solving

from .support import board

SMALL = board("O.S/.#G", "336CA9")  # right, down at the silver, and end: 6 + 2 + 2


def planner_answers(monkeypatch, run):
    monkeypatch.setattr(solving, "find_plan", lambda task, options: run)


@pytest.fixture
def small_file(tmp_path):
    path = tmp_path / "$small$ <&>.toml"
    path.write_text('grid = """\nO . S\n. # G\n"""\n[tiles]\n3 = 2\n6 = 1\n9 = 1\n')
    return path


def test_json_keys(cli, small_file):
    record = cli("solve", small_file, "--json", "--engine", "milp").json
    assert [(at["row"], at["column"], at["tile"]) for at in record["tiles"]] == [
        (1, 2, "3"),
        (1, 3, "6"),
        (2, 3, "9"),
    ]
    assert (record["value"], record["silver_taken"], record["debts_paid"]) == (10, 1, 0)


def test_box_drawing(cli, small_file):
    assert "1 ─O┼──────S┐\n2   ·  ### G└─\n" in cli("solve", small_file, "--engine", "milp").out


@pytest.mark.parametrize("engine", ["auto", "milp"])
def test_unsolvable_exits_3(cli, tmp_path, engine):
    (tmp_path / "b.toml").write_text('grid = "O # G"\n[tiles]\n3 = 2\n')
    run = cli("solve", tmp_path / "b.toml", "--json", "--engine", engine)
    assert (run.code, run.json["status"], run.json["tiles"]) == (3, "unsolvable", None)


@pytest.mark.parametrize(
    ("planner", "status"),
    [
        ("hmax", "optimal"),
        ("lama", "optimal"),
        ("symk", "optimal"),
        ("ff-greedy", "feasible"),
        ("ff-astar", "feasible"),
    ],
)
def test_presets(planner, status):
    result = planc.solve(SMALL, planner=planner)
    assert result.status == status
    assert result.value == 10 if status == "optimal" else result.value >= 10


def test_auto_runs_a_planner_on_a_large_board_only_when_asked():
    wide = board("OG" + "." * 40, "6")
    assert planc.solve(wide).engine == "milp"
    assert planc.solve(wide, encoding="compact").engine == "fast-downward"


@pytest.mark.parametrize(
    "problem",
    [
        pytest.param(board("O.G", "33", costs={"3": 0}), id="free tiles"),
        pytest.param(board("O.G", "36", costs={"3": 99}), id="room for many cheap tiles"),
        pytest.param(board("O" + "." * 14 + "G", "3" * 15), id="a long layout"),
        pytest.param(board("O.G", "CC"), id="no known layout"),
    ],
)
def test_auto_keeps_from_the_planner_what_it_might_not_finish(problem):
    assert planc.solve(problem).engine == "milp"


def test_auto_turns_to_steiner_when_the_program_has_done_its_share_of_work(monkeypatch):
    monkeypatch.setattr(solving, "close_bounds", lambda *_: planc.Status.TIMEOUT)
    result = planc.solve(board("O.G" + "." * 40, "3669"))
    assert (result.engine, result.status, result.value) == ("steiner", "optimal", 8)


def test_auto_turns_to_milp_when_the_planner_is_slow(monkeypatch):
    planner_answers(monkeypatch, PlannerRun(planc.Status.TIMEOUT, lower_bound=7))
    result = planc.solve(SMALL)
    assert (result.engine, result.status, result.value) == ("milp", "optimal", 10)


def test_a_planner_out_of_time_leaves_the_greedy_layout_and_its_own_bound(monkeypatch):
    planner_answers(monkeypatch, PlannerRun(planc.Status.TIMEOUT, lower_bound=40))
    result = planc.solve("tiles/01", engine="fast-downward")
    assert (result.engine, result.status, result.lower, result.plan) == ("greedy", "bounded", 40, None)
    assert 44 <= result.value == result.upper <= 55


@pytest.mark.parametrize(
    "run",
    [PlannerRun(planc.Status.UNSOLVABLE), PlannerRun(planc.Status.OPTIMAL, ("(stop-laying r1c3)",), 0, 0)],
)
def test_a_wrong_answer_from_a_planner_is_caught(monkeypatch, run):
    planner_answers(monkeypatch, run)
    with pytest.raises(planc.EngineError):
        planc.solve(SMALL)


def test_costs_that_could_overflow_fast_downward_are_refused():
    dear = Board(grid=["OG" + "." * 600], stock={"3": 600}, costs={"3": 10**6})
    with pytest.raises(planc.InputError, match="--engine milp"):
        planc.compile(dear)
    assert planc.solve(dear).value == 10**6


def test_pictures(cli, small_file, tmp_path):
    for name in ("b.svg", "b.png"):
        assert cli("draw", small_file, "-o", tmp_path / name, "--engine", "milp").code == 0
    assert (tmp_path / "b.png").read_bytes().startswith(b"\x89PNG")
    words = [text.strip() for text in ET.parse(tmp_path / "b.svg").getroot().itertext()]
    assert f"{small_file}: cost 10, optimal" in words
    assert {"O", "S", "G", "F", "6", "9"} <= set(words)


def test_a_large_board_is_drawn_without_letters_and_not_printed(cli, tmp_path):
    grid = "OG" + "." * 148 + ("\n" + "." * 150) * 70
    (tmp_path / "b.toml").write_text(f"grid = {json.dumps(grid)}\n[tiles]\n3 = 1\n")
    printed = cli("solve", tmp_path / "b.toml").out
    assert "planc draw" in printed
    assert "tiles: 1, costing 6" in printed
    assert cli("draw", tmp_path / "b.toml", "-o", tmp_path / "b.svg").code == 0
    words = {text.strip() for text in ET.parse(tmp_path / "b.svg").getroot().itertext()}
    assert "gold" in words
    assert "G" not in words


def test_an_unsolvable_board_is_drawn_bare(tmp_path):
    path = planc.draw(board("O#G", "3"), tmp_path / "b.svg", engine="milp")
    assert "board: unsolvable" in path.read_text()
