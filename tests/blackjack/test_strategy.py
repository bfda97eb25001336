import math
import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.blackjack import Blackjack
from planc.blackjack.game import RULES

from .known import TABLE, VALUES
from .naive import naive_value


@pytest.mark.parametrize(("rules", "max_hands"), VALUES)
def test_known_values(rules, max_hands):
    result = planc.solve(Blackjack("4/13", rules, max_hands=max_hands))
    assert result.value == pytest.approx(VALUES[rules, max_hands], abs=1e-8)


@pytest.mark.parametrize("rules", ["uw", "iitd"])
def test_known_table(rules):
    assert pickle.loads(pickle.dumps(planc.solve(Blackjack(4 / 13, rules)))).policy == TABLE


@settings(max_examples=20)
@given(st.integers(0, 99), st.sampled_from(RULES), st.booleans(), st.integers(1, 7))
def test_against_plain_recursion(percent, rules, hit_soft_17, max_hands):
    settings = (percent / 100, rules, hit_soft_17, max_hands)
    assert planc.solve(Blackjack(*settings)).value == pytest.approx(naive_value(*settings), abs=1e-10)


def test_endless_resplitting_is_the_limit_of_many_hands():
    endless, many = (planc.solve(Blackjack(0.42, max_hands=limit)) for limit in (None, 1000))
    assert "P" in endless.policy["1010"]
    assert endless.value == pytest.approx(many.value, abs=1e-9)


@pytest.mark.parametrize("p", ["1/2", 0.9])
def test_from_one_half_the_gain_is_infinite(p):
    result = planc.solve(Blackjack(p))
    assert (result.value, result.unbounded) == (math.inf, True)
    with pytest.raises(planc.InputError, match="--max-hands"):
        planc.simulate(Blackjack(p), result)


@pytest.mark.parametrize("rules", RULES)
def test_a_deck_of_tens_always_pushes(rules):
    assert planc.simulate(Blackjack(1, rules)).mean == planc.solve(Blackjack(1, rules)).value == 0


@pytest.mark.slow_except("game1")
@pytest.mark.parametrize(
    "game",
    [
        Blackjack(0.42, "uw"),
        Blackjack(0.05, "iitd", hit_soft_17=True),
        Blackjack(0.7, "iitd", max_hands=3),
        Blackjack(0.6, "peek", hit_soft_17=True, max_hands=4),
    ],
)
def test_dealt_rounds_agree(game):
    rounds = planc.simulate(game, episodes=300_000)
    assert rounds.mean == pytest.approx(rounds.extras["value"], abs=4 * rounds.stderr)
