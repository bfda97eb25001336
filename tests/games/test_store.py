"""The cache of positions that were dear to search."""

import struct
import zlib

import numpy as np
import pytest

import planc
from planc.games import connect_four
from planc.games.search import prover, store
from planc.games.search.board import Board
from planc.games.search.kernel import ROW
from planc.games.search.store import Store
from planc.planners.runtime.budget import Budget

GAME, BOARD = connect_four(5, 4), Board(5, 4, 4)


@pytest.fixture(autouse=True)
def path(tmp_path, monkeypatch):
    monkeypatch.setenv("PLANC_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(prover, "_DEAR_WORK", 5)
    monkeypatch.setattr(prover, "_WORTH_SAVING", 100)
    return tmp_path / "games" / "connect-4-5x4-v1.bin"


def solve(game=GAME, **settings):
    """The answer, the nodes that it took, and what was said about the cache."""
    said = []
    result = planc.solve(game, engine="search", notify=said.append, **settings)
    answer = (result.value, result.plies, result.best_moves, result.plan)
    return answer, result.policy._prover._table.nodes, [line for line in said if ".bin" in line]


def test_a_second_solve_is_the_same_and_searches_less(path):
    answer, nodes, _ = solve(cache=False)
    assert not path.exists() and solve()[0] == answer and path.exists()
    again, fewer, said = solve()
    assert (again, said) == (answer, []) and fewer < nodes / 2
    assert solve(cache=False)[1] > nodes / 2


def test_saved_bounds_hold_for_other_positions():
    solve()
    for moves in ("1", "15", "51", "2143", "3333", "12345"):
        assert solve(GAME.after(moves))[0] == solve(GAME.after(moves), cache=False)[0]


def test_a_solve_that_meets_its_limit_saves_what_it_has(path, monkeypatch):
    asked = []
    monkeypatch.setattr(Budget, "expired", lambda _: asked.append(1) or len(asked) > 1)
    assert planc.solve(GAME, engine="search").status == "timeout"
    assert len(Store(BOARD, print).load())


def file_of(rows, version=1, shape=(5, 4, 4)):
    content = b"plancfou" + struct.pack("<4I", version, *shape)
    content += b"".join(struct.pack("<Q3b", *row) for row in rows)
    return content + struct.pack("<I", zlib.crc32(content))


def test_the_format_is_that_of_version_1(path):
    """A false row shows that it is read, and what its key and scores mean: after 1 and 2, x wins with its
    last stone."""
    path.parent.mkdir()
    path.write_bytes(file_of([(0b00001_00010, 1, 1, 20)]))
    game = GAME.after("12")
    assert planc.solve(game, engine="search", cache=False).value != 1
    policy = planc.solve(game.after("1212"), engine="search").policy
    assert policy.verdict(game.position) == ((1, -1), 17)


LIE = [(0, 5, 5, 20)]  # the empty board is won
DAMAGE = {
    "empty": b"",
    "cut short": file_of(LIE)[:-3],
    "too long": file_of(LIE) + b"\0" * 11,
    "one bit": file_of([(0, 4, 5, 20)])[:-4].replace(b"\4\5", b"\5\5") + file_of([(0, 4, 5, 20)])[-4:],
    "another version": file_of(LIE, version=2),
    "another board": file_of(LIE, shape=(4, 5, 4)),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_reported_once_and_replaced(damage, path):
    path.parent.mkdir()
    path.write_bytes(DAMAGE[damage])
    answer, _, said = solve()
    assert answer[:2] == (0, 20) and said == [f"{path} is damaged, so its positions are searched again"]
    assert solve()[2] == []


def test_a_cache_that_cannot_be_used_costs_only_time(path):
    path.mkdir(parents=True)
    answer, _, said = solve()
    assert answer[:2] == (0, 20) and ["cannot read" in said[0], "without saving" in said[1]] == [True, True]


def test_two_processes_add_to_one_file_and_the_dearest_rows_stay(monkeypatch):
    monkeypatch.setattr(store, "MAX_ROWS", 2)
    first, second = Store(BOARD, print), Store(BOARD, print)
    first.add(np.array([(7, -3, 2, 9), (8, 0, 0, 5)], ROW))
    second.add(np.array([(9, 1, 1, 6), (7, 1, 4, 7)], ROW))
    assert first.load().tolist() == [(9, 1, 1, 6), (7, 1, 2, 9)]
