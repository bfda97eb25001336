import json
import zipfile

import pytest

import planc
from planc.games import connect_four, load_solution, nim, rule_lines, save_solution

from ..planners.regression.naive import solve_naively

both_engines = pytest.mark.parametrize("engine", ["bdd", "lists"])


@both_engines
@pytest.mark.parametrize(
    "game", [connect_four(3, 3, 3).after("2"), nim([2, 3]), nim([0])], ids=lambda g: g.name
)
def test_a_loaded_solution_knows_every_position(tmp_path, engine, game):
    solved = planc.solve(game, engine=engine).policy
    save_solution(solved, tmp_path / "s.zip")
    loaded_game, loaded = load_solution(tmp_path / "s.zip")
    assert (loaded_game.position, loaded.positions) == (game.position, solved.positions)
    assert all(loaded.verdict(position) == verdict for position, (verdict, _) in solve_naively(game).items())
    assert list(rule_lines(loaded)) == list(rule_lines(solved))
    assert [path.name for path in tmp_path.iterdir()] == ["s.zip"]


@both_engines
def test_later_positions_are_answered_as_by_a_fresh_solve(cli, tmp_path, engine):
    path, board = tmp_path / "s.zip", ("connect-four", "--size", "3x3", "--connect", 3)
    assert cli("game", *board, "--moves", 2, "--engine", engine, "--save", path).code == 0
    fresh = cli("game", *board, "--moves", 2213, "--json").json
    for name in ((), board):
        loaded = cli("game", *name, "--load", path, "--moves", 2213, "--json").json
        assert all(loaded[key] == fresh[key] for key in ("value", "plies", "best_moves", "positions"))
    assert cli("game", "--load", path, "--json").json["moves"] == [2]
    assert "can arise from the solved one" in cli("game", "--load", path, "--moves", 1).complaint
    assert "found other rules" in cli("game", "nim", "--load", path).complaint


@pytest.fixture
def saved(tmp_path):
    save_solution(planc.solve(nim([2, 3])).policy, tmp_path / "s.zip")
    return tmp_path / "s.zip"


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda header: header.update(version=2), "expected a solution of version 1, found version 2"),
        (lambda header: header.update(engine="abacus"), "damaged"),
        (lambda header: header.pop("game"), "damaged"),
        (lambda header: header["game"]["transitions"].pop(), "damaged"),
    ],
)
def test_a_changed_header_is_refused(cli, saved, change, complaint):
    with zipfile.ZipFile(saved) as archive:
        header, classes = json.loads(archive.read("solution.json")), archive.read("classes")
    change(header)
    with zipfile.ZipFile(saved, "w") as archive:
        archive.writestr("solution.json", json.dumps(header))
        archive.writestr("classes", classes)
    assert complaint in cli("game", "--load", saved).complaint


def test_a_damaged_file_is_refused_or_still_right(saved):
    whole, rules = saved.read_bytes(), list(rule_lines(load_solution(saved)[1]))
    refused = 0
    for at in range(0, len(whole), 5):
        for damaged in (whole[:at], whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :]):
            saved.write_bytes(damaged)
            try:
                assert list(rule_lines(load_solution(saved)[1])) == rules
            except planc.InputError:
                refused += 1
    assert refused > len(whole) // 5


def test_the_encoding_is_that_of_version_1():
    """Files saved earlier are refused if this changes, so a new encoding needs a new version."""
    assert planc.solve(connect_four(3, 2, 2)).policy.task.digest()[:16] == "0c49ad3203e74625"
