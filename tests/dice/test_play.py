from dataclasses import replace

import pytest

import planc
from planc.dice import Bonus, DiceGame

from .naive import MOTLEY, shares


@pytest.mark.slow_except("2018/01")
@pytest.mark.parametrize("game", [MOTLEY, "dice-2018/01", "dice-2018/05", "dice-2018/08"])
def test_the_policy_earns_its_value(game):
    simulation = planc.simulate(game, episodes=4000)
    assert simulation.stderr < 0.7
    assert simulation.mean == pytest.approx(simulation.extras["value"], abs=3.3 * simulation.stderr)


def test_a_seed_fixes_the_episodes(cli):
    means = [
        cli("simulate", "dice-2018/01", "--episodes", 50, "--seed", n, "--json").json["mean"] for n in "112"
    ]
    assert means[0] == means[1] != means[2]


@pytest.mark.slow
def test_the_policy_earns_its_value_in_pyrddlgym():
    pytest.importorskip("pyRDDLGym")
    # Sure bonuses that rise slowly keep the variance, and so the number of episodes, small.
    bonus = Bonus(points=(1, 2, 3, 4, 5, 6), chances=(1,) * 6, level=3)
    game = DiceGame(
        categories=("sixes", "blues", "chance"),
        color_probabilities=shares(1, 0, 1, 0, 0),
        value_bonus=bonus,
        color_bonus=bonus,
    )
    simulation = planc.simulate(game, episodes=50, simulator="pyrddlgym")
    assert simulation.stderr < 1.6
    assert simulation.mean == pytest.approx(simulation.extras["value"], abs=3.3 * simulation.stderr)


def test_pyrddlgym_knows_no_prose_rules(cli):
    run = cli("simulate", "dice-2018/01", "--rules", "prose", "--simulator", "pyrddlgym")
    assert "rddl rules only" in run.complaint


def test_the_result_of_another_game_is_refused():
    game = planc.load("dice-2018/01")
    with pytest.raises(planc.InputError, match="found another"):
        planc.simulate(replace(game, categories=("ones",)), planc.solve(game))
