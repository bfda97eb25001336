"""The bonus square and negative faces."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.snakes import Board, Die, compare_strategies, markovDecision, paper_board, simulate_squares

from .test_boards import EXAMPLES, LANE, board
from .test_paper_board import FAST, SLOW, layouts

pytestmark = pytest.mark.filterwarnings("error::planc.InputWarning")

EVERYWHERE = [0, *[4] * 13, 0]
DICE = [((0, 1), 0), ((0, 1, 2), 0.5), ((0, 1, 2, 3), 1), ((-3, -1, 3, 5), 1)]


@pytest.mark.parametrize(("circle", "turns"), [(False, 4 / 3), (True, 2.1739)])
def test_a_bonus_on_every_square(cli, circle, turns):
    assert markovDecision(EVERYWHERE, circle, bonus=True)[0][0] == pytest.approx(turns, abs=5e-5)
    for layout in ([",".join(map(str, EVERYWHERE)), "--bonus"], ["gamble", "--bonus"], ["bonus"]):
        record = cli("snakes", *layout, *["--circle"] * circle, "--json").json
        assert (record["status"], record["value"]) == ("optimal", pytest.approx(turns, abs=5e-5))


@pytest.mark.parametrize(
    ("layout", "circle", "turns"),
    [
        ("0,0,0,0,0,0,0,0,0,0,0,0,0,0,0", True, 6.903710),
        ("0,0,3,0,0,0,3,0,0,0,0,3,0,0,0", True, 7.634077),
        ("0,0,3,0,0,0,3,0,0,0,0,3,0,0,0", False, 7.062573),
        ("0,0,1,1,3,2,1,3,2,1,1,0,1,1,0", True, 16.333198),
        ("0,0,1,1,3,2,1,3,2,1,1,0,1,1,0", False, 16.333198),
        ("0,2,2,0,0,0,0,0,0,0,0,0,2,2,0", True, 7.042128),
        ("0,2,2,0,0,0,0,0,0,0,0,0,2,2,0", False, 6.445294),
        ("0,0,0,0,0,0,0,0,0,0,3,2,3,1,0", True, 7.036861),
    ],
)
def test_published_turns_with_the_special_die(cli, layout, circle, turns):
    """Hope, Thibodeau and Lernoux, first project of LINFO2275, UCLouvain, 2025-26: their summary.csv.

    Their iteration stops a few 1e-4 short. On their board a step back from 11 leads to 10, and on ours to 3,
    so these are figures that do not depend on it.
    """
    assert markovDecision(layout, circle, special=True)[0][0] == pytest.approx(turns, abs=5e-4)
    record = cli("snakes", layout, "--special", *["--circle"] * circle, "--json").json
    assert record["value"] == pytest.approx(turns, abs=5e-4)


def test_the_special_die_is_added_to_a_file_once(cli):
    def turns(*arguments):
        return cli("snakes", *arguments, "--json").json["turns"]

    later = EXAMPLES / "snakes-later.toml"
    assert turns(later, "--special") == turns(later)
    added = turns(EXAMPLES / "snakes-lanes.toml", "--special", "--circle")
    assert added == turns("custom1", "--special", "--circle") != turns("custom1", "--circle")


def test_another_die_named_special_is_not_replaced(cli, tmp_path):
    (file := tmp_path / "own.toml").write_text("length = 9\n[dice]\nspecial = {faces = [1, 2]}")
    assert "the file has another of that name" in cli("snakes", file, "--special").complaint


def after_throw(layout, circle, square, die, paid, free):
    """The turns still to come after a throw, given those from each square with a paid or a free throw."""
    faces, trigger = die
    totals = []
    for lane in [SLOW, FAST] if square == 3 else [FAST if square > 10 else SLOW]:
        for face in faces:
            landed = (lane + (SLOW if circle else [15] * 5))[max(0, lane.index(square) + face)]
            back = {11: 1, 12: 2, 13: 3}.get(landed, max(1, landed - 3))
            trapped = (paid[landed], paid[1], paid[back], 1 + paid[landed], free[landed])[layout[landed - 1]]
            totals.append(trigger * trapped + (1 - trigger) * paid[landed])
    return np.mean(totals)


@settings(max_examples=25)
@given(layouts, st.booleans())
def test_any_layout_meets_the_bellman_equations(layout, circle):
    turns, dice = markovDecision(layout, circle, bonus=True, special=True)
    paid = np.array([math.nan, *turns, 0])
    for square in range(1, 15):
        by_die = [1 + after_throw(layout, circle, square, die, paid, paid - 1) for die in DICE]
        assert [min(by_die), by_die[dice[square - 1] - 1]] == pytest.approx([paid[square]] * 2)
    # With free throws, dice that never finish can meet the equations too.
    games = planc.simulate(paper_board(layout, circle, True, True), episodes=1000)
    assert games.mean == pytest.approx(turns[0], abs=5 * games.stderr)


@pytest.mark.parametrize(
    ("text", "turns"),
    [
        ("length = 3\n[dice]\ncoin = {faces = [1, 2]}\n[traps]\nbonus = [2]", 1),
        ("length = 3\n[dice]\nd = {faces = [1], trigger = 0.25}\n[traps]\nbonus = [2]", 1.75),
        ("length = 4\n[dice]\nd = {faces = [1]}\n[traps]\nbonus = [3]\n[ladders]\n2 = 3", 2),
        ("length = 3\n[dice]\nwobbly = {faces = [-1, 1]}", 6),
        ("length = 3\novershoot = 'circle'\n[dice]\nwobbly = {faces = [-9, 1]}", 6),
        ("length = 4\n[dice]\non = {faces = [2]}\nback = {faces = [-1]}\n[ladders]\n2 = 4", 2),
    ],
)
def test_small_boards_by_hand(text, turns):
    assert planc.solve(board(text)).value == pytest.approx(turns)


def test_a_move_back_keeps_to_its_lane():
    lanes = board("length = 12\n[dice]\nback = {faces = [-2]}\n" + LANE)
    for square, landing in ((6, 2), (7, 3), (9, 7)):
        assert planc.solve(replace(lanes, ladders={landing: 12})).turns[square - 1] == 1


@pytest.mark.parametrize("idle", [[0], [-1]])
def test_a_die_that_circles_for_free_is_not_advised(idle):
    looping = Board(length=4, dice=[Die("idle", idle), Die("step", [1])], traps={1: "bonus", 2: "bonus"})
    result = planc.solve(looping)
    assert (result.turns, result.dice) == (pytest.approx((2, 2, 1)), (2, 2, 2))
    assert compare_strategies(looping)["idle"][0] == math.inf


def test_a_bonus_square_that_cannot_be_left_is_no_goal():
    stuck = Board(length=4, overshoot="stay", dice=[Die("two", [2])], traps={3: "bonus"})
    assert planc.solve(stuck).status == "unsolvable"


def test_the_simulator_agrees_on_every_square():
    later = planc.load(EXAMPLES / "snakes-later.toml")
    result = planc.solve(later)
    assert 4 in result.dice
    for games, turns in zip(simulate_squares(later, episodes=10_000), result.turns, strict=True):
        assert games.mean == pytest.approx(turns, abs=4 * games.stderr)


def test_free_throws_count_towards_the_effort_of_simulating():
    uphill = Board(length=20, dice=[Die("d", [-1, -1, 1])], traps=dict.fromkeys(range(1, 20), "bonus"))
    assert planc.solve(uphill).value == pytest.approx(1)
    with pytest.raises(planc.InputError, match="at most 100,000 turns to simulate"):
        planc.simulate(uphill, episodes=1)


def test_the_picture_explains_both(cli, tmp_path):
    assert cli("snakes", EXAMPLES / "snakes-later.toml", "--draw", tmp_path / "a.svg").code == 0
    picture = (tmp_path / "a.svg").read_text()
    assert "special die (-3, -1, 3, 5)" in picture and "bonus: next throw free" in picture


def test_a_file_has_no_code_4(cli):
    assert "--bonus is for codes" in cli("snakes", EXAMPLES / "snakes-lanes.toml", "--bonus").complaint


@pytest.mark.parametrize(
    "text",
    [
        'length = "20"',
        "length = 9\n[dice]\nd = {faces = ['-1', 2]}",
        "length = 9\n[dice]\nd = {faces = '1, 2'}",
        "length = 9\n[dice]\nd = {faces = [1], trigger = '0.5'}",
        "length = 9\n[traps]\nbonus = ['2']",
        "length = 9\n[snakes]\n5 = '2'",
    ],
)
def test_a_number_in_quotes(text):
    with pytest.raises(planc.InputError, match="quotes make it text, so leave them out"):
        board(text)


@settings(max_examples=15)
@given(st.lists(st.sampled_from([4, 4, 4, 4, 0, 1, 2]), min_size=14, max_size=14), st.booleans())
def test_free_throws_leave_the_course_boards_proven(codes, circle):
    assert planc.solve(paper_board([*codes, 0], circle, bonus=True, special=True)).status == "optimal"
