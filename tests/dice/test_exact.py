import platform
from dataclasses import fields, replace

import pytest
from hypothesis import given, settings

import planc
from planc.core.options import Options
from planc.dice import Bonus, DiceGame, Scores
from planc.dice.exact import complete_table
from planc.dice.lattice import Lattice
from planc.dice.space import Space
from planc.dice.sweep import Sweep
from planc.dice.symmetry import Reductions
from planc.dice.table import Table

from .naive import MOTLEY, naive_optimum, shares, small_games

# From an independent float32 backward induction in C++. Celaj 2020, Table 4.4, agrees on 1 and 2.
OPTIMA = {1: 72.51, 2: 160.03, 3: 217.78, 4: 280.03, 5: 161.59, 8: 174.17, 11: 182.21}

SWITCHES = [field.name for field in fields(Reductions)]
SETTINGS = [
    Reductions(),
    Reductions(**dict.fromkeys(SWITCHES, False)),
    *(Reductions(**{switch: False}) for switch in SWITCHES),
]
THREE_COLORS = replace(MOTLEY, color_probabilities=shares(1, 1, 1, 0, 0))
# For each reduction, a game in which it saves work.
REDUCIBLE = {
    "color_categories": THREE_COLORS,
    "color_swaps": THREE_COLORS,
    "color_merging": replace(THREE_COLORS, categories=("twos", "reds", "chance")),
    "alike_categories": DiceGame(
        categories=("reds", "blues", "chance", "flush", "four-of-a-color", "rainbow", "full-house"),
        color_probabilities=(1, 0, 0, 0, 0),
    ),
    "levels": THREE_COLORS,
}


def solved(game, reductions):
    table = Table(Sweep(Space(game, reductions)))
    complete_table(table, Options(cache=False))
    return table


def work(table):
    return sum(piece.work for layer in range(1, len(table.layers)) for piece in table.sweep.stretches(layer))


@pytest.mark.slow_except("5-161")
@pytest.mark.parametrize(("number", "optimum"), OPTIMA.items())
def test_competition_optima(cli, number, optimum):
    record = cli("solve", f"dice-2018/{number}", "--json").json
    assert (record["status"], record["engine"], record["objective"]) == ("optimal", "exact", "reward")
    assert record["lower"] == record["upper"] == record["value"] == pytest.approx(optimum, abs=0.006)


def test_one_round_of_chance_has_its_closed_form():
    # A die is kept at 5 or 6 with two rolls to come, and at 4 to 6 with one: 14/3 each.
    game = DiceGame(categories=("chance",))
    assert planc.solve(game).value == pytest.approx(5 * 14 / 3 + 45 + 40, abs=1e-4)


def test_five_of_a_kind_has_its_known_probability():
    game = DiceGame(categories=("five-of-a-kind",), scores=Scores(five_of_a_kind=1000))
    assert planc.solve(game).value - 85 == pytest.approx(1000 * 2783176 / 6**10, abs=1e-3)


@settings(max_examples=20)
@given(small_games())
def test_agrees_with_the_naive_solver_with_each_reduction_on_and_off(game):
    optimum = naive_optimum(game)
    few_colors = game.color_probabilities.count(0) > 1  # the unreduced lattice of four takes long to build
    for reductions in SETTINGS if few_colors else SETTINGS[:1]:
        assert solved(game, reductions).start_value == pytest.approx(optimum, abs=1e-3), reductions


@pytest.mark.parametrize("switch", SWITCHES)
def test_each_reduction_saves_work_and_keeps_the_value(switch):
    game = REDUCIBLE[switch]
    on, off = solved(game, Reductions()), solved(game, Reductions(**{switch: False}))
    assert work(on) < work(off)
    assert [on.start_value, off.start_value] == pytest.approx([naive_optimum(game)] * 2, abs=1e-3)


@pytest.mark.slow
def test_five_colours_agree_with_the_naive_solver(motley):
    assert planc.solve(MOTLEY).value == pytest.approx(motley.value(motley.start), abs=1e-3)


@pytest.mark.slow
def test_five_equal_colours_with_the_lower_colour_section():
    categories = ("reds", "greens", "purples", "four-of-a-color", "color-full-house", "flush")
    game = DiceGame(categories=categories, value_probabilities=shares(1, 0, 0, 0, 1, 0))
    assert planc.solve(game).value == pytest.approx(naive_optimum(game), abs=1e-3)


def test_nearly_equal_colours_are_not_taken_for_equal():
    game = DiceGame(categories=("reds", "greens"), color_probabilities=(0.5001, 0.4999, 0, 0, 0))
    assert Space(game).color.kinds == (("reds",), ("greens",))


def test_large_scores_leave_the_pips_their_precision():
    bonus = Bonus(points=(0, 0, 0, 1000, 2000, 3000))
    game = DiceGame(
        categories=("ones", "sixes", "chance"), color_probabilities=(1, 0, 0, 0, 0), value_bonus=bonus
    )
    assert planc.solve(game).value == pytest.approx(naive_optimum(game), abs=2e-3)


def test_lattice_sizes_are_the_counts_of_multisets():
    # Celaj 2020, section 4.2.2, has 252 rolls and 462 keeps for one colour.
    assert [len(nodes) for nodes in Lattice((((0,),),)).nodes] == [1, 6, 21, 56, 126, 252]
    # Swapping two colours fixes no roll of five dice, so it halves the 4,368.
    assert len(Lattice((((0,), (1,)),)).nodes[5]) == 4368 // 2


@pytest.mark.skipif(platform.machine() not in ("x86_64", "AMD64"), reason="looks for x86 instructions")
def test_the_lanes_compile_to_vector_instructions():
    import numba
    import numpy as np

    from planc.dice.kernels import LANES, load, store
    from planc.planners.runtime.lanes import add_product, larger

    @numba.njit
    def step(rows):
        store(rows, 0, add_product(load(rows, 0), 0.5, larger(load(rows, 1), load(rows, 2))))

    rows = np.arange(3 * LANES, dtype=np.float32).reshape(3, LANES)
    rows[1, ::2] = 99
    expected = rows[0] + 0.5 * rows[1:].max(axis=0)
    step(rows)
    assert (rows[0] == expected).all()
    assembly = step.inspect_asm(step.signatures[0])
    assert "pmaxsd" in assembly or "pcmpgtd" in assembly
