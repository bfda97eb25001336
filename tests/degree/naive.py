"""A degree solved by trying every legal term in every state. It shares only the dataclasses with planc."""

import math
from functools import cache
from itertools import combinations, product

from planc.degree import AllOf

SEASONS = {"semester": ["Fall", "Spring"], "quarter": ["Fall", "Winter", "Spring"]}
STUCK = 1e9  # terms, for a student whom an exclusion has left no way to graduate


def subsets(keys):
    return [frozenset(part) for size in range(len(keys) + 1) for part in combinations(keys, size)]


def holds(requisite, have):
    if isinstance(requisite, str):
        return requisite in have
    return (all if isinstance(requisite, AllOf) else any)(holds(part, have) for part in requisite.parts)


def seasons_of(degree):
    return [season.name for season in degree.calendar] or SEASONS[degree.system]


def date_of(degree, term):
    """The season and the year, which turns after Fall."""
    seasons, season, year = seasons_of(degree), degree.start, degree.start_year or 0
    for _ in range(term):
        season, year = seasons[(seasons.index(season) + 1) % len(seasons)], year + (season == "Fall")
    return season, year


def is_legal(degree, passed, taken, term):
    (season, year), by_now, number = date_of(degree, term), passed | taken, degree.terms_done + term + 1
    names = {season, f"{season} of {('even', 'odd')[year % 2]} years"}
    own = [cap for name, cap in degree.calendar if name == season and cap is not None]
    cap = degree.term_credits.get(number, [*own, degree.credits][0])
    courses = [course for course in degree.courses if course.key in taken]
    had = sum(course.credits for course in degree.courses if course.key in passed)
    pairs = [{course.key, other} for course in degree.courses for other in course.strict_corequisites]
    rivals = [{course.key, other} for course in degree.courses for other in course.excludes]
    return (
        not passed & taken
        and sum(course.credits for course in courses) <= cap + 1e-9
        and all(not course.offered or names & {*course.offered} for course in courses)
        and all(number >= max(c.earliest_term or 0, c.pinned_term or 0) for c in courses)
        and all(had >= course.after_credits for course in courses)
        and all(holds(c.prerequisites, passed) and holds(c.corequisites, by_now) for c in courses)
        and all(pair <= by_now for pair in pairs if pair & taken)
        and not any(pair <= by_now for pair in rivals if pair & taken)
    )


def has_graduated(degree, passed, numbers=None):
    """With the number of each course's term, pins and deadlines count too."""
    return (
        all(course.key in passed for course in degree.courses if course.required or course.pinned_term)
        and all(
            sum(course.key in passed for course in degree.courses if group in course.groups) >= number
            for group, number in degree.choose.items()
        )
        and all(c.pinned_term in (None, (numbers or {}).get(c.key, c.pinned_term)) for c in degree.courses)
        and can_be_counted(degree, passed, numbers or {})
    )


def can_be_counted(degree, passed, numbers):
    """Tries every place for every course, in each table and in each requirement that shares."""
    places, credits = {}, {course.key: course.credits for course in degree.courses}

    def list_places(requirement, scope, due):
        scope, due = id(requirement) if requirement.shares else scope, min(due, requirement.by_term or due)
        for key in requirement.courses:
            if key in passed and numbers.get(key, 0) <= due:
                places.setdefault((scope, key), [None]).append(requirement)
        for part in requirement.parts:
            list_places(part, scope, due)

    def counted(requirement, given):
        own = {key for (_, key), place in given if place is requirement}
        parts = [keys for part in requirement.parts if (keys := counted(part, given)) is not None]
        every = own.union(*parts)
        have = sum(credits[key] for key in every) if requirement.in_credits else len(own) + len(parts)
        need = (
            len(requirement.courses) + len(requirement.parts)
            if requirement.need is None
            else requirement.need
        )
        return every if have >= need else None

    for top in degree.requirements:
        list_places(top, top.table, math.inf)
    for choice in product(*places.values()):
        given = [pair for pair in zip(places, choice, strict=True) if pair[1]]
        in_tables = [key for (scope, key), _ in given if isinstance(scope, str)]
        shared = sum(in_tables.count(key) > 1 for key in {*in_tables})
        is_within = degree.most_shared is None or shared <= degree.most_shared
        if is_within and all(counted(top, given) is not None for top in degree.requirements):
            return True
    return False


def numbered(degree, terms):
    return {key: degree.terms_done + term + 1 for term, keys in enumerate(terms) for key in keys}


