"""The search engine, against goal regression, plain minimax and published scores."""

import random
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pytest

import planc
from planc.core.options import Options
from planc.games import Ending, Position, connect_four, tic_tac_toe
from planc.games.search import kernel, scores, table
from planc.games.search.board import Board, Stones
from planc.games.search.prover import Prover
from planc.planners.runtime.budget import Budget

SHARED_KEYS = ("status", "value", "lower", "upper", "rewards", "plies", "best_moves", "plan", "to_move")

# From Pascal Pons's 7x6 test sets L2_R2, L1_R1 and L1_R2: 0, or plus or minus (22 - the winner's stones).
PUBLISHED = {
    "274552224131661": 0,
    "5455174361263362": -1,
    "2531276566711153": 2,
    "32164625": 11,
    "6146": 18,
    "243335424257": 12,
    "32751571231557": -3,
}


def search(game, **settings):
    return planc.solve(game, engine="search", **{"cache": False} | settings)


def after_random_moves(game, count, chance):
    """Moves that end the game are avoided, as far as possible."""
    position, moves = game.position, []
    while len(moves) < count and (successors := game.successors(position)):
        going_on = [move for move, after in successors.items() if game.successors(after)]
        moves.append(chance.choice(going_on or list(successors)))
        position = successors[moves[-1]]
    return game.after(moves)


@pytest.mark.parametrize(
    "shape",
    [(4, 4, 4), (4, 4, 3), (5, 3, 3), (3, 5, 3), (7, 1, 3), (2, 6, 2), (1, 4, 2), (2, 2, 1), (3, 2, 4)],
)
def test_search_and_regression_agree_in_every_key(shape):
    game, chance = connect_four(*shape), random.Random(1)
    for _ in range(8):
        later = after_random_moves(game, chance.randint(0, shape[0] * shape[1]), chance)
        searched, regressed = search(later).to_dict(), planc.solve(later, engine="bdd").to_dict()
        assert [searched[key] for key in SHARED_KEYS] == [regressed[key] for key in SHARED_KEYS], later.played
        assert searched.keys() == regressed.keys()
        assert [searched[key] for key in ("positions", "nodes", "classes")] == [None] * 3


def minimax_of(width, height, run):
    """On columns as text, which shares nothing with bitboards."""

    def wins(columns, x):
        y = len(columns[x]) - 1

        def reach(right, up, n=1):
            a, b = x + n * right, y + n * up
            same = 0 <= a < width and 0 <= b < len(columns[a]) and columns[a][b] == columns[x][y]
            return reach(right, up, n + 1) if same else n - 1

        return any(reach(r, u) + reach(-r, -u) + 1 >= run for r, u in ((1, 0), (0, 1), (1, 1), (1, -1)))

    @cache
    def score(columns):
        played = sum(map(len, columns))
        moves = {
            x: (*columns[:x], columns[x] + "xo"[played % 2], *columns[x + 1 :])
            for x in range(width)
            if len(columns[x]) < height
        }
        if any(wins(after, x) for x, after in moves.items()):
            return (width * height - played + 1) // 2
        return max((-score(after) for after in moves.values()), default=0)

    return score


def quiet_position(board, empty, chance):
    """One in which nobody has been able to win in one move, as stones and as text."""
    while True:
        stones, columns = Stones(0, 0), [""] * board.width
        while calm := [
            (column, after)
            for column, after in board.successors(stones).items()
            if len(set(board.plain_bounds(after))) > 1
        ]:
            column, stones = chance.choice(calm)
            columns[column - 1] += "ox"[stones.filled.bit_count() % 2]
            if board.empty(stones) == empty:
                return stones, tuple(columns)


