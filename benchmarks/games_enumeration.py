"""Retrograde analysis of connect-four by plain enumeration, in numpy: the yardstick for goal regression.

Usage: games_enumeration.py WxH [RUN]. It reads the same automaton as the engines, and prints one JSON object.
"""

import json
import math
import sys

import numpy as np

from planc.games import connect_four
from planc.planners.regression.task import Task

WIN = 100  # a score is 0 for a draw, else plus or minus (WIN - plies)


def solve(game):
    """A sorted array of positions for each ply, and an array of their scores."""
    task = Task(game, game.position)
    sizes = [len(group.values) for group in task.groups]
    weights = [math.prod(sizes[:group]) for group in range(len(sizes))]
    turns = [task.states[name] for name in game.states]

    def split(keys, ply):
        """Which positions are lost already, and for each move those that allow it, with their successors."""
        digits = [
            (keys // weight % size).astype(np.int16) for weight, size in zip(weights, sizes, strict=True)
        ]
        lost = np.zeros(len(keys), bool)
        for masks, _ in turns[ply % 2].endings:
            rows = slice(None)
            for group, mask in masks.items():
                meets = np.array([mask >> value & 1 for value in range(sizes[group])], bool)[
                    digits[group][rows]
                ]
                rows = np.flatnonzero(meets) if isinstance(rows, slice) else rows[meets]
            lost[rows] = True

        def moves():
            for effect in turns[ply % 2].effects:
                [(group, step)] = effect.steps.items()
                shifts = np.array([step.get(value, value) - value for value in range(sizes[group])])
                shift = shifts[digits[group]]
                rows = np.flatnonzero((shift != 0) & ~lost)
                yield rows, keys[rows] + shift[rows] * weights[group]

        return lost, moves()

    layers = [np.array([np.dot(task.point(task.root), weights)])]
    while len(layers[-1]):
        successors = np.concatenate([after for _, after in split(layers[-1], len(layers) - 1)[1]])
        successors.sort()
        layers.append(successors[np.diff(successors, prepend=-1) != 0])
    scores = [np.zeros(0, np.int8)]
    for ply in reversed(range(len(layers) - 1)):
        lost, moves = split(layers[ply], ply)
        best = np.full(len(lost), -WIN, np.int8)
        earlier = np.sign(scores[-1]) - scores[-1]
        for rows, after in moves:
            best[rows] = np.maximum(best[rows], earlier[np.searchsorted(layers[ply + 1], after)])
        best[(best == -WIN) & ~lost] = 0
        scores.append(best)
    score = int(scores[-1][0])
    return {
        "status": "optimal",
        "value": int(np.sign(score)),
        "plies": WIN - abs(score) if score else len(game.variables),
        "positions": sum(map(len, layers)),
        "bytes": sum(array.nbytes for array in (*layers, *scores)),
    }


if __name__ == "__main__":
    print(json.dumps(solve(connect_four(*map(int, [*sys.argv[1].split("x"), *sys.argv[2:]])))))
