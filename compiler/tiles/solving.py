"""Chooses an engine, and turns what it proves into a Result."""

import math
import time
from dataclasses import replace
from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import EngineError, InputError
from ..pddl.planning import engine_name, find_plan
from .board import GOLD, SILVER, Board
from .bounds import Bounds, counting_bound
from .compiled import compile_board
from .greedy import greedy_layout
from .milp_search import close_bounds
from .results import empty_result, layout_result

# `auto` tries the planner on boards up to this size, and for this long.
_PLANNER_CELLS, _PLANNER_TARGETS, _PLANNER_SECONDS = 30, 6, 20.0
_PLANNER_START_SECONDS = 1.0  # loading unified-planning takes about this long, and cannot be cut short


def solve(board: Board, options: Options) -> Result:
    budget = options.budget
    bounds = Bounds(counting_bound(board))
    if not bounds.closed:
        bounds.offer(greedy_layout(board, budget.capped(budget.remaining() / 2), options.seed))
    if options.must_run_planner:
        return _by_planner(board, bounds, options)
    seconds = min(_PLANNER_SECONDS, budget.remaining() / 2)
    if options.engine == "auto" and _suits_planner(board) and seconds > _PLANNER_START_SECONDS:
        result = _by_planner(board, bounds, replace(options, budget=budget.capped(seconds)))
        if result.status in (Status.OPTIMAL, Status.UNSOLVABLE):
            return result
    started = time.monotonic()
    limit = Status.TIMEOUT if bounds.closed else close_bounds(board, bounds, budget)
    return _bounds_result(board, bounds, "milp", limit, search_seconds=time.monotonic() - started)


def _suits_planner(board: Board) -> bool:
    """Free tiles leave A* without guidance, so they go to the integer program too."""
    is_small = len(board.free_cells) <= _PLANNER_CELLS and len(board.cells(GOLD, SILVER)) <= _PLANNER_TARGETS
    return is_small and 0 not in board.stock_costs


def _by_planner(board: Board, bounds: Bounds, options: Options) -> Result:
    compiled = compile_board(board, options.encoding)
    run = find_plan(compiled.task, options)
    engine = engine_name(options)
    effort: dict[str, Any] = {"expanded": run.expanded, "search_seconds": run.search_seconds}
    bounds.lower = max(bounds.lower, math.inf if run.status is Status.UNSOLVABLE else run.lower_bound or 0)
    if bounds.lower > bounds.upper:
        raise EngineError(f"{board.name}: the planner ruled out a layout of cost {bounds.upper} that exists")
    if run.plan is None:
        return _bounds_result(board, bounds, "greedy" if bounds.best else engine, run.status, **effort)
    try:
        replay = compiled.replay(run.plan)
    except InputError as error:
        raise EngineError(f"{board.name}: the planner's plan is not valid: {error.message}") from None
    has_bound = run.lower_bound is not None or options.budget.expired()
    lower = int(bounds.lower) if has_bound else None
    return layout_result(replay.layout, engine, lower, plan=run.plan, pddl_cost=replay.pddl_cost, **effort)


def _bounds_result(board: Board, bounds: Bounds, engine: str, limit: Status, **effort: Any) -> Result:
    if bounds.best:
        return layout_result(bounds.best, engine, int(bounds.lower), **effort)
    if bounds.lower == math.inf:
        return empty_result(board, engine, Status.UNSOLVABLE, **effort)
    return empty_result(board, engine, limit, lower=int(bounds.lower), **effort)
