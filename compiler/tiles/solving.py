"""Chooses an engine, and turns its answer into a checked Result."""

from ..errors import EngineError, InputError
from ..options import Options
from ..planning import find_plan
from ..result import Result, Status
from .board import Board
from .compiled import compile_board
from .results import empty_result, layout_result


def solve(board: Board, options: Options) -> Result:
    return _by_planner(board, options)


def _by_planner(board: Board, options: Options) -> Result:
    compiled = compile_board(board, options.encoding)
    run = find_plan(compiled.task, options)
    engine = "fast-downward"
    if run.plan is None:
        return empty_result(
            board, engine, run.status, run.search_seconds, lower=run.lower_bound, expanded=run.expanded
        )
    try:
        replay = compiled.replay(run.plan)
    except InputError as error:
        raise EngineError(f"{board.name}: the planner's plan is not valid: {error.message}") from None
    lower = run.cost if run.status is Status.OPTIMAL else run.lower_bound
    return layout_result(
        replay.layout,
        engine,
        lower,
        run.search_seconds,
        plan=run.plan,
        pddl_cost=replay.pddl_cost,
        expanded=run.expanded,
    )
