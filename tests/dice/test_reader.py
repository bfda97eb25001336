import math
import re
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.dice import CATEGORIES, Bonus, DiceGame, Scores
from planc.dice.official import instance_text
from planc.dice.reader import read_game
from planc.errors import InputError
from planc.files.source import Source

from .naive import small_games

SHORTEST = """instance i { domain = chromatic-dice_mdp;
objects { die : {a, b, c, d, e}; };
non-fluents { COLOR_PROB(@blue) = 1.0;
};
init-state { taken(@ones);
};
horizon = 94; discount = 1.0; }
"""


def test_all_competition_instances():
    games = [planc.load(f"dice-2018/{number}") for number in range(1, 21)]
    counts = [6, 10, 11, 14, 8, 16, 20, 9, 17, 21, 10, 22, 11, 16, *[24] * 6]
    assert [len(game.categories) for game in games] == counts
    assert games[4].color_probabilities == (0.5, 0, 0.5, 0, 0)
    assert games[15].value_probabilities == (0.05, 0.1, 0.2, 0.3, 0.2, 0.15)
    assert games[19].color_bonus.expected == pytest.approx((0, 50 / 3, 40, 70, 80, 90))


def test_what_is_left_out_has_the_default_of_the_domain():
    assert read_game(Source("i", SHORTEST)) == DiceGame(
        name="i",
        categories=CATEGORIES[1:],
        value_probabilities=(0.166666667,) * 6,
        color_probabilities=(0, 0, 1, 0, 0),
        value_bonus=Bonus(points=(45,) * 6, chances=(0,) * 6),
        color_bonus=Bonus(points=(40,) * 6, chances=(0,) * 6),
    )


def test_the_example(example):
    game = planc.load(example, rules="prose")
    assert (game.scores.full_house, game.color_bonus.level, game.color_bonus.points[5]) == (30, 3, 60)
    assert (len(game.categories), game.rules) == (8, "prose")


@settings(max_examples=25)
@given(small_games())
def test_a_written_game_reads_back(game):
    assert read_game(Source(game.name, instance_text(game)), game.rules) == game


def test_harmless_facts_are_accepted():
    facts = (
        "~taken(@twos); die-value(a) = @3; die-color(e) = @red; current-phase = @roll1; receive-value-bonus;"
    )
    text = SHORTEST.replace("taken(@ones);", f"taken(@ones); {facts}")
    assert read_game(Source("i", text)) == read_game(Source("i", SHORTEST))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("94", "90", ":7: expected horizon 94 (4 x 23 open categories + 2), found 90"),
        ("94;", "94; max-nondef-actions = 1;", ":7: expected max-nondef-actions of 5 or more"),
        (", e}", "}", ":2: expected 5 dice, found 4"),
        ("e}; ", "e}; cup : {x}; ", ":2: expected objects of type die only, found type 'cup'"),
        ("(@blue) = 1.0", "(@blue) = 0.9", ":3: expected COLOR_PROB to sum to 1, found the sum 0.9"),
        ("COLOR_PROB(@blue) = 1.0;", "", "expected COLOR_PROB to sum to 1, found the sum 0"),
        ("(@blue) = 1.0", "(@blue) = true", ":3: expected a probability from 0 to 1 for COLOR_PROB"),
        ("(@blue) = 1.0", "(@blue) = 1e999", ":3: expected a probability from 0 to 1 for COLOR_PROB"),
        ("@blue", "@pink", ":3: expected an argument of COLOR_PROB (@red, "),
        ("@blue", "@blue, @red", ":3: expected an argument of COLOR_PROB"),
        ("COLOR_PROB", "COLOUR_PROB", ":3: expected a non-fluent"),
        ("1.0;\n", "1.0; VALUE_PROB(@6) = 0.5;\n", ":3: expected VALUE_PROB to sum to 1"),
        ("1.0;\n", "1.0; SCORE_RAINBOW = 2.5;\n", ":3: expected a whole number from -100,000 to 100,000"),
        ("1.0;\n", "1.0; BONUS_VALUE_PART(@1) = 1e30;\n", ":3: expected a whole number from -100,000"),
        ("1.0;\n", "1.0; SCORE_RAINBOW(@1) = 2;\n", ":3: expected no argument for SCORE_RAINBOW"),
        ("@ones", "@one", ":5: expected an argument of taken, found '@one' (did you mean '@ones'?)"),
        ("(@ones);", "(@ones) = 1;", ":5: expected true or false for taken"),
        ("(@ones);", "(@ones); current-phase = @roll2;", ":5: expected a game that starts in phase @roll1"),
        ("(@ones);", "(@ones); bonus-level-value-part = @7;", ":5: expected a value of bonus-level-value"),
        ("(@ones);", "(@ones); die-color(a) = @1;", ":5: expected a value of die-color"),
        ("taken(@ones);", " ".join(f"taken(@{name});" for name in CATEGORIES), ":5: expected at least one"),
    ],
)
def test_what_is_not_modelled_is_refused(cli, tmp_path, old, new, message):
    path = tmp_path / "game.rddl"
    path.write_text(SHORTEST.replace(old, new))
    assert message in cli("solve", path).complaint


def test_unknown_rules_are_refused(cli):
    assert (
        "expected rules (rddl, prose), found 'house'"
        in cli("solve", "dice-2018/1", "--rules", "house").complaint
    )


@settings(max_examples=150)
@given(st.data())
def test_a_mangled_file_is_read_or_refused(example, data):
    tokens = re.findall(r"//.*\n|[@\w.-]+|\s+|.", example.read_text())
    words = [index for index, token in enumerate(tokens) if re.match(r"[@\w]", token)]
    odd = st.sampled_from([*sorted({tokens[index] for index in words}), "true", "-1", "1e400", "", "~x"])
    for index in data.draw(st.lists(st.sampled_from(words), min_size=1, max_size=2)):
        tokens[index] = data.draw(odd)
    with suppress(InputError):
        game = read_game(Source("game.rddl", "".join(tokens)))
        assert f"horizon = {game.horizon};" in instance_text(game)
        assert sum(game.color_probabilities) == pytest.approx(1)


@pytest.mark.parametrize(
    "build",
    [
        lambda: DiceGame(categories=()),
        lambda: DiceGame(categories="ones"),
        lambda: DiceGame(categories=("ones", "sevens")),
        lambda: DiceGame(color_probabilities=(0.5, 0.5)),
        lambda: DiceGame(color_probabilities=(True, 0, 0, 0, 0)),
        lambda: DiceGame(color_probabilities=(math.nan, 1, 0, 0, 0)),
        lambda: DiceGame(value_probabilities=(0.2,) * 6),
        lambda: DiceGame(scores={"rainbow": 3}),
        lambda: DiceGame(rules="house"),
        lambda: Scores(rainbow=10**400),
        lambda: Bonus(points=45),
        lambda: replace(DiceGame.value_bonus, level=0),
    ],
)
def test_a_game_built_in_python_is_checked_too(build):
    with pytest.raises(InputError, match="expected"):
        build()
