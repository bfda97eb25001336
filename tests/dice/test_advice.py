from dataclasses import replace

import pytest

import planc
from planc.dice import COLORS, advice

from .naive import MOTLEY, card_after, score

DICE = ["2r", "6b", "6p", "2p", "6y"]


def as_dice(words):
    colors = {color[0]: color for color in COLORS}
    return tuple(sorted((int(word[0]), colors[word[1]]) for word in words))


def moves(keys):
    return [keys, *keys["alternatives"]]


@pytest.mark.slow_except("taken2")
@pytest.mark.parametrize(
    ("saved", "taken", "level"),
    [
        (False, ("blues", "reds"), 6),
        (True, ("reds", "sixes"), 3),
        (True, ("reds", "rainbow", "three-of-a-color"), 1),  # a level that one entry cannot reach
    ],
)
def test_every_alternative_has_the_naive_value(motley, saved, taken, level):
    if saved:
        planc.solve(MOTLEY)
    card = (motley.start[0] - set(taken), 4, level)

    def ask(**situation):
        return planc.advise(MOTLEY, {"taken": taken, "color_level": level, **situation}).keys

    assert ask()["value"] == pytest.approx(motley.value(card), abs=1e-3)
    for rolls_left in 1, 2:
        keeps, naive = moves(ask(dice=DICE, rolls_left=rolls_left)), motley.keep_values(card, rolls_left)
        expected = [naive[motley.keeps[as_dice(move["keep"])]] for move in keeps]
        assert len(keeps) == 32
        assert [move["value"] for move in keeps] == pytest.approx(expected, abs=1e-3)
        assert expected[0] == pytest.approx(max(expected), abs=1e-3)
    entries = moves(ask(dice=DICE, rolls_left=0))
    assert {move["category"] for move in entries} == card[0]
    for move in entries:
        points, matches = score(MOTLEY, move["category"], as_dice(DICE))
        value = points + motley.value(card_after(card, move["category"], matches))
        assert (move["points"], move["value"]) == (points, pytest.approx(value, abs=1e-3))


def test_a_saved_table_spares_the_solve(monkeypatch):
    game = planc.load("dice-2018/05")
    planc.solve(game)
    monkeypatch.delattr(advice, "solve_game")
    assert planc.advise(game, {"taken": "reds", "color_level": 2}).keys["optimal"]


def test_the_end_of_a_huge_game_is_solved_on_its_own():
    game = planc.load("dice-2018/15")
    keys = planc.advise(game, {"taken": game.categories[:-1], "value_level": 4, "color_level": 3}).keys
    assert (keys["action"], keys["value"]) == ("roll", 45)  # rainbow pays nothing


def test_keeping_and_entering_in_words(cli):
    keep = cli("next", "dice-2018/01", "--dice", "6,6,2,6,1").out
    assert keep.startswith("Keep 6r 6r 6r and reroll 2r 1r.\nExpected points to come")
    enter = cli(
        "next", "dice-2018/01", "--dice", "5R 5red 5r 5r 1r", "--rolls-left", 0, "--taken", "@Ones"
    ).out
    assert enter.startswith("Take fives for 20.")
    assert "ones" not in enter


def test_equal_dice_make_one_alternative(cli):
    record = cli("next", "dice-2018/01", "--dice", "4,4,4,5,5", "--json").json
    assert len(moves(record)) == 12  # Celaj 2020, Table 4.2


def test_advice_from_the_partition_is_not_called_optimal():
    game = replace(planc.load("dice-2018/02"), categories=("sixes", "chance"))
    estimated = planc.advise(game, {"dice": "6,6,6,5,5"}, engine="partition")
    assert not estimated.keys["optimal"]
    assert "Estimated points" in estimated.text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--dice 1r,2r,3r", "expected 5 dice"),
        ("--dice 1r,2r,3r,4r,7r", "found '7r'"),
        ("--dice 1r,2r,3r,4r,5g", "a colour (r, b), found '5g'"),
        ("--dice 1,2,3,4,5", "found '1'"),
        ("--dice 1r,2r,3r,4r,5r --rolls-left 3", "--rolls-left from 0 to 2, found 3"),
        ("--rolls-left 1", "expected --dice"),
        ("--taken one", "did you mean 'ones'"),
        ("--taken ones,twos,threes,fours,fives,sixes,reds,blues", "found all taken"),
        ("--value-level 0", "--value-level from 1 to 6"),
        ("--color-level 7", "--color-level from 1 to 6"),
    ],
)
def test_an_impossible_situation_is_refused(cli, arguments, message):
    assert message in cli("next", "dice-2018/05", *arguments.split()).complaint


def test_a_value_that_the_dice_lack_is_refused():
    with pytest.raises(planc.InputError, match="a value that these dice can show, found '3r'"):
        planc.advise(MOTLEY, {"dice": "2r,2r,2r,2r,3r"})
