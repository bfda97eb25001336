"""Playing against a solution in the terminal."""

import sys

from ..errors import InputError
from ..games import Game, Position, Solution
from ..games.model import listed
from ..games.wording import verdict_text
from .printing import say

_COMMANDS = "hint, undo or quit"


def play(game: Game, solution: Solution, human: str) -> None:
    """Until the game ends, the player quits, or standard input ends."""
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
            move = solution.best_moves(position)[0]
            say(f"{agent} plays {move}.")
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
            verdict = verdict_text(game, solution.verdict(position))
            say(f"Best: {listed(solution.best_moves(position))}. Then: {verdict}.")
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
