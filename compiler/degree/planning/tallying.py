"""The requirements as rows of an integer program, and the best way to count a plan's courses."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from ...errors import LimitError
from ...planners.integer.milp import Milp
from ...planners.runtime.budget import Budget
from ...planners.status import Status
from ..counting import Choice, Count, Counting, Way

HaveBy = Callable[[str, float], list[int]]  # the variables whose sum is 1 if a course is taken by that term
_SHORT, _MET_ALREADY = 1e6, -100.0  # costs, beside 1 for a course that is counted
_CHECKS = 2000


class Tallying:
    """With `way_cost`, each way has a variable, and a requirement may fall short at a high price."""

    def __init__(
        self,
        program: Milp,
        counting: Counting,
        one: int,
        have: HaveBy,
        way_cost: Callable[[str, Way], float] | None = None,
    ) -> None:
        self.program, self.counting, self._have, self._way_cost = program, counting, have, way_cost
        tallies = counting.tallies
        self.met = [one if tally.is_certain else program.variable(0.01 * bool(way_cost)) for tally in tallies]
        self.ways: list[tuple[str, Way, list[int]]] = []
        for key, choices in counting.choices.items():
            for choice in choices if have(key, math.inf) else ():
                self._choose(key, choice)
        if shared := [(variables[0], 1) for _, way, variables in self.ways if way.is_shared]:
            program.constrain(shared, high=counting.most_shared)
        for tally, met in zip(tallies, self.met, strict=True):
            if tally.parent is not None and not tallies[tally.parent].is_certain:
                at_most(program, [met], [self.met[tally.parent]])
        for tally, row in zip(tallies, self.rows(self.met, self.ways), strict=True):
            if way_cost and tally.is_certain and tally.need:
                row[program.variable(max(_SHORT / tally.need, _SHORT / 100), high=tally.need)] = 1
            program.constrain([(variable, factor) for variable, factor in row.items() if factor], low=0)

    def _choose(self, key: str, choice: Choice) -> None:
        program, tallies, [first, *others] = self.program, self.counting.tallies, choice
        if not (others or self._way_cost) and first.is_safe and tallies[first.places[0]].is_certain:
            self.ways.append((key, first, self._have(key, first.due)))
            return
        variables = [program.variable(self._way_cost(key, way) if self._way_cost else 0) for way in choice]
        at_most(program, variables, self._have(key, math.inf))
        for way, variable in zip(choice, variables, strict=True):
            self.ways.append((key, way, [variable]))
            if way.due < math.inf:
                at_most(program, [variable], self._have(key, way.due))
            for number in way.places:
                if not tallies[number].is_certain:
                    at_most(program, [variable], [self.met[number]])

    def rows(self, met: Sequence[int], ways: Sequence[tuple[str, Way, list[int]]]) -> list[Counter[int]]:
        """By tally: what these ways and its parts give, less its need if it is met. None may be below 0."""
        tallies = self.counting.tallies
        rows = [Counter({variable: -tally.need}) for tally, variable in zip(tallies, met, strict=True)]
        for _, way, variables in ways:
            for number, gain in way.gains:
                rows[number].update(dict.fromkeys(variables, min(gain, tallies[number].need)))
        for number, variable in enumerate(met):
            if (parent := self.counting.raised_by(number)) is not None:
                rows[parent][variable] += 1
        return rows

    def count(self, values: Sequence[float]) -> Count:
        ways: dict[str, list[Way]] = {}
        for key, way, variables in self.ways:
            if any(values[variable] > 0.5 for variable in variables):
                ways.setdefault(key, []).append(way)
        return Count(ways, frozenset(n for n, variable in enumerate(self.met) if values[variable] > 0.5))


def best_count(counting: Counting, passed: frozenset[str], placed: Mapping[str, float]) -> Count:
    """Meets all that the plan can, with the passed courses where possible and with few others.

    A course in the term minus infinity meets any deadline.
    """
    terms = {**placed, **dict.fromkeys(passed, -math.inf)}
    counting = counting.among(terms)
    tallies = counting.tallies
    if counting.is_plain and counting.last_due is None and all(tally.is_certain for tally in tallies):
        ways = {key: [way for [way] in choices] for key, choices in counting.choices.items()}
        return Count(ways, frozenset(range(len(tallies))))

    def cost(key: str, way: Way) -> float:
        own = tallies[way.places[0]].requirement
        is_total = own.shares and own.in_credits and way.due == math.inf
        return (-1 if key in passed or is_total else 1) + 2 * way.is_shared

    program = Milp()
    one = constant(program)
    tallying = Tallying(program, counting, one, lambda key, due: [one] * (terms[key] <= due), cost)
    if passed:
        already = [program.variable(_MET_ALREADY) for _ in tallies]
        for row in tallying.rows(already, [way for way in tallying.ways if way[0] in passed]):
            program.constrain([(variable, factor) for variable, factor in row.items() if factor], low=0)
    solution = program.minimise(Budget(), checks=_CHECKS)
    if solution.status is not Status.OPTIMAL and (solution.cost is None or solution.cost > _SHORT / 200):
        solution = program.minimise(Budget())  # a shortfall must be proven
    if solution.values is None:
        raise LimitError("found no way to count the courses for the requirements", solution.status)
    return tallying.count(solution.values)


def constant(program: Milp) -> int:
    """A variable that is 1."""
    program.constrain([(one := program.variable(), 1)], low=1)
    return one


def at_most(program: Milp, lesser: Sequence[int], greater: Sequence[int]) -> None:
    """Between the sums of these variables."""
    row = Counter(lesser)
    row.subtract(greater)
    program.constrain([(variable, factor) for variable, factor in row.items() if factor], high=0)
