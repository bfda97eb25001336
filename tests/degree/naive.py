"""A degree solved by trying every legal term in every state. It shares only the dataclasses with planc."""

import math
from functools import cache
from itertools import combinations

from planc.degree import AllOf

SEASONS = {"semester": ["Fall", "Spring"], "quarter": ["Fall", "Winter", "Spring"]}


def subsets(keys):
    return [frozenset(part) for size in range(len(keys) + 1) for part in combinations(keys, size)]


def holds(requisite, have):
    if isinstance(requisite, str):
        return requisite in have
    return (all if isinstance(requisite, AllOf) else any)(holds(part, have) for part in requisite.parts)


def is_legal(degree, passed, taken, term):
    seasons = SEASONS[degree.system]
    season, by_now = seasons[(seasons.index(degree.start) + term) % len(seasons)], passed | taken
    courses = [course for course in degree.courses if course.key in taken]
    pairs = [{course.key, other} for course in degree.courses for other in course.strict_corequisites]
    return (
        not passed & taken
        and sum(course.credits for course in courses) <= degree.credits + 1e-9
        and all(season in (course.offered or seasons) for course in courses)
        and all(holds(c.prerequisites, passed) and holds(c.corequisites, by_now) for c in courses)
        and all(pair <= by_now for pair in pairs if pair & taken)
    )


def has_graduated(degree, passed):
    return all(course.key in passed for course in degree.courses if course.required) and all(
        sum(course.key in passed for course in degree.courses if group in course.groups) >= number
        for group, number in degree.choose.items()
    )


def at_start(degree):
    return frozenset(course.key for course in degree.courses if course.passed)


def replay(degree, terms, tries=None):
    """`tries` says at which attempt a course is passed: the first, if it does not say."""
    passed, left = at_start(degree), dict(tries or {})
    for term, keys in enumerate(terms):
        assert not has_graduated(degree, passed)
        assert len({*keys}) == len(keys) and is_legal(degree, passed, frozenset(keys), term), (term, keys)
        left.update({key: left.get(key, 1) - 1 for key in keys})
        passed |= {key for key in keys if not left[key]}
    assert has_graduated(degree, passed)


class Naive:
    def __init__(self, degree):
        self.degree, self.start, self.period = degree, at_start(degree), len(SEASONS[degree.system])
        self.by_key = {course.key: course for course in degree.courses}
        self.moves, self.values = cache(self._moves), cache(self._values)

    def _moves(self, passed, season):
        candidates = subsets([key for key in self.by_key if key not in passed])
        return [taken for taken in candidates if is_legal(self.degree, passed, taken, season)]

    def plans(self, length):
        """Of a student who passes everything."""
        plans = [((), self.start)]
        for term in range(length):
            season = term % self.period
            plans = [((*plan, m), had | m) for plan, had in plans for m in self.moves(had, season)]
        return [plan for plan, had in plans if has_graduated(self.degree, had)]

    def _layers(self):
        states = {self.start}
        for term in range(self.period * len(self.by_key) + 1):
            yield [had for had in states if has_graduated(self.degree, had)]
            states = {had | taken for had in states for taken in self.moves(had, term % self.period)}

    def fewest_terms(self):
        return next((term for term, graduates in enumerate(self._layers()) if graduates), None)

    def least_credits(self):
        *_, graduates = self._layers()
        courses = ([self.by_key[key] for key in had - self.start] for had in graduates)
        return min(sum(course.credits / course.pass_probability for course in some) for some in courses)

    def expected_terms(self):
        return self.values(self.start)[0]

    def _chance(self, taken, won):
        rates = {key: self.by_key[key].pass_probability for key in taken}
        return math.prod(rate if key in won else 1 - rate for key, rate in rates.items())

    def _values(self, passed):
        values = [0.0] * self.period
        if has_graduated(self.degree, passed):
            return values

        def onward(taken, after):
            wins = subsets(sorted(taken))[1:]
            return 1 + sum(self._chance(taken, won) * self.values(passed | won)[after] for won in wins)

        options = [
            [(onward(m, (season + 1) % self.period), self._chance(m, ())) for m in self.moves(passed, season)]
            for season in range(self.period)
        ]
        while True:
            old = list(values)
            for season in reversed(range(self.period)):
                later = values[(season + 1) % self.period]
                values[season] = min(cost + stay * later for cost, stay in options[season])
            if values[0] - old[0] < 1e-12 and values[-1] - old[-1] < 1e-12:
                return values
