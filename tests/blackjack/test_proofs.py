"""The status and the bounds are claimed only where they hold."""

import pytest

import planc
from planc.blackjack import Blackjack

from .naive import naive_value


def test_both_bounds_are_the_optimum():
    result, exact = planc.solve(Blackjack(0.3, "uw", False, 4)), naive_value(0.3, "uw", False, 4)
    assert result.status == "optimal"
    assert [result.lower, result.value, result.upper] == pytest.approx([exact] * 3, abs=1e-10)


def test_the_gain_is_finite_just_below_one_half():
    result = planc.solve(Blackjack(0.499))
    assert not result.unbounded and result.upper < 1000


def test_a_limit_proves_nothing():
    result = planc.solve(Blackjack(0.3), time_limit=1e-9)
    assert (result.status, result.value, result.lower, result.upper) == ("timeout", None, None, None)
