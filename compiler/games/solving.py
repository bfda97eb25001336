"""Which engine solves a game. The choice depends on the game and its position alone, never on the machine."""

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import InputError, expected_one_of
from ..planners.regression.verdict import Verdict
from . import regressing
from .model import Game
from .search.recognising import Layout, find_layout, layout_to_search
from .search.solution import SearchSolution
from .wording import verdict_text

ENGINES = (*regressing.ENGINES, "search")
_WITHIN_REACH = 2**31  # ways to fill the empty cells of connect-four; about a minute of goal regression


def solve_game(game: Game, options: Options, whole: bool = False) -> Result:
    """`whole` asks for a solution that holds every position, as saving it and printing its rules do."""
    if options.engine not in ("auto", *ENGINES):
        raise InputError(expected_one_of("an engine", options.engine, ("auto", *ENGINES)), game.name)
    if options.engine == "search":
        if whole:
            found = "found search, which solves one position at a time"
            raise InputError(f"expected the engine bdd or lists for --save and --rules, {found}", game.name)
        return SearchSolution(game, layout_to_search(game), options).answer(options)
    if options.engine == "auto" and not whole and (layout := _worth_searching(game)):
        return _search_first(game, layout, options)
    engine = regressing.ENGINES[0] if options.engine == "auto" else options.engine
    return regressing.regress(game, engine, options, whole)


def solution_to_play(game: Game, options: Options) -> SearchSolution | None:
    """One that needs no solve before the first move, if the engine is or would be the search."""
    if options.engine == "search":
        return SearchSolution(game, layout_to_search(game), options)
    layout = _worth_searching(game) if options.engine == "auto" else None
    return SearchSolution(game, layout, options) if layout else None


def _worth_searching(game: Game) -> Layout | None:
    layout = find_layout(game)
    return layout if layout and layout.fillings(game.position) > regressing.SMALL else None


def _search_first(game: Game, layout: Layout, options: Options) -> Result:
    """Where the whole solution is within reach, the search's answer only stands in for it at a limit."""
    engine, solution = regressing.ENGINES[0], SearchSolution(game, layout, options)
    within_reach = layout.fillings(game.position) <= _WITHIN_REACH
    searched = solution.answer(options, announce=not within_reach)
    if searched.status is Status.MEMOUT:  # a short win needs less memory than numba does
        regressed = regressing.regress(game, engine, options, whole=False)
        return regressed if regressed.status.answered else searched
    if not within_reach or searched.plan is None:
        return searched
    verdict = verdict_text(game, Verdict(tuple(searched.rewards.values()), searched.plies))
    options.notify(f"{verdict}; working out the whole solution, which --engine search skips")
    regressed = regressing.regress(game, engine, options, whole=True)
    return searched if regressed.plan is None else regressed
