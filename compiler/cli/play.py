"""Playing against a solution in the terminal."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..errors import InputError, LimitError
from ..games import Game, Position, Solution
from ..games.model import listed
from ..games.on_demand import OnDemandSolution
from ..games.wording import verdict_text
from ..planners.regression.automaton import Move
from .printing import progress_bar, say

_COMMANDS = "hint, undo or quit"


def play(game: Game, solution: Solution, human: str, seconds: float | None = None) -> None:
    """Until the game ends, the player quits, or standard input ends. `seconds` are for each move or hint."""
    position = game.position
    earlier: list[Position] = []  # where the player has moved
    unanswered: set[Position] = set()  # where planc has moved since
    say(f"You are {human}. Type a move, {_COMMANDS}.")
    while successors := game.successors(position):
        if (agent := game.states[position.state]) != human:
            if position in unanswered:
                say("You never get to move again: a draw by endless play.")
                return
            unanswered.add(position)
            move, proven = _reply(solution, position, seconds)
            say(f"{agent} plays {move}{'' if proven else ', a guess, since the time was up'}.")
            position = successors[move]
            continue
        unanswered.clear()
        say(f"\n{game.picture(position)}\nYour move ({listed(successors)}):")
        line = sys.stdin.readline()
        word = line.strip()
        command = None if word in map(str, successors) else word.lower()
        if not line or command == "quit":
            return
        if command == "hint":
            say(_hint(game, solution, position, seconds))
        elif command == "undo":
            position = earlier.pop() if earlier else position
        else:
            try:
                after = game.play(position, word)
            except InputError as error:
                say(f"{error}; or type {_COMMANDS}")
                continue
            earlier.append(position)
            position = after
    say(f"\n{game.picture(position)}\nThe game is over: {verdict_text(game, solution.verdict(position))}.")


def _reply(solution: Solution, position: Position, seconds: float | None) -> tuple[Move, bool]:
    if not isinstance(solution, OnDemandSolution):
        return solution.best_moves(position)[0], True
    with _thinking(solution, seconds):
        return solution.reply(position)


def _hint(game: Game, solution: Solution, position: Position, seconds: float | None) -> str:
    try:
        with _thinking(solution, seconds):
            verdict = verdict_text(game, solution.verdict(position))
            return f"Best: {listed(solution.best_moves(position))}. Then: {verdict}."
    except LimitError:
        return "No hint was found within the limits."


@contextmanager
def _thinking(solution: Solution, seconds: float | None) -> Iterator[None]:
    if isinstance(solution, OnDemandSolution):
        with progress_bar() as progress, solution.within(seconds, progress):
            yield
    else:
        yield
