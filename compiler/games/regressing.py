"""From a game to a Result by goal regression, or by consulting a saved solution."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.options import Options
from ..core.result import Result
from ..errors import InputError, LimitError
from ..planners.regression.automaton import Move, Position
from ..planners.regression.solution import Solution, WholeSolution, cannot_arise
from ..planners.regression.task import Task
from ..planners.regression.verdict import Verdict
from ..planners.regression.watch import Watch
from ..planners.runtime.exhaustion import out_of_memory
from .model import Game
from .on_demand import OnDemandSolution
from .policy import WholePolicy
from .results import unanswered, with_keys, with_rewards
from .wording import verdict_text

if TYPE_CHECKING:
    from ..planners.regression.horizon import ForcedEnd

ENGINES = ("bdd", "lists")  # the default first

# Sizes of games, as `Task.assignments`.
SMALL = 2**25  # the whole solution takes seconds at most
_LARGE = 2**35  # above this, it is seldom within reach
# Work, in nodes: on looking for a forced end, and on the whole solution once such an end is known.
_MEDIUM_WORK, _LARGE_WORK = (2**18, 2**26), (2**23, 2**17)

OnFound = Callable[["ForcedEnd"], None]


def engine_named(name: str) -> type[WholeSolution]:
    if name == "lists":
        from ..planners.regression.lists import ListSolution

        return ListSolution
    from ..planners.regression.diagrams import DiagramSolution

    return DiagramSolution


def regress(game: Game, engine: str, options: Options, whole: bool) -> Result:
    """Unless the `whole` solution is asked for, it is given up if it is dear and a forced end is known."""

    def find_solution(watch: Watch, on_found: OnFound) -> WholeSolution | None:
        task = Task(game, game.position)
        if whole or task.assignments <= SMALL:
            return engine_named(engine).solve(task, watch)
        return _solve_looking_out(task, engine, watch, on_found)

    return answer(game, engine, options, find_solution)


def whole(solution: Solution) -> WholeSolution:
    """If it does not hold every position yet, this takes as long as it takes."""
    if isinstance(solution, WholePolicy):
        return solution.solution
    if isinstance(solution, WholeSolution):
        return solution
    assert isinstance(solution, OnDemandSolution)
    result = regress(solution.game, ENGINES[0], Options(), whole=True)
    if not isinstance(result.policy, WholePolicy):
        raise out_of_memory(f"{result.instance}: the whole solution does not fit in memory")
    return result.policy.solution


def answer(
    game: Game, engine: str, options: Options, find_solution: Callable[[Watch, OnFound], WholeSolution | None]
) -> Result:
    """What the solution says of the game's position, or what is known when a limit is hit."""
    watch, position = Watch(options.budget, options.progress), game.position
    known = unanswered(game, engine)

    def on_found(end: "ForcedEnd") -> None:
        nonlocal known
        watch.check()
        short = with_rewards(known, game, end.verdict.rewards, ShortSolution(game, options, end))
        short = with_keys(short, plies=end.verdict.plies, best_moves=end.best_moves)
        known = replace(short, plan=tuple(map(str, end.line)))
        options.notify(f"{verdict_text(game, end.verdict)}; trying for the whole solution")

    def work() -> None:
        nonlocal known
        if (solution := find_solution(watch, on_found)) is None:
            return
        rewards, plies = solution.verdict(position)
        keys = {"plies": plies, "best_moves": solution.best_moves(position), solution.unit: solution.size}
        known = with_keys(with_rewards(known, game, rewards, WholePolicy(game, solution)), **keys)
        positions = solution.positions if position == solution.task.root else _count_positions(game, watch)
        known = with_keys(known, positions=positions)
        watch.report("playing one perfect game")
        if (line := solution.best_line(position)) is not None:
            known = replace(known, plan=tuple(map(str, line)))

    try:
        watch.run(work)
    except LimitError as stop:
        options.notify(f"stopped while {watch.stage}, with {watch.positions_found:,} positions found")
        if not (partial := known).status.answered:
            positions = watch.positions_found if watch.found_all else None
            return with_keys(replace(partial, status=stop.status), positions=positions)
    except InputError as error:
        raise InputError(error.message, error.source or game.name) from None
    return known


class ShortSolution(OnDemandSolution):
    """Knows a forced end. Any other position is regressed afresh, again only as deep as it needs."""

    def __init__(self, game: Game, options: Options, end: "ForcedEnd") -> None:
        super().__init__(game, options)
        self._ends = {game.position: end}
        self._wholes: list[WholeSolution] = []

    def __reduce__(self) -> tuple[object, ...]:
        return ShortSolution, (self.game, self._portable_options, self._ends[self.game.position])

    def covers(self, position: Position) -> bool:
        return Task(self.game, self.game.position).point(position) is not None

    def best_moves(self, position: Position) -> list[Move]:
        known = self._solved(position)
        return known.best_moves(position) if isinstance(known, Solution) else list(known.best_moves)

    def best_line(self, position: Position) -> list[Move] | None:
        known = self._solved(position)
        return known.best_line(position) if isinstance(known, Solution) else list(known.line)

    def _find(self, position: Position) -> Verdict:
        known = self._solved(position)
        return known.verdict(position) if isinstance(known, Solution) else known.verdict

    def _solved(self, position: Position) -> "ForcedEnd | WholeSolution":
        with self._asking():
            if position in self._ends:
                return self._ends[position]
            if covering := next((each for each in self._wholes if each.covers(position)), None):
                return covering
            if not self.covers(position):
                raise cannot_arise()
            watch, ends = Watch(self._options.budget, self._options.progress), list["ForcedEnd"]()
            task = Task(self.game, position)
            if solution := watch.run(lambda: _solve_looking_out(task, ENGINES[0], watch, ends.append, 0)):
                self._wholes.append(solution)
                return solution
            return self._ends.setdefault(position, ends[0])


def _solve_looking_out(
    task: Task, engine: str, watch: Watch, on_found: OnFound, patience: int | None = None
) -> WholeSolution | None:
    """None if it was given up, after a call of `on_found`."""
    from ..planners.regression.diagram_space import TooMuchWork
    from ..planners.regression.horizon import Lookout

    effort, usual_patience = _LARGE_WORK if task.assignments > _LARGE else _MEDIUM_WORK
    lookout = Lookout(effort, usual_patience if patience is None else patience, on_found)
    try:
        return engine_named(engine).solve(task, watch, lookout)
    except TooMuchWork:
        return None


def _count_positions(game: Game, watch: Watch) -> int:
    from ..planners.regression.reachable import Reachable

    return sum(Reachable(Task(game, game.position), watch).counts)