@pytest.mark.slow_except("shape0", "shape3")
@pytest.mark.parametrize(
    "shape", [(7, 6, 4), (6, 5, 4), (5, 4, 4), (4, 4, 3), (8, 7, 5), (9, 6, 5), (3, 20, 4), (20, 2, 3)]
)
def test_every_bound_of_the_kernel_is_true(shape):
    board, chance, minimax = Board(*shape), random.Random(2), minimax_of(*shape)
    prover, options = Prover(board), Options(cache=False)
    for _ in range(25):
        stones, columns = quiet_position(board, chance.randint(5, 11), chance)
        true = minimax(columns)
        for goal in chance.sample(range(-5, 7), 12):
            for nodes in (2, 2**40):
                bound = prover.bound(stones, goal, nodes, options)
                stopped = bound is None and nodes == 2
                assert stopped or goal <= bound <= true or true <= bound < goal, (columns, goal)


def test_replying_on_top_does_not_stop_every_vertical_run():
    game = connect_four(3, 5, 3).after("333321")
    searched, regressed = search(game), planc.solve(game)
    assert (searched.value, searched.plies) == (regressed.value, regressed.plies)


def test_an_entry_says_nothing_of_its_neighbours_in_the_table():
    """The empty board's code is 0. This row has the code 1, and so the same bucket."""
    drawn = table.Table(Board(4, 4, 4))
    drawn.learn(np.array([(kernel._UNSCRAMBLE, 3, 3, 20)], kernel.ROW))
    assert drawn.bound(Stones(0, 0), 1, 2**40, Budget(), lambda: None) == 0


