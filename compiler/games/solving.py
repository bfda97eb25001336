"""From a game to a Result, by solving it or by consulting a saved solution."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import InputError
from ..planners.regression.solution import Solution
from ..planners.regression.task import Task
from ..planners.regression.watch import Stopped, Watch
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
    watch, position = Watch(options.budget, options.progress), game.position
    known = _unanswered(game, engine)

    def work() -> None:
        nonlocal known
        solution = find_solution(watch)
        known = _with_verdict(known, game, solution)
        positions = solution.positions if position == solution.task.root else _count_positions(game, watch)
        known = _with_keys(known, positions=positions)
        watch.report("playing one perfect game")
        if (line := solution.best_line(position)) is not None:
            known = replace(known, plan=tuple(map(str, line)))

    try:
        watch.run(work)
    except Stopped as stop:
        options.notify(f"stopped while {watch.stage}, with {watch.positions_found:,} positions found")
        if not (partial := known).status.answered:
            positions = watch.positions_found if watch.found_all else None
            return _with_keys(replace(partial, status=stop.status), positions=positions)
    except InputError as error:
        raise InputError(error.message, error.source or game.name) from None
    return known


def _unanswered(game: Game, engine: str) -> Result:
    state = game.position.state
    rewards = [game.rewards(goal)[game.mover(state)] for goal in (None, *game.goals)]
    return Result(
        instance=game.name,
        domain="games",
        engine=engine,
        status=Status.TIMEOUT,
        objective="reward",
        lower=min(rewards),
        upper=max(rewards),
        extras={
            "moves": list(game.played),
            "to_move": game.states.get(state),
            **dict.fromkeys(["rewards", "plies", "best_moves", "positions", "nodes", "classes"]),
        },
    )


def _with_verdict(result: Result, game: Game, solution: Solution) -> Result:
    verdict = solution.verdict(game.position)
    value = verdict.rewards[game.mover(game.position.state)]
    return _with_keys(
        replace(result, status=Status.OPTIMAL, value=value, lower=value, upper=value, policy=solution),
        rewards=dict(zip(game.agents, verdict.rewards, strict=True)),
        plies=verdict.plies,
        best_moves=solution.best_moves(game.position),
        **{solution.unit: solution.size},
    )


def _with_keys(result: Result, **keys: Any) -> Result:
    return replace(result, extras={**result.extras, **keys})


def _count_positions(game: Game, watch: Watch) -> int:
    from ..planners.regression.reachable import Reachable

    return sum(Reachable(Task(game, game.position), watch).counts)
