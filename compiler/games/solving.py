"""From a game to a Result, by solving it or by consulting a saved solution."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..options import Options
from ..planners.regression.solution import Solution
from ..planners.regression.task import Task
from ..planners.regression.watch import Stopped, Watch
from ..result import Result, Status
from .model import Game

ENGINES = ("bdd", "lists")  # the default first


def engine_named(name: str) -> type[Solution]:
    if name == "lists":
        from ..planners.regression.lists import ListSolution

        return ListSolution
    from ..planners.regression.diagrams import DiagramSolution

    return DiagramSolution


def solve_game(game: Game, options: Options) -> Result:
    engine = ENGINES[0] if options.engine == "auto" else options.engine
    return answer(
        game, engine, options, lambda watch: engine_named(engine).solve(Task(game, game.position), watch)
    )


def answer(game: Game, engine: str, options: Options, find_solution: Callable[[Watch], Solution]) -> Result:
    """What the solution says of the game's position, or what is known when a limit is hit."""
    watch = Watch(options.budget, options.progress)
    mover = game.mover(game.position.state)
    rewards = [game.rewards(goal)[mover] for goal in (None, *game.goals)]
    unanswered = Result(
        instance=game.name,
        domain="games",
        engine=engine,
        status=Status.TIMEOUT,
        objective="reward",
        lower=min(rewards),
        upper=max(rewards),
        extras={
            "moves": list(game.played),
            "to_move": game.states.get(game.position.state),
            **dict.fromkeys(["rewards", "plies", "best_moves", "positions", "nodes", "classes"]),
        },
    )
    try:
        return watch.run(lambda: _answered(unanswered, game, find_solution(watch), watch))
    except Stopped as stop:
        options.notify(f"stopped while {watch.stage}, with {watch.positions_found:,} positions found")
        counted = watch.positions_found if watch.found_all else None
        return replace(unanswered, status=stop.status, extras={**unanswered.extras, "positions": counted})
    except InputError as error:
        raise InputError(error.message, error.source or game.name) from None


def _answered(unanswered: Result, game: Game, solution: Solution, watch: Watch) -> Result:
    position = game.position
    verdict = solution.verdict(position)
    value = verdict.rewards[game.mover(position.state)]
    keys: dict[str, Any] = {
        "rewards": dict(zip(game.agents, verdict.rewards, strict=True)),
        "plies": verdict.plies,
        "best_moves": solution.best_moves(position),
        "positions": solution.positions if position == solution.task.root else _count_positions(game, watch),
        solution.unit: solution.size,
    }
    line = solution.best_line(position)
    return replace(
        unanswered,
        status=Status.OPTIMAL,
        value=value,
        lower=value,
        upper=value,
        plan=None if line is None else tuple(map(str, line)),
        extras={**unanswered.extras, **keys},
        policy=solution,
    )


def _count_positions(game: Game, watch: Watch) -> int:
    from ..planners.regression.reachable import Reachable

    return sum(Reachable(Task(game, game.position), watch).counts)
