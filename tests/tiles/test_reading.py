"""TOML boards, PDDL problems and generated boards."""

from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.files.source import Source
from planc.loading import load_source
from planc.tiles import Board
from planc.tiles.generator import generate_board

from .support import PUBLISHED_OPTIMA, board, tiny_boards

TOML = '''debt = 9
grid = """
O . S

. # G
"""
[tiles]
3 = 2
a = 1
[costs]
3 = 5
'''
# The same cells in the style of the authors' files, with a hole where the blocked cell is.
PDDL = """(define (problem mine) (:domain progetto)
(:objects e a b c d - cell t1 t2 - tile_3 t3 t4 - tile_a d1 - debt)
(:init (is_right b a) (is_right c b) (is_above a d) (is_above c e)
  (has_tile a) (open_left a) (open_right a) (open_above a) (open_below a)
  (has_silver c) (has_debt d1) (used t4) (= (total-cost) 0))
(:goal (and (has_tile a) (has_tile e) (not (has_debt d1))))
(:metric minimize (total-cost)))
"""


def read(text, name="b.toml"):
    return replace(load_source(Source(name, text)), name="board")


@pytest.mark.parametrize(
    "text",
    [TOML, TOML.replace("O . S", "\tO.S "), TOML.replace("debt = 9", "format_version = 1") + "debt = 9"],
)
def test_toml(text):
    assert read(text) == board("O.S/.#G", "33A", costs={"3": 5}, debt=9)


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        (". # G", ". #", 5, "expected 3 cells in row 2, as in row 1, found 2"),
        (". # G", ". x G", 5, "at row 2, column 2, found 'x'"),
        ("O . S\n\n. # G\n", "", 2, "found no rows"),
        pytest.param("O . S", "." * 250_001, 2, "at most 250,000 cells", id="too large"),
        ("a = 1", "4 = 1", 9, "expected a tile (3, 5, 6, 7, 9, A, B, C, D, E, F), found '4'"),
        ("a = 1", "a = 1\nA = 1", 9, "tile A once"),
        ("a = 1", "a = -1", 9, "the stock of tile A from 0 to 1,000,000, found -1"),
        ("3 = 2", "3 = true", 8, "found True"),
        ("3 = 5", "3 = -5", 11, "the cost of tile 3 from 0 to 1,000,000, found -5"),
        ("3 = 5", "3 = 2.5", 11, "found 2.5"),
        ("3 = 5", "3 = 0x" + "f" * 5000, 11, "found a huge number"),
        ("3 = 5", "debt = 5", 1, "expected one debt, found 2"),
        ("debt = 9", "debt = nan", 1, "the debt from 0 to 1,000,000 (a whole number), found nan"),
        ("debt = 9", "debt = 1000001", 1, "from 0 to 1,000,000"),
        ("debt = 9", "debts = 9", 1, "expected a key"),
        ("debt = 9", "format_version = 2", 1, "expected format_version 1"),
        ("[tiles]\n3 = 2\na = 1", "tiles = 3", 7, "expected a table"),
        ("[tiles]\n3 = 2\na = 1", "", None, "expected a [tiles] table"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_toml_names_the_place(old, new, line, message):
    with pytest.raises(planc.InputError) as caught:
        read(TOML.replace(old, new))
    assert caught.value.line == line
    assert message in caught.value.message


def test_a_board_built_in_python_is_checked_too():
    with pytest.raises(planc.InputError, match="stock of tile 3 from 0 to 1,000,000, found -1"):
        Board(grid="O G", stock={"3": -1})


def test_pddl_in_the_authors_style():
    assert read(PDDL, "p.pddl") == read(PDDL.upper(), "p.pddl") == board("O.S/.#G", "33A")


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("tile_3", "tile_4", 2, "a tile type"),
        ("t3 t4", "t3 t1", 2, "a new object"),
        ("d1 - debt", "d1", 2, "a type for each object"),
        ("(is_right c b)", "(is_right c z)", 3, "declared objects"),
        ("(is_right c b)", "(is_right c a)", 3, "fit one grid"),
        ("(is_right c b)", "", 2, "joined to e"),
        ("(is_above c e)", "(is_above b e)", 3, "expected (is_right e d)"),
        ("(open_left a)", "", 2, "all four"),
        ("(has_silver c)", "(has_silver e)", 2, "no gold"),
        ("(has_silver c)", "(has_gold c)", 5, "expected a predicate"),
        ("(has_silver c)", "", 3, "one debt for each"),
        ("(total-cost) 0", "(total-cost) 3", 5, "(= (total-cost) 0)"),
        ("(total-cost) 0", "(cost_3) -3", 5, "a whole number"),
        ("(not (has_debt d1))", "", 5, "clear every debt"),
        ("(has_tile e)", "(not (has_tile e))", 6, "in the goal"),
        ("minimize", "maximize", 7, "minimize"),
        ("(:metric minimize (total-cost))", "", 1, ":metric"),
    ],
)
def test_pddl_that_is_no_board_is_refused(old, new, line, message):
    with pytest.raises(planc.InputError) as caught:
        read(PDDL.replace(old, new), "p.pddl")
    assert caught.value.line == line
    assert message in caught.value.message


@settings(max_examples=40)
@given(tiny_boards() | st.sampled_from(list(PUBLISHED_OPTIMA)).map(planc.load))
def test_literal_problems_read_back_as_their_board(problem):
    text = planc.compile(problem, encoding="literal").problem_pddl
    assert read(text, "p.pddl") == replace(problem, name="board", stock=problem.usable_stock)


@settings(max_examples=400)
@given(
    st.sampled_from([("b.toml", TOML), ("p.pddl", PDDL)]),
    st.randoms(use_true_random=True),
    st.text(max_size=3)
    | st.sampled_from(["()", "(a)", "[1]", "{}", "-", '"', "\\n", "\\\n", "3.a", "(not)"]),
)
def test_damaged_files_raise_only_input_errors(sample, rng, insert):
    name, text = sample
    start = rng.randrange(len(text))
    with suppress(planc.InputError):
        assert read(text[:start] + insert + text[start + rng.randrange(12) :], name).height


@settings(max_examples=40)
@given(st.integers(1, 4), st.integers(1, 4), st.booleans(), st.data())
def test_generated_boards_are_as_asked_and_solvable(width, height, start, data):
    gold = data.draw(st.integers(1, width * height))
    blocked = data.draw(st.integers(0, width * height - gold))
    silver = data.draw(st.integers(0, min(2, width * height - gold - blocked)))
    problem = read(generate_board(width, height, gold, silver, blocked, start, data.draw(st.integers(0, 99))))
    counts = [len(problem.cells(symbol)) for symbol in "OGS#"]
    assert (problem.width, problem.height, *counts) == (width, height, start, gold - start, silver, blocked)
    assert planc.solve(problem, engine="milp").status == "optimal"


def test_the_first_line_of_a_generated_board_makes_it_again(cli):
    text = cli("generate", "tiles", "--size", "7x5", "--blocked", 4, "--no-start", "--seed", 5).out
    assert cli(*text.splitlines()[0].split()[2:]).out == text != cli("generate", "tiles").out


@pytest.mark.parametrize(
    "options", ["--size 0x3", "--size 501x500", "--gold 0", "--silver -1", "--blocked 31"]
)
def test_impossible_sizes_are_refused(cli, options):
    assert "expected" in cli("generate", "tiles", *options.split()).complaint
