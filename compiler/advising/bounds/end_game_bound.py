"""A lower bound on the cost that counts all work, and the slots that the last courses must waste.

Each set of required courses that could come last has an end game. A best-first search tightens the weakest,
or replaces it by its supersets. docs/methods/advising-proofs.md has the argument. Money is in penalties here.
"""

import heapq
import math
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ...core.options import Progress
from ...planners.runtime.effort import Effort
from ..mdp.process import Flags, Floats, Process
from .charge_programs import ChargesProgram, LedgerProgram
from .charges import Attempts, Charges, Ledger
from .course_split import Split
from .end_game import EndGame
from .giving_up import overrun, scaled
from .linear_program import can_be_priced
from .open_courses import OpenCourses, leading_to

_UNHURRIED_SECONDS = 60  # of work, where nothing else limits it
_TIGHT_HORIZON = 0.03  # if it takes this share off the bound, the time is better left to the splits
_MOST_CELLS = 100_000  # states times slots, of one end game
_PRICED_STATES = 100  # with fewer, tracking more courses is the cheaper step
_NEW_COURSES = 3  # tracked in one step
_SELDOM = 0.01
_PRICING_STEPS = 4
_RADIUS = 0.05  # of the trust region
_CONVERGED = 0.003
_STALLED = 0.002  # a gain from tracking more courses and pricing them


@dataclass(frozen=True)
class _Ending:
    """What is known of the degrees whose last required courses are the `tracked` ones."""

    bound: float
    tracked: Flags
    ledger: Ledger
    trade: Floats
    states: int
    priced_bound: float = -math.inf  # after the last pricing
    is_priced: bool = False
    is_stalled: bool = False

    def __lt__(self, other: "_Ending") -> bool:
        return self.bound < other.bound


def is_crowded(process: Process, planned: Flags) -> bool:
    """Whether the total work takes longer than any chain. If not, or with one slot, splits do better."""
    attempts = process.planned_attempts(planned, process.horizon) * planned
    return process.slots > 1 and bool(attempts.sum() / process.slots >= process.chains(attempts)[0].max())


def end_game_cost(process: Process, planned: Flags, effort: Effort, progress: Progress) -> float:
    """`planned` only guides the work: any courses are sound."""
    if not can_be_priced(process, effort):
        return 0.0
    effort = effort if math.isfinite(effort.remaining()) else effort.capped(_UNHURRIED_SECONDS)
    attempts = Attempts(Split(process, planned, np.zeros_like(planned)))
    if (solved := ChargesProgram(attempts).solve(effort)) is None:
        return 0.0
    charges = scaled(*solved)
    ledger = charges.ledger(solved[1], np.inf, 0.0)
    bound = charges.least_cost(ledger)
    if overrun(charges, bound) <= _TIGHT_HORIZON * bound:
        bound = _Search(charges, ledger, effort).run(progress)
    return (bound - overrun(charges, bound)) * process.penalty


class _Search:
    """On the way to graduation, every student's set of unpassed required courses meets the frontier."""

    def __init__(self, charges: Charges, ledger: Ledger, effort: Effort) -> None:
        self._charges, self._effort, self._program = charges, effort, LedgerProgram(charges)
        self._process, self._planned = charges.attempts.split.process, charges.attempts.split.planned
        nothing = np.zeros_like(self._planned)
        self._frontier = [_Ending(charges.least_cost(ledger), nothing, ledger, 0.0 * nothing, 1)]
        self._seen: set[bytes] = set()

    def run(self, progress: Progress) -> float:
        bound = self._frontier[0].bound
        while not self._effort.expired():
            progress("solving end games", len(self._seen), None)
            weakest = heapq.heappop(self._frontier)
            tighter = self._tightened(weakest)
            if (successors := [tighter] if tighter else self._extended(weakest)) is None:
                break
            for ending in successors:
                heapq.heappush(self._frontier, ending)
            bound = max(bound, self._frontier[0].bound)
        return bound

    def _tightened(self, ending: _Ending) -> _Ending | None:
        """None if no step is left that promises much."""
        traded = np.argsort(-ending.trade, kind="stable")[:_NEW_COURSES]
        traded = traded[ending.trade[traded] > _SELDOM]
        if ending.is_stalled or not len(traded):
            return None
        if not ending.is_priced and ending.states >= _PRICED_STATES:
            return self._priced(ending)
        tracked = ending.tracked.copy()
        tracked[traded] = True
        if (larger := self._solved(tracked, ending.ledger)) is None:
            return None
        return replace(larger, bound=max(larger.bound, ending.bound), priced_bound=ending.priced_bound)

    def _extended(self, ending: _Ending) -> list[_Ending] | None:
        """The new sets with one more required course. None if there is no such course, or no time or room."""
        required, endings = self._process.required, []
        others = np.flatnonzero(required & ~ending.tracked)
        for course in others:
            last = ending.tracked & required
            last[course] = True
            if last.tobytes() in self._seen:
                continue
            self._seen.add(last.tobytes())
            tracked = leading_to(self._process, last) & (self._planned | last)
            larger = self._solved(tracked, ending.ledger) or self._solved(last, ending.ledger)
            if larger is None or self._effort.expired():
                return None
            endings.append(larger)
        return endings if len(others) else None

    def _solved(self, tracked: Flags, ledger: Ledger) -> _Ending | None:
        """None if there are too many states."""
        states = OpenCourses.within(_MOST_CELLS / self._process.slots, self._process, tracked)
        if states is None:
            return None
        solution = EndGame(self._charges, states, self._effort).solve(ledger, self._effort)
        bound = self._charges.least_cost(ledger) + solution.regret
        return _Ending(bound, tracked, ledger, solution.trade, states.count)

    def _priced(self, ending: _Ending) -> _Ending:
        """Tunes the ledger by cutting planes."""
        charges, program, effort = self._charges, self._program, self._effort
        states = cast(OpenCourses, OpenCourses.within(math.inf, self._process, ending.tracked))
        game, trade, radius = EndGame(charges, states, effort), 0 * ending.trade, _RADIUS
        best, centre, ledger = -math.inf, ending.ledger, ending.ledger
        program.drop_cuts()
        for steps_left in reversed(range(_PRICING_STEPS + 1)):
            solution = game.solve(ledger, effort)
            bound, trade = charges.least_cost(ledger) + solution.regret, trade + solution.trade
            radius *= 1.2 if bound > best else 0.6
            if bound > best:
                best, centre = bound, ledger
            program.add_cut(ledger, solution.regret, solution.slopes)
            proposal = program.best_near(centre, radius, effort) if steps_left else None
            if proposal is None or program.promise < best + _CONVERGED:
                break
            ledger = proposal
        best = max(best, ending.bound)
        is_stalled = best < ending.priced_bound + _STALLED
        return _Ending(best, ending.tracked, centre, trade, ending.states, best, True, is_stalled)
