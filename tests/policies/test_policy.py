"""Every domain's policy knows its problem, and crosses processes."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import planc
from planc import games
from planc.blackjack import Blackjack
from planc.core.fingerprint import fingerprint
from planc.core.simulation import Z_999, Estimate, measure
from planc.dice import DiceGame

from .support import COURIER, INPUTS, WORKSHOP


def variants(domain):
    """A problem, another that differs a little, and the settings to solve them with."""
    if domain == "rddl":
        return planc.load(WORKSHOP), planc.load(WORKSHOP, horizon=3), {}
    if domain == "ppddl":
        return planc.load(COURIER), planc.load(COURIER, horizon=9), {"engine": "exact"}
    if domain == "blackjack":
        return Blackjack("4/13"), Blackjack("4/13", hit_soft_17=True), {}
    if domain.startswith("dice"):
        game = DiceGame(categories=("ones", "chance"))
        return game, replace(game, categories=("twos", "chance")), {"engine": domain[5:], "cache": False}
    file, change, engine = {
        "advising exact": ("courses.csv", {"penalty": 7}, "exact"),
        "advising plan": ("courses.csv", {"horizon": 9}, "milp"),
        "degree": ("curriculum.csv", {"credits": 17}, "milp"),
        "snakes": ("snakes.toml", {"penalty_steps": 1}, "auto"),
    }[domain]
    problem = planc.load(INPUTS / file)
    return problem, replace(problem, **change), {"engine": engine}


@pytest.mark.parametrize(
    "domain",
    [
        "rddl",
        "ppddl",
        "advising exact",
        "advising plan",
        "degree",
        "snakes",
        "blackjack",
        "dice exact",
        "dice partition",
    ],
)
def test_a_pickled_result_plays_its_own_problem_and_no_other(domain):
    problem, other, settings = variants(domain)
    result = planc.solve(problem, progress=lambda *_: None, **settings)
    copy = pickle.loads(pickle.dumps(result))
    assert isinstance(copy.policy, planc.Policy) and copy == result
    assert planc.simulate(problem, copy, episodes=50) == planc.simulate(problem, result, episodes=50)
    with pytest.raises(planc.InputError, match="expected a result for this problem, found another"):
        planc.simulate(other, copy)


@pytest.mark.parametrize("engine", ["bdd", "lists", "search"])
def test_a_pickled_game_still_answers(engine):
    game = games.connect_four(3, 3, 3)
    result = planc.solve(game, engine=engine, cache=False, notify=lambda _: None)
    copy, later = pickle.loads(pickle.dumps(result)).policy, game.after("21").position
    assert isinstance(copy, planc.Policy) and isinstance(copy, games.Solution)
    assert (copy.verdict(later), copy.best_moves(later)) == (
        result.policy.verdict(later),
        result.policy.best_moves(later),
    )
    copy.check(games.connect_four(3, 3, 3))
    with pytest.raises(planc.InputError, match="found another"):
        copy.check(games.connect_four(3, 3, 2))


def test_a_picture_refuses_the_result_of_another_board(tmp_path):
    board = planc.load(INPUTS / "tiles.toml")
    with pytest.raises(planc.InputError, match="found another"):
        planc.draw(replace(board, debt=board.debt + 1), tmp_path / "a.svg", planc.solve(board, engine="milp"))
    assert not list(tmp_path.iterdir())


def test_a_fingerprint_ignores_names_and_layout(tmp_path):
    for file in WORKSHOP.parent.iterdir():
        (tmp_path / file.name).write_text("// a comment\n\n" + file.read_text())
    assert fingerprint(planc.load(tmp_path / WORKSHOP.name)) == fingerprint(planc.load(WORKSHOP))
    assert fingerprint(Blackjack("1/4")) == fingerprint(Blackjack(0.25)) != fingerprint(Blackjack(0.3))


def test_the_margin_allows_for_a_mishap_that_never_showed():
    assert Estimate.of([1, 3]) == (2, 1, Z_999, 2)
    assert Estimate.of([5] * 100, setback=10).margin == pytest.approx(math.log(2000) / 10)


def test_measuring_keeps_the_batches_before_a_limit():
    def play(count):
        if count > 3:
            raise planc.LimitError
        return np.full(count, count)

    assert measure(play, [1, 3, 4, 1], lambda _: False)[0].mean == 2.5
    assert measure(play, [1, 3], lambda _: True)[0].episodes == 1
    with pytest.raises(planc.LimitError):
        measure(play, [4, 1], lambda _: False)
