"""Boards from TOML."""

import math
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.files.source import Source
from planc.snakes import Board, Die, Lane, compare_strategies, paper_board
from planc.snakes.toml_reader import read_board

EXAMPLES = Path(__file__).parents[2] / "examples"
ONE_STEP = "[dice]\nstep = {faces = [1]}\n"
LANE = "[[lanes]]\nfork = 2\nfirst = 5\nlast = 6\njoin = 9\n"


def board(text):
    return read_board(Source("b.toml", text))


def test_the_paper_board_written_out():
    written = planc.solve(EXAMPLES / "snakes-lanes.toml")
    assert written.extras == planc.solve(paper_board("custom1", circle=True)).extras


def test_the_classic_board():
    classic = planc.load(EXAMPLES / "snakes-classic.toml")
    turns = [0.0] * 101
    for _ in range(500):
        for square in reversed(range(100)):
            landings = [square + roll if square + roll <= 100 else square for roll in range(1, 7)]
            turns[square] = 1 + sum(turns[classic.jumps.get(landing, landing)] for landing in landings) / 6
    assert planc.solve(classic).turns == pytest.approx(turns[:100])


@pytest.mark.parametrize(
    ("text", "turns"),
    [
        ("length = 9\n" + ONE_STEP, 8),
        ("length = 9\nstart = 0\n" + ONE_STEP, 9),
        ("length = 9\n" + ONE_STEP + "[ladders]\n2 = 5\n5 = 9", 5),  # ladders do not chain
        ("length = 9\n" + ONE_STEP + "[traps]\nprison = [2, 3]", 10),
        ("length = 9\n" + ONE_STEP + LANE + "chance = 0.25", 0.25 * 4 + 0.75 * 6),
        ("length = 3\novershoot = 'circle'\n[dice]\nd = {faces = [4]}", 2),
        ("length = 2\novershoot = 'stay'\n[dice]\nd = {faces = [1, 2, 3]}", 3),
    ],
)
def test_small_boards_by_hand(text, turns):
    assert planc.solve(board(text)).value == pytest.approx(turns)


def test_a_board_that_cannot_be_finished():
    result = planc.solve(board("length = 4\n" + ONE_STEP + "[snakes]\n3 = 1"))
    assert (result.status, result.turns, result.dice) == (
        "unsolvable",
        (math.inf, math.inf, 1),
        (None, None, 1),
    )


def test_the_simulator_agrees_with_every_feature_at_once():
    everything = Board(
        length=30,
        start=0,
        overshoot="circle",
        penalty_steps=5,
        lanes=[Lane(2, 20, 22, 12, 0.3), Lane(2, 23, 23, 9, 0.2), Lane(10, 24, 27, 30, 1)],
        dice=[Die("short", [0, 1, 1, 2], 0.4), Die("long", [1, 3, 6], 0.9)],
        traps={4: "gamble", 21: "penalty", 12: "prison", 26: "restart", 28: "penalty"},
        snakes={17: 3},
        ladders={6: 15},
    )
    games = planc.simulate(everything, episodes=50_000)
    assert games.mean == pytest.approx(games.extras["value"], abs=4 * games.stderr)


def test_a_hopeless_strategy_does_not_spoil_the_others():
    strategies = compare_strategies(Board(length=400, traps=dict.fromkeys(range(2, 400, 2), "restart")))
    assert (strategies["secure"][0], strategies["risky"]) == (pytest.approx(798), None)


def test_a_time_limit_is_a_result():
    assert planc.solve(Board(length=5000), time_limit=1e-6).status == "timeout"


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[traps]\nprison = [2]", "b.toml: expected a board with the key length, found none"),
        ("length = true", "b.toml:1: expected a length from 2 to 10,000, found True"),
        ("length = 9\ncircle = true", "b.toml:2: expected a key of a board"),
        ("length = 9\nformat_version = 2", "b.toml:2: expected format_version 1, found 2"),
        ("length = 9\novershoot = 'bounce'", "b.toml:2: expected an overshoot (win, circle, stay)"),
        (
            "length = 9\n[traps]\nprison = [9]",
            "b.toml:3: expected a prison trap's square from 1 to 8, found 9",
        ),
        ("length = 9\n[traps]\nprison = [2]\ngamble = [2]", "b.toml:4: expected one trap on square 2"),
        (
            "length = 9\n[traps]\njail = [2]",
            "b.toml:3: expected a trap (restart, penalty, prison, gamble, bonus)",
        ),
        ("length = 9\n[ladders]\n3 = 4\n[snakes]\n3 = 5", "b.toml:5: expected a snake's tail from 1 to 2"),
        ("length = 9\n[ladders]\n3 = 4\n[snakes]\n3 = 1", "b.toml:5: expected one trap, snake or ladder"),
        ("length = 9\n[ladders]\nstart = 0", "b.toml:3: expected the number of a square, found 'start'"),
        ("length = 9\n[dice]\nd = {faces = [1], trigger = nan}", "b.toml:3: expected a trigger from 0 to 1"),
        ("length = 9\n[dice]\nd = {faces = []}", "b.toml:3: expected a list of 1 to 100 faces"),
        ("length = 9\n[dice]\nrandom = {faces = [1]}", "b.toml:3: expected a name that no strategy"),
        ("length = 9\n" + LANE + LANE, "b.toml:2: expected each square in one lane, found 5 in two"),
        ("length = 9\n" + LANE.replace("= 9", "= 6"), "expected a fork and a join on the main lane, found 6"),
    ],
)
def test_mistakes(text, complaint):
    with pytest.raises(planc.InputError) as caught:
        board(text)
    assert complaint in str(caught.value)


@settings(max_examples=150)
@given(st.data())
def test_any_value_anywhere_is_solved_or_refused(data):
    lines = (EXAMPLES / "snakes-lanes.toml").read_text().splitlines()
    place = data.draw(st.sampled_from([number for number, line in enumerate(lines) if "=" in line]))
    odd = [
        "true",
        "1.5",
        "inf",
        "'x'",
        "[]",
        "[[1]]",
        "{}",
        "[{}]",
        "{faces = [0]}",
        "{faces = 3}",
        "2020-01-01",
    ]
    value = data.draw(st.sampled_from(odd) | st.integers(-1, 20).flatmap(lambda n: st.sampled_from([n, [n]])))
    lines[place] = f"{lines[place].partition('=')[0]}= {value}"
    try:
        changed = board("\n".join(lines))
    except planc.InputError as error:
        assert error.line is not None
    else:
        assert planc.solve(changed).status in ("optimal", "unsolvable")