def published_score(moves, **settings):
    result = search(connect_four().after(moves), **settings)
    end = connect_four().after(moves).after(result.plan)
    assert len(result.plan) == result.plies and not end.successors(end.position)
    return result.value * (22 - (len(moves) + result.plies + 1) // 2)


@pytest.mark.parametrize("moves", PUBLISHED)
def test_published_scores(moves):
    assert published_score(moves) == PUBLISHED[moves]


@pytest.mark.parametrize(("size", "verdict"), [((5, 5), (0, 25)), ((6, 4), (-1, 24)), ((7, 4), (0, 28))])
def test_published_boards(size, verdict):
    """The values are Tromp's, and the plies Steininger's."""
    result = search(connect_four(*size))
    assert (result.value, result.plies) == verdict


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_threads_and_a_growing_table_change_nothing(threads, monkeypatch):
    def run():
        said = []
        game = connect_four().after("5455174361263362")
        result = search(game, notify=said.append, progress=lambda *call: said.append(call))
        return replace(result, seconds=0), said

    expected = run()
    monkeypatch.setattr(table, "usable_threads", lambda: threads)
    monkeypatch.setattr(table, "_ALONE", 64)
    monkeypatch.setattr(table, "_NODES_A_BUCKET", 0)
    monkeypatch.setattr(table, "_MOST_BITS", 20)
    monkeypatch.setattr(scores, "_FIRST_NODES", 64)
    assert run() == expected


def test_a_move_that_another_thread_is_busy_with_is_still_searched():
    """The other thread is made up, so that this does not depend on timing."""
    board, chance = Board(5, 4, 4), random.Random(4)
    alone = scores.Scores(board, partial(Prover(board).bound, options=Options(cache=False)))
    for _ in range(25):
        stones, _ = quiet_position(board, 14, chance)
        shared = table.Table(board)
        for after in board.successors(stones).values():
            key = after.own + after.filled
            mirrored = sum((key >> 5 * column & 31) << 5 * (4 - column) for column in range(5))
            code = min(key, mirrored) * int(kernel._SCRAMBLE) % 2**64
            shared._busy[code >> 64 - kernel.BUSY_BITS] = code
        worker, true = shared._workers[0], alone.score(stones)
        worker["busy"], worker["max_nodes"] = shared._busy.ctypes.data, 2**40
        assert kernel.search(worker, *shared._question(stones, true)) == true


def test_a_table_keeps_its_entries_as_it_grows():
    small = table.Table(Board(5, 4, 4))
    small.bound(Stones(0, 0), 1, 2**40, Budget(), lambda: None)
    before = sorted(small.dearest(1).tolist())
    small._grow(Budget())
    assert small._bits > kernel.DATA_BITS and len(before) > 100
    assert sorted(small.dearest(1).tolist()) == before


def test_a_short_win_is_found_on_a_board_that_is_far_too_large():
    result = search(connect_four(9, 6).after("4455"))
    assert (result.value, result.plies, result.best_moves) == (1, 3, [3, 6])


def stopping_at(question, monkeypatch):
    """The time is up at the search's question of this number."""
    asked = []
    monkeypatch.setattr(Budget, "expired", lambda _: asked.append(1) or len(asked) >= question)


@pytest.mark.parametrize(("run", "moves"), [(3, ""), (3, "2"), (4, "12")])
def test_whatever_is_reported_at_a_limit_is_true(run, moves, monkeypatch):
    game = connect_four(4, 4, run).after(moves)
    true, seen = search(game), set()
    for question in range(1, 14):
        stopping_at(question, monkeypatch)
        result = search(game)
        assert result.lower <= true.value <= result.upper
        assert result.status == ("timeout" if result.value is None else "optimal")
        keys = [key for key in ("value", "plies", "best_moves", "plan") if getattr(result, key) is not None]
        assert [getattr(result, key) for key in keys] == [getattr(true, key) for key in keys]
        seen.add(len(keys))
    assert 0 in seen and len(seen) > 1


def test_the_value_is_reported_as_soon_as_it_is_known(cli, monkeypatch):
    monkeypatch.setattr(scores.Scores, "score", lambda self, stones: self._prove(stones, 1, 1))
    said = []
    monkeypatch.setattr("planc.cli.commands.game.warn", said.append)
    monkeypatch.setattr(Budget, "expired", lambda _: bool(said))
    run = cli("game", "connect-four", "--moves", "32751571231557", "--no-cache")
    assert said == [
        "o wins; looking for the best moves",
        "the search stopped while finding out how long the game lasts",
    ]
    assert run.code == 0 and "With x to move: o wins; the limit left no time to find out how fast." in run.out


def test_the_policy_answers_for_later_positions():
    game = connect_four(4, 4, 3)
    searched, regressed, chance = search(game).policy, planc.solve(game).policy, random.Random(3)
    for count in range(14):
        position = after_random_moves(game, count, chance).position
        for question in ("covers", "verdict", "best_moves", "best_line"):
            assert getattr(searched, question)(position) == getattr(regressed, question)(position)
    floating = Position("x to move", (".", "x", *"." * 14))
    assert not searched.covers(floating)
    with pytest.raises(planc.InputError, match="can arise"):
        searched.verdict(floating)


def test_a_position_that_is_set_up_by_hand_is_searched_too():
    game = connect_four(4, 3, 3)
    game = replace(game, initial={**game.initial, "c1r1": "o", "c4r1": "o"}, start="o to move")
    searched, regressed = search(game).to_dict(), planc.solve(game).to_dict()
    assert [searched[key] for key in SHARED_KEYS] == [regressed[key] for key in SHARED_KEYS]


def changed_rules():
    game = connect_four(4, 4)
    yield tic_tac_toe(), "found another game"
    yield replace(game, stuck={"x to move": "o wins"}), "found another game"
    yield replace(game, endings=[*game.endings, Ending("o to move", "x wins", {"c1r1": "x"})]), "another game"
    yield replace(game, goals={"x wins": {"x": -1, "o": 1}, "o wins": {"x": 1, "o": -1}}), "another game"
    yield replace(game, initial={**game.initial, "c1r2": "x"}), "a floating stone"
    yield connect_four(9, 7), "at most 64, such as 8x7 or 9x6, found 72"


def test_other_rules_are_never_searched():
    for game, complaint in changed_rules():
        with pytest.raises(planc.InputError, match=complaint):
            search(game)
