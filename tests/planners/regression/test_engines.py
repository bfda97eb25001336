"""Both engines against plain enumeration, on every position."""

import pytest
from hypothesis import given, settings

from planc import InputError
from planc.games import Game, Position, Transition, connect_four, nim, sliding_puzzle, tic_tac_toe
from planc.planners.regression.diagrams import DiagramSolution
from planc.planners.regression.lists import ListSolution
from planc.planners.regression.task import Task

from .naive import enumerate_positions, games, has_cycle, solve_naively, unlimited

ENGINES = [DiagramSolution, ListSolution]
both_engines = pytest.mark.parametrize("engine", ENGINES)


def solve(engine, game):
    return engine.solve(Task(game, game.position), unlimited())


def assert_agreement(game, moves_of_every=1):
    expected = solve_naively(game)
    for engine in ENGINES:
        solution = solve(engine, game)
        assert solution.positions == len(expected)
        for number, (position, (verdict, best)) in enumerate(expected.items()):
            assert solution.verdict(position) == verdict, (engine, position)
            if number % moves_of_every == 0:
                assert solution.best_moves(position) == best, (engine, position)


@pytest.mark.slow_except("nim", "sliding-puzzle", "2x9", "1x1")
@pytest.mark.parametrize(
    ("game", "moves_of_every"),
    [
        (tic_tac_toe(), 5),
        (connect_four(4, 3, 3), 5),
        (nim([3, 4, 5]), 1),
        (sliding_puzzle(3, 2), 1),
        (sliding_puzzle(2, 2, [2, 1, 3, 0]), 1),
        (connect_four(2, 9, 2), 1),  # columns too tall to merge
        (connect_four(1, 1, 1), 1),
        (nim([0]), 1),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_built_in_games(game, moves_of_every):
    assert_agreement(game, moves_of_every)


@settings(max_examples=400)
@given(games())
def test_random_zero_sum_automata(game):
    assert_agreement(game)


@settings(max_examples=150)
@given(games(zero_sum=False))
def test_other_rewards_are_solved_without_cycles_and_refused_with_them(game):
    if has_cycle(game) and any(sum(rewards.values()) for rewards in game.goals.values()):
        for engine in ENGINES:
            with pytest.raises(InputError, match="add up to 0"):
                solve(engine, game)
    else:
        assert_agreement(game)


@settings(max_examples=100)
@given(games())
def test_the_first_rule_that_holds_gives_the_verdict_and_a_sound_move(game):
    expected, graph = solve_naively(game), enumerate_positions(game)
    for engine in ENGINES:
        solution = solve(engine, game)
        rules = list(solution.rules())
        for position, ((rewards, plies), best) in expected.items():
            point = solution.task.point(position)

            def inside(masks, point=point):
                return all(mask >> point[group] & 1 for group, mask in masks.items())

            holding = (r for r in rules if inside(r.cube) and not any(map(inside, r.exceptions)))
            rule = next((r for r in holding if r.state == position.state), None)
            if rule is None:
                assert plies is None
                continue
            assert rule.verdict == (rewards, plies)
            reward = rewards[game.mover(position.state)]
            if reward > 0 and best:
                assert rule.move in best
            elif reward == 0 and best:
                assert expected[graph[position][0][rule.move]][0][0] == rewards


def duel(transitions, **fields):
    return Game(
        agents=["a", "b"],
        states={"A": "a", "B": "b"},
        start="A",
        goals={"a wins": {"a": 1, "b": -1}, "b wins": {"a": -1, "b": 1}},
        transitions=transitions,
        **fields,
    )


@both_engines
def test_one_losing_move_is_no_loss_while_another_goes_on_for_ever(engine):
    """Regressing through single transitions, as the paper prints it, gives this position to b."""
    game = duel(
        [Transition("resign", "A", "b wins"), Transition("pass", "A", "B"), Transition("pass", "B", "A")]
    )
    solution = solve(engine, game)
    assert solution.verdict(game.position) == ((0, 0), None)
    assert solution.best_moves(game.position) == ["pass"]
    assert solution.best_line(game.position) is None


@both_engines
def test_a_move_with_two_results_is_refused_only_where_that_can_arise(engine):
    def game(start):
        transitions = [
            Transition("go", "A", "B", pre={"n": [0, 1]}, post={"n": 2}),
            Transition("go", "A", "B", pre={"n": [1, 3]}, post={"n": 1}),
        ]
        return duel(transitions, variables={"n": range(4)}, initial={"n": start})

    assert solve(engine, game(3)).positions == 2
    with pytest.raises(InputError, match=r"'go' to have one result, found that transitions no\. 1 and 2"):
        solve(engine, game(1))


@both_engines
def test_a_position_that_cannot_arise_is_refused(engine):
    game = nim([1, 2]).after("2:1")
    solution = solve(engine, game)
    assert solution.covers(game.position)
    with pytest.raises(InputError, match="can arise"):
        solution.verdict(Position("first to move", (1, 2)))