def at_start(degree):
    return frozenset(course.key for course in degree.courses if course.passed)


def replay(degree, terms, tries=None, stops_at_once=True):
    """`tries` says at which attempt a course is passed. Without them, this is a plan."""
    passed, left = at_start(degree), dict(tries or {})
    for term, keys in enumerate(terms):
        assert not (
            stops_at_once and has_graduated(degree, passed, None if tries else numbered(degree, terms))
        )
        assert len({*keys}) == len(keys) and is_legal(degree, passed, frozenset(keys), term), (term, keys)
        left.update({key: left.get(key, 1) - 1 for key in keys})
        passed |= {key for key in keys if not left[key]}
    assert has_graduated(degree, passed, None if tries else numbered(degree, terms))


class Naive:
    def __init__(self, degree):
        self.degree, self.start = degree, at_start(degree)
        self.by_key = {course.key: course for course in degree.courses}
        special = [
            *degree.term_credits,
            *(max(c.earliest_term or 0, c.pinned_term or 0) for c in degree.courses),
        ]
        self.lead = max([0, *(number - degree.terms_done for number in special)])
        self.period = len(seasons_of(degree)) * (2 if degree.start_year else 1)
        self.moves, self.values = cache(self._moves), cache(self._values)
        self.has_graduated = cache(lambda passed: has_graduated(degree, passed))

    def phase(self, term):
        return term if term < self.lead + self.period else self.phase(term - self.period)

    def _moves(self, passed, season):
        candidates = subsets([key for key in self.by_key if key not in passed])
        return [taken for taken in candidates if is_legal(self.degree, passed, taken, season)]

    def plans(self, length):
        """Of a student who passes everything."""
        plans = [((), self.start)]
        for term in range(length):
            season = self.phase(term)
            plans = [((*plan, m), had | m) for plan, had in plans for m in self.moves(had, season)]
        return [plan for plan, had in plans if has_graduated(self.degree, had, numbered(self.degree, plan))]

    def _layers(self, last_due=0):
        """Each term's graduates. A state holds its courses' terms, as far as `last_due` tells them apart."""
        degree, states = self.degree, {(self.start, frozenset())}
        for term in range(self.lead + self.period * len(self.by_key) + 1):
            graduates = ((had, when) for had, when in states if self.has_graduated(had))
            yield (had for had, when in graduates if not when or has_graduated(degree, had, dict(when)))
            number = min(degree.terms_done + term + 1, last_due + 1)
            states = {
                (had | taken, when | {(key, number) for key in taken if last_due})
                for had, when in states
                for taken in self.moves(had, self.phase(term))
            }

    def fewest_terms(self):
        dues = [part.by_term for top in self.degree.requirements for part in top.walk()]
        last_due = max(
            filter(None, [*dues, *(course.pinned_term for course in self.degree.courses)]), default=0
        )
        return next(
            (term for term, some in enumerate(self._layers(last_due)) if next(some, None) is not None), None
        )

    def least_credits(self):
        *_, graduates = map(list, self._layers())
        courses = ([self.by_key[key] for key in had - self.start] for had in graduates)
        return min(sum(course.credits / course.pass_probability for course in some) for some in courses)

    def expected_terms(self):
        return self.values(self.start)[0]

    def _chance(self, taken, won):
        rates = {key: self.by_key[key].pass_probability for key in taken}
        return math.prod(rate if key in won else 1 - rate for key, rate in rates.items())

    def _values(self, passed):
        phases = range(self.lead + self.period)
        if self.has_graduated(passed):
            return [0.0 for _ in phases]
        if not any(taken for phase in phases for taken in self.moves(passed, phase)):
            return [STUCK for _ in phases]

        def onward(taken, after):
            wins = subsets(sorted(taken))[1:]
            return 1 + sum(self._chance(taken, won) * self.values(passed | won)[after] for won in wins)

        options = [
            [(onward(m, self.phase(phase + 1)), self._chance(m, ())) for m in self.moves(passed, phase)]
            for phase in phases
        ]
        values = [STUCK for _ in phases]  # from above, so that a dead end settles at once
        while True:
            old = list(values)
            for phase in reversed(phases):
                later = values[self.phase(phase + 1)]
                values[phase] = min(STUCK, *(cost + stay * later for cost, stay in options[phase]))
            if all(before - now < 1e-13 * now for before, now in zip(old, values, strict=True)):
                return values
