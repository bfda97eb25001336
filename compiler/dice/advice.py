"""The best move from a situation, with the alternatives."""

from typing import Any

import numpy as np

from ..core.domain import Advice
from ..core.options import Options
from ..core.result import FORMAT_VERSION, Status
from ..errors import LimitError
from ..files.text_table import text_table
from .engines import solve_game
from .model import CATEGORIES, DiceGame
from .policy import Policy
from .scoring import Ints, Rolls, face
from .situation import Situation
from .space import Cards, Space
from .store import Store
from .sweep import Sweep
from .table import Table
from .turn import KEEPS, Turn

_KEEPS_SHOWN = 8

Move = dict[str, Any]


def advise(game: DiceGame, situation: Situation, options: Options) -> Advice:
    card = Cards.at_start(situation.rest)
    policy, optimal = _saved_policy(game, card, options), True
    if policy is None:
        result = solve_game(situation.rest, options)
        if not result.status.answered:
            raise LimitError(f"{game.name}: no move to advise: {result.status}", result.status)
        policy, optimal = result.policy_as(Policy), result.status is Status.OPTIMAL
    turn = policy.turn(card)
    faces = np.array([[face(*die) for die in situation.dice]])
    if not situation.dice:
        action, moves = "roll", [{"value": float(turn.values[0])}]
    elif situation.rolls_left:
        action, moves = "keep", _keeps(turn, situation, faces)
    else:
        action, moves = "assign", _entries(turn, situation.rest, faces)
    best, *others = sorted(moves, key=lambda move: -round(move["value"], 4))
    keys = {"action": action, **best, "optimal": optimal, "alternatives": others}
    text = _describe(situation.rest, action, [best, *others], optimal)
    return Advice({**keys, "format_version": FORMAT_VERSION}, text)


def _saved_policy(game: DiceGame, card: Cards, options: Options) -> Policy | None:
    """One layer of the whole game's table is enough, if a solve has saved it."""
    if not options.cache or options.engine == "partition":
        return None
    space, layer = Space(game), int(card.open[0]).bit_count() - 1
    values = Store(space, options.notify).load(layer) if space.covers(card) else None
    if values is None:
        return None
    table = Table(Sweep(space))
    table.layers[layer] = values
    return Policy(table.sweep, [table])


def _keeps(turn: Turn, situation: Situation, faces: Ints) -> list[Move]:
    moves: dict[tuple[str, ...], Move] = {}
    for kept, value in zip(KEEPS, turn.keep_values(faces, situation.rolls_left)[0].tolist(), strict=True):
        keep = [str(situation.dice[index]) for index in kept]
        reroll = [str(die) for index, die in enumerate(situation.dice) if index not in kept]
        moves.setdefault(tuple(sorted(keep)), {"keep": keep, "reroll": reroll, "value": value})
    return list(moves.values())


def _entries(turn: Turn, rest: DiceGame, faces: Ints) -> list[Move]:
    rolls, values = (
        Rolls(rest, faces),
        dict(zip(CATEGORIES, turn.category_values(faces)[0].tolist(), strict=True)),
    )
    return [
        {"category": name, "points": int(rolls.points(name)[0]), "value": values[name]}
        for name in rest.categories
    ]


def _describe(rest: DiceGame, action: str, moves: list[Move], optimal: bool) -> str:
    best = moves[0]
    levels = f"value level {rest.value_bonus.level}, colour level {rest.color_bonus.level}"
    outlook = (
        f"{'Expected' if optimal else 'Estimated'} points to come, with bonuses: {best['value']:.2f} "
        f"({len(rest.categories)} open, {levels})."
    )
    if action == "roll":
        return f"Roll all five dice.\n{outlook}"
    if action == "keep":
        moves, header, align = moves[:_KEEPS_SHOWN], ("keep", "reroll"), "<<"
        rows = [(" ".join(move["keep"]) or "none", " ".join(move["reroll"]) or "none") for move in moves]
        verdict = "Keep {} and reroll {}.".format(*rows[0])
    else:
        header, align = ("category", "points"), "<>"
        rows = [(move["category"], str(move["points"])) for move in moves]
        verdict = "Take {} for {}.".format(*rows[0])
    figures = [(f"{move['value']:.2f}", f"{abs(best['value'] - move['value']):.2f}") for move in moves]
    cells = [(*row, *numbers) for row, numbers in zip(rows, figures, strict=True)]
    return f"{verdict}\n{outlook}\n\n{text_table((*header, 'to come', 'loss'), cells, align + '>>')}"
