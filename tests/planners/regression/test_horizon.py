"""Forced ends, against plain enumeration of the whole game."""

import pytest
from hypothesis import given, settings

from planc.games import Game, Transition, connect_four, sliding_puzzle
from planc.planners.regression.diagram_space import TooMuchWork
from planc.planners.regression.horizon import Lookout, forced_end
from planc.planners.regression.reachable import Reachable
from planc.planners.regression.task import Task

from .naive import games, has_cycle, solve_naively, unlimited


def ends_by_horizon(game):
    reachable = Reachable(Task(game, game.position), unlimited())
    return [forced_end(reachable, plies) for plies in range(min(len(reachable.layers) + 2, 7))]


def assert_exact(game):
    expected, ends = solve_naively(game), ends_by_horizon(game)
    for end in filter(None, ends):
        assert (end.verdict, end.best_moves) == expected[game.position]
        position = game.position
        for move in end.line:
            assert move == expected[position][1][0]
            position = game.play(position, move)
        assert not game.successors(position)
    return ends


@settings(max_examples=150)
@given(games())
def test_an_end_found_at_any_horizon_is_exact(game):
    assert_exact(game)


@settings(max_examples=100)
@given(games(zero_sum=False))
def test_so_it_is_with_other_rewards(game):
    if not has_cycle(game):
        assert_exact(game)


@pytest.mark.parametrize(
    ("game", "plies"),
    [
        (connect_four(4, 3, 3).after("22"), 3),
        (connect_four(4, 3, 3).after("223"), 2),
        (sliding_puzzle(3, 2, [0, 1, 3, 4, 2, 5]), 3),
    ],
)
def test_a_win_is_found_as_soon_as_the_horizon_reaches_it(game, plies):
    assert [end is not None for end in assert_exact(game)[: plies + 1]] == [False] * plies + [True]


def tree(goals, **moves):
    """States that start with A are a's. A move is named by its target."""
    return Game(
        agents=["a", "b"],
        states={state: state[0].lower() for state in moves},
        start="A",
        goals={goal: dict(zip("ab", rewards, strict=True)) for goal, rewards in goals.items()},
        transitions=[Transition(to, state, to) for state, targets in moves.items() for to in targets.split()],
    )


@pytest.mark.parametrize(
    ("game", "best"),
    [
        (tree({"small": (1, -1), "big": (2, -2)}, A="small B", B="A1", A1="big"), ["B"]),
        (tree({"lost": (-1, 1)}, A="lost B", B="A1", A1="lost"), ["B"]),
        (tree({"draw": (0, 0)}, A="draw B", B="A1", A1="draw"), ["B"]),
        # b takes "good" too, but that is known only once its long way has turned out to be worse.
        (
            tree(
                {"good": (2, 1), "best": (0, 2), "draw": (0, 0)}, A="A1 B", A1="good", B="good B1", B1="draw"
            ),
            ["A1", "B"],
        ),
    ],
)
def test_a_near_end_is_not_taken_while_a_far_one_may_be_better(game, best):
    assert assert_exact(game)[-1].best_moves == best


def test_the_lookout_gives_up_by_work_done():
    game = connect_four(4, 3, 3).after("22")

    def run(effort, patience):
        found = []
        reachable = Reachable(Task(game, game.position), unlimited(), Lookout(effort, patience, found.append))
        return len(found), sum(reachable.counts)

    positions = len(solve_naively(game))
    assert (run(10, 10), run(10**6, 10**6)) == ((0, positions), (1, positions))
    with pytest.raises(TooMuchWork):
        run(10**6, 10)


def test_the_lookout_goes_on_after_the_last_new_position():
    game, found = tree({"lost": (-1, 1)}, A="lost A1 B", B="A1", A1="lost"), []
    Reachable(Task(game, game.position), unlimited(), Lookout(10**6, 10**6, found.append))
    assert found == [(((-1, 1), 3), ["B"], ["B", "A1", "lost"])]
