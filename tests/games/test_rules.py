"""The printed rules, read back as text, must give every position its verdict."""

import re

import pytest

import planc
from planc.games import connect_four, nim, rule_lines
from planc.games.wording import verdict_text
from planc.planners.regression.verdict import Verdict

from ..planners.regression.naive import solve_naively


def as_python(condition):
    code = re.sub(r"\{(.*?)\}", lambda match: repr(match[1].split(", ")), condition)
    code = re.sub(r" (!?)= ([\w.]+)", lambda match: f" {match[1] or '='}= {match[2]!r}", code)
    return compile("True" if condition == "otherwise" else code.removeprefix("if "), "rule", "eval")


@pytest.mark.parametrize("engine", ["bdd", "lists"])
@pytest.mark.parametrize("game", [connect_four(3, 3, 3), nim([4, 5, 2])], ids=lambda game: game.name)
def test_the_text_is_a_decision_list(engine, game):
    lists = {}
    for line in rule_lines(planc.solve(game, engine=engine).policy):
        if line.startswith("["):
            rules = lists[line[1:-1]] = []
        elif line and not line.startswith("#"):
            condition, conclusion = line.split(": ")
            rules.append((as_python(condition), conclusion.partition(";")[0]))
    for position, (verdict, _) in solve_naively(game).items():
        values = dict(zip(game.variables, map(str, position.values), strict=True))
        said = next(text for code, text in lists[position.state] if eval(code, {}, values))
        assert said == verdict_text(game, Verdict(*verdict))
