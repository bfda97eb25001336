"""Chooses an engine, and turns what it proves into a Result."""

import math
import time
from dataclasses import replace
from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import EngineError
from ..pddl.planning import engine_name, find_plan
from .board import GOLD, SILVER, Board
from .bounds import Bounds, counting_bound, hypergraph_bytes
from .compiled import compile_board, plan_result
from .greedy import greedy_layout
from .milp import flow_count
from .milp_search import close_bounds
from .results import empty_result, layout_result
from .rules import Layout

# `auto` gives the planner only boards that it is sure to finish, since no clock may decide to stop it.
_PLANNER_CELLS, _PLANNER_TARGETS, _PLANNER_TILES, _PLANNER_DEPTH = 30, 6, 13, 30
_PLANNER_START_SECONDS = 1.0  # loading unified-planning takes about this long, and cannot be cut short
# Up to this size, the integer program is usually done before numba could compile the Steiner engine.
_SMALL_CELLS, _SMALL_FLOWS, _SMALL_NODES = 150, 6000, 50
_NUMBA_BYTES = 245 * 2**20  # to load it and compile the kernels
_NUMPY_BYTES = 20 * 2**20
_BYTES_PER_CELL = 700  # for a layout of a large board


def solve(board: Board, options: Options) -> Result:
    budget, engine = options.budget, options.engine
    bounds = Bounds(counting_bound(board), None if board.cells(GOLD) else Layout(board))
    if not board.stock or not board.cells(GOLD, SILVER):  # no layout can beat the empty one
        bounds.prove(math.inf)
    is_small = len(board.free_cells) <= _SMALL_CELLS and flow_count(board) <= _SMALL_FLOWS
    has_room = budget.free_memory() >= _NUMBA_BYTES + _BYTES_PER_CELL * len(board.symbols)
    if not bounds.closed and (is_small or options.must_run_planner or not has_room):
        bounds.offer(greedy_layout(board, budget.capped(budget.remaining() / 2), options.seed))
    if options.must_run_planner:
        return _by_planner(board, bounds, options)
    seconds = budget.remaining() / 2
    if engine == "auto" and _suits_planner(board, bounds) and seconds > _PLANNER_START_SECONDS:
        result = _by_planner(board, bounds, replace(options, budget=budget.capped(seconds)))
        if result.status is Status.OPTIMAL:
            return result

    started = time.monotonic()
    if has_room:
        name, limit = _close(board, bounds, options, is_small)
    else:
        name, limit = "milp", _close_without_numba(board, bounds, options, is_small)
    return _bounds_result(board, bounds, name, limit, search_seconds=time.monotonic() - started)


def _suits_planner(board: Board, bounds: Bounds) -> bool:
    """A* looks at no layout that is dearer than a known one."""
    is_tiny = len(board.free_cells) <= _PLANNER_CELLS and len(board.cells(GOLD, SILVER)) <= _PLANNER_TARGETS
    if not is_tiny or not bounds.best or len(bounds.best.placements) > _PLANNER_TILES:
        return False
    cheapest = min(board.stock_costs, default=1)
    return cheapest > 0 and bounds.upper <= _PLANNER_DEPTH * cheapest


def _close(board: Board, bounds: Bounds, options: Options, is_small: bool) -> tuple[str, Status]:
    """Returns the last engine's name, and the limit to blame if the bounds are still apart."""
    budget, engine, limit = options.budget, options.engine, Status.TIMEOUT
    if is_small and engine != "steiner":
        if not bounds.closed:
            limit = close_bounds(board, board, bounds, budget, _SMALL_NODES if engine == "auto" else None)
        if engine == "milp" or bounds.closed or budget.expired():
            return "milp", limit
    if not bounds.closed and not budget.expired():
        from .steiner_search import SteinerSearch

        limit = SteinerSearch(board, bounds, options).run()
    return "milp" if engine == "milp" else "steiner", limit


def _close_without_numba(board: Board, bounds: Bounds, options: Options, is_small: bool) -> Status:
    budget = options.budget
    if bounds.closed:
        return Status.TIMEOUT
    if not is_small or options.engine == "steiner":
        options.notify("there is too little memory for the Steiner engine, so slower methods stand in")
    if not is_small and budget.free_memory() >= _NUMPY_BYTES + hypergraph_bytes(board):
        from .hypergraph import plain_bound

        bounds.prove(plain_bound(board, budget))
    return Status.TIMEOUT if bounds.closed else close_bounds(board, board, bounds, budget)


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
    has_bound = run.lower_bound is not None or options.budget.expired()
    lower = int(bounds.lower) if has_bound else None
    return plan_result(board, run.plan, engine, lower, **effort)


def _bounds_result(board: Board, bounds: Bounds, engine: str, limit: Status, **effort: Any) -> Result:
    if bounds.best:
        return layout_result(bounds.best, engine, int(bounds.lower), **effort)
    if bounds.lower == math.inf:
        return empty_result(board, engine, Status.UNSOLVABLE, **effort)
    return empty_result(board, engine, limit, lower=int(bounds.lower), **effort)
