"""Closes a board's bounds from both sides, in rounds of growing work. Importing this loads numba."""

from itertools import count

from ..core.options import Options
from ..core.result import Status
from ..errors import LimitError
from ..planners.runtime.exhaustion import memory_as_limit
from ..planners.steiner.graph import Floats, Hypergraph
from ..planners.steiner.prices import stock_prices
from ..planners.steiner.prover import Prover
from .board import Board
from .bounds import Bounds, dearest_layout, hypergraph_bytes
from .hypergraph import cell_at, first_prices, hypergraph_of
from .local_search import LocalSearch
from .milp import flow_count
from .milp_search import close_bounds, only

_ROUNDS = 6  # without a time limit
_LEAST_ROUNDS = 4  # before the integer program takes over
_GROWTH = 1.5  # of the work, from round to round
_SEARCH_WORK = 3 * 10**7  # about a second
_ANNEALING_WORK = 4 * 10**6  # likewise
_ANNEALING_PER_FLOW = 10  # a small board needs less
_FLOWS_PER_ROUND = 8000  # the more rounds have failed, the larger a program is worth trying
_MAX_NODES = 1000  # of its branch and bound, without a time limit


class SteinerSearch:
    """The board must have a stock, and some gold or silver."""

    def __init__(self, board: Board, bounds: Bounds, options: Options) -> None:
        self._board, self._bounds, self._options, self._budget = board, bounds, options, options.budget
        self._dearest = dearest_layout(board)
        self._layouts = LocalSearch(board, options.seed)
        self._annealing = min(_ANNEALING_WORK, _ANNEALING_PER_FLOW * flow_count(board) + 10**4)

    def run(self) -> Status:
        """Returns the limit to blame if the bounds are still apart."""
        board, bounds, budget = self._board, self._bounds, self._budget
        bounds.offer(self._layouts.anneal(self._annealing, budget.capped(budget.remaining() / 2)))
        if self._is_over():
            return Status.TIMEOUT
        try:
            with memory_as_limit():
                if budget.free_memory() < hypergraph_bytes(board):
                    raise MemoryError
                prover = self._prover(hypergraph_of(board))
                if self._options.engine != "milp":
                    prover = self._rounds(prover)
        except LimitError as error:
            self._options.notify("there is too little memory to go on, so the bounds may be weak")
            return error.status
        return Status.TIMEOUT if self._is_over() else self._by_integer_program(prover)

    @property
    def _ceiling(self) -> float:
        """The most that a better layout can cost."""
        return min(self._bounds.upper - 1, self._dearest)

    def _is_over(self) -> bool:
        return self._bounds.closed or self._budget.expired()

    def _prover(self, graph: Hypergraph, prices: Floats | float = 0) -> Prover:
        prover = Prover(graph, first_prices(self._board, graph) + prices, self._ceiling, self._budget)
        self._bounds.prove(prover.bound)
        return prover

    def _rounds(self, prover: Prover) -> Prover:
        bounds, budget, is_priced = self._bounds, self._budget, False
        for number in count(1):
            self._options.progress("closing the gap", number - 1, None if budget.timed else _ROUNDS)
            growth = _GROWTH ** min(number - 1, _ROUNDS)
            is_spent = self._search(prover, int(_SEARCH_WORK * growth))
            if self._is_over() or (number == _ROUNDS and not (budget.timed and bounds.best)):
                break
            if not is_priced and self._runs_out():
                prover, is_priced = self._priced(prover), True
            elif is_spent and number >= _LEAST_ROUNDS and self._suits_milp(prover, number):
                break
            prover.tighten(self._ceiling)
            bounds.prove(prover.bound)
            if not self._is_over():
                bounds.offer(self._layouts.anneal(int(self._annealing * growth**0.5), budget))
        return prover

    def _search(self, prover: Prover, work: int) -> bool:
        """Returns whether more work would be of no use."""
        tree = prover.search(self._ceiling, work)
        self._bounds.prove(prover.bound)
        if tree:
            sides = {cell_at(self._board, site): kind for site, kind in tree.items()}
            self._bounds.offer(self._layouts.anneal(self._annealing // 4, self._budget, sides))
        return tree is not None or not prover.can_search

    def _runs_out(self) -> bool:
        best = self._bounds.best
        return best is None or any(best.used[tile] == count for tile, count in self._board.stock.items())

    def _priced(self, prover: Prover) -> Prover:
        budget = self._budget.capped(self._budget.remaining() / 2)
        prices = stock_prices(
            prover.graph,
            lambda prices: self._layouts.without_stock(prices[:-1], self._annealing // 6, budget),
            budget,
        )
        if not prices.any():
            return prover
        self._layouts.prices = prices[:-1]
        return self._prover(prover.graph, prices)

    def _region(self, prover: Prover) -> Board:
        sites = prover.sites_within(self._ceiling).tolist()
        return only(self._board, {cell_at(self._board, site) for site in sites})

    def _suits_milp(self, prover: Prover, rounds: int) -> bool:
        cells = len(prover.sites_within(self._ceiling))
        return 4 * cells * len(prover.graph.debts) <= _FLOWS_PER_ROUND * rounds

    def _by_integer_program(self, prover: Prover) -> Status:
        bounds, budget, limit = self._bounds, self._budget, Status.TIMEOUT
        to_the_end = budget.timed or self._options.engine == "milp" or bounds.best is None
        if bounds.best is None:
            self._options.notify("no layout is known yet, so the integer program looks for one")
        if to_the_end or self._suits_milp(prover, _ROUNDS):
            nodes = None if to_the_end else _MAX_NODES
            limit = close_bounds(self._board, self._region(prover), bounds, budget, nodes)
        if limit is Status.MEMOUT:
            self._options.notify("there is too little memory for the integer program")
        elif not bounds.closed and not budget.timed:
            self._options.notify(
                "stopped after a fixed amount of work; with --time-limit it goes on until then"
            )
        return limit
