"""A solution as readable rules, in the game's own variables."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby

from ..planners.regression.automaton import Value
from ..planners.regression.groups import Group
from ..planners.regression.solution import Solution
from ..planners.regression.task import Masks, set_bits
from .regressing import whole
from .saved import game_of
from .wording import verdict_text


def rule_lines(solution: Solution) -> Iterator[str]:
    """Lazily, since there can be millions."""
    solution = whole(solution)
    game, groups = game_of(solution), solution.task.groups

    @cache
    def test(group: int, wanted: int, within: int) -> str:
        return _test_text(groups[group], wanted & within, within & ~wanted)

    def conjunction(cube: Masks, context: Masks) -> str:
        tests = (test(group, mask, context.get(group, -1)) for group, mask in cube.items())
        return " and ".join(filter(None, tests))

    yield f"# {game.name}: the first rule that holds gives the verdict. If none does, play is endless."
    yield "# The rules speak of positions that can arise, and leave out what follows from that."
    for state, rules in groupby(solution.rules(), key=lambda rule: rule.state):
        yield ""
        yield f"[{state}]"
        for _, cube, exceptions, verdict, move in rules:
            tests = [conjunction(cube, {}), *(f"not ({conjunction(each, cube)})" for each in exceptions)]
            condition = " and ".join(filter(None, tests))
            action = "" if move is None else f"; play {move}"
            yield f"{f'if {condition}' if condition else 'otherwise'}: {verdict_text(game, verdict)}{action}"


def _test_text(group: Group, wanted: int, unwanted: int) -> str:
    """Covers the wanted values of a group greedily with conjunctions, each as wide as the unwanted allow."""
    domains = {
        name: list(dict.fromkeys(joint[i] for joint in group.values))
        for i, name in enumerate(group.variables)
    }
    terms = []
    while wanted:
        joint = group.values[next(set_bits(wanted))]
        term: dict[str, list[Value]] = {
            name: [value] for name, value in zip(group.variables, joint, strict=True)
        }
        for name in group.variables:
            if not group.mask(term | {name: domains[name]}) & unwanted:
                del term[name]
        for name in term:
            term[name] = [
                value for value in domains[name] if not group.mask(term | {name: [value]}) & unwanted
            ]
        wanted &= ~group.mask(term)
        terms.append(" and ".join(_value_text(name, values, domains[name]) for name, values in term.items()))
    return terms[0] if len(terms) == 1 else f"({' or '.join(terms)})"


def _value_text(name: str, values: list[Value], domain: list[Value]) -> str:
    others = [value for value in domain if value not in values]
    if len(values) == 1:
        return f"{name} = {values[0]}"
    if len(others) == 1:
        return f"{name} != {others[0]}"
    return f"{name} in {{{', '.join(map(str, values))}}}"
