"""Games played throw by throw, side by side. Nothing here reads the MDP, so the two check each other."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .board import TRAPS, Board
from .track import Track

MAX_THROWS = 10**9  # expected, over all games
MAX_TURNS = 10**5  # expected, in one game

Numbers = NDArray[np.int64]
Flags = NDArray[np.bool_]


def check_effort(turns: Sequence[float], episodes: int) -> None:
    """Refuses games that would take hours, given the expected turns from each square that they start on."""
    finite = [value for value in turns if value < math.inf]
    if (longest := max(finite, default=0)) > MAX_TURNS:
        raise InputError(f"expected games of at most {MAX_TURNS:,} turns to simulate, found {longest:,.0f}")
    if (throws := sum(finite) * episodes) > MAX_THROWS:
        raise InputError(f"expected at most {MAX_THROWS:,} throws, found {throws:,.0f}: ask for fewer games")


class Simulator:
    """Plays `dice`, the number of a die for each square. The tables below are indexed by square."""

    def __init__(self, board: Board, dice: Sequence[int | None], seed: int) -> None:
        self.board, self.random = board, np.random.default_rng(seed)
        track, size = Track(board), board.length + 1
        forks = max(map(len, track.branches.values()))
        self.landings = np.zeros((size, forks, max(len(die.faces) for die in board.dice)), dtype=np.int16)
        self.branch_limits = np.ones((size, forks - 1))
        self.faces, self.trigger = np.ones(size, dtype=int), np.zeros(size)
        for square, number in zip(board.squares, dice, strict=True):
            die, branches = board.dice[(number or 1) - 1], track.branches[square]
            self.faces[square], self.trigger[square] = len(die.faces), die.trigger
            self.branch_limits[square, : len(branches) - 1] = np.cumsum([*branches.values()])[:-1]
            for way, branch in enumerate(branches):
                self.landings[square, way, : len(die.faces)] = track.landings(square, branch, die.faces)
        self.codes, self.jumps, self.back = np.zeros(size, dtype=int), np.arange(size), np.arange(size)
        for square, trap in board.traps.items():
            self.codes[square], self.back[square] = TRAPS.index(trap) + 1, track.after_penalty(square)
        for square, end in board.jumps.items():
            self.jumps[square] = end

    def play(self, start: int, episodes: int) -> Numbers:
        """The turns of each game. The dice must be certain to finish from `start`."""
        turns = np.zeros(episodes, dtype=np.int64)
        playing, squares = np.arange(episodes), np.full(episodes, start)
        free = np.zeros(episodes, dtype=bool)
        while len(playing):
            squares, prison, bonus = self._throw(squares)
            turns[playing] += 1 + prison - free
            going_on = squares != self.board.length
            playing, squares, free = playing[going_on], squares[going_on], bonus[going_on]
        return turns

    def _throw(self, squares: Numbers) -> tuple[Numbers, Flags, Flags]:
        """Where each throw ends, whether a turn is lost, and whether the next throw is free."""
        board, random, count = self.board, self.random, len(squares)
        ways = (random.random((count, 1)) >= self.branch_limits[squares]).sum(axis=1)
        landed = self.landings[squares, ways, random.integers(self.faces[squares])]
        codes = self.codes[landed] * (random.random(count) < self.trigger[squares])
        restart, penalty, prison, gamble, bonus = (codes == code for code in range(1, len(TRAPS) + 1))
        ends = self.jumps[landed]
        ends[restart] = board.start
        ends[penalty] = self.back[landed[penalty]]
        ends[gamble] = random.integers(board.start, board.length + 1, np.count_nonzero(gamble))
        return ends, prison, bonus
