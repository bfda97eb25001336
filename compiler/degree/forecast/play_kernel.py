"""The compiled loop that leads students through a degree. `policy.py` explains the rule."""

import math

from ...planners.runtime.jit import inlined, kernel
from .arrays import Counts, Courses, Graph, Knapsack, Record, Student

_MOST_STEPS = 400  # of the search for one term's courses, once it has some
_SPARE_HORIZON = 2.5  # terms from the end, within which spare electives are worth a try
_SPARE_WORTH = 1e-4
_OPENING_WORTH = 1000.0
_LAST_TERMS = 0.8  # what failures near the end add to credits / cap
_UNWANTED, _SPARE, _COUNTED_ON = range(3)
_BOTH_WAYS = 2  # an item was tried within the term and without


@kernel.using(nogil=True)
def play(
    graph: Graph, courses: Courses, student: Student, sack: Knapsack, tries: Counts, record: Record
) -> None:
    """A course with no tries is passed from the start."""
    left, period = student.left, len(courses.caps) - courses.lead
    for number in range(len(tries)):
        had, term = 0, record.start
        for course in range(len(left)):
            left[course], student.waiting[course] = tries[number, course], graph.waits_for[course]
        for course in range(len(left)):
            if not left[course]:
                had += _unlock(graph, courses, student, course)
        while term < record.stop and _want(graph, student):
            phase = term if term < courses.lead else courses.lead + (term - courses.lead) % period
            items = _offer(graph, courses, student, sack, term, phase, had)
            _bound(courses, sack, items)
            for place in range(_search(graph, courses, left, sack, items, courses.caps[phase])):
                course = sack.chosen[place]
                left[course] -= 1
                if term < len(record.attempts):
                    record.attempts[term, course] += 1
                if not left[course]:
                    had += _unlock(graph, courses, student, course)
                    if len(record.passed_in):
                        record.passed_in[number, course] = term
            term += 1
        record.terms[number] = term


@inlined
def _unlock(graph: Graph, courses: Courses, student: Student, course: int) -> int:
    """For a course that is passed. Returns its size."""
    for link in range(graph.unlocks.starts[course], graph.unlocks.starts[course + 1]):
        student.waiting[graph.unlocks.cells[link]] -= 1
    return int(courses.size[course])


@inlined
def _want(graph: Graph, student: Student) -> bool:
    """Marks the courses that are still wanted. False once the student has graduated."""
    left, wanted, goes_on = student.left, student.wanted, False
    for course in range(len(left)):
        wanted[course] = _COUNTED_ON if left[course] and graph.needed[course] else _UNWANTED
        goes_on |= (left[course] > 0) & graph.required[course]
    members = graph.members
    for quota, short in enumerate(graph.need):
        for link in range(members.starts[quota], members.starts[quota + 1]):
            short -= graph.gains[link] * (left[members.cells[link]] == 0)
        if short > 0:
            goes_on = True
            for link in range(members.starts[quota], members.starts[quota + 1]):
                course = members.cells[link]
                if left[course]:
                    wanted[course] = max(wanted[course], _COUNTED_ON if short > 0 else _SPARE)
                    short -= graph.gains[link]
    return goes_on


@inlined
def _offer(
    graph: Graph, courses: Courses, student: Student, sack: Knapsack, term: int, phase: int, had: int
) -> int:
    """Makes an item of each course that is open, with its gain. Returns how many there are."""
    knobs, wanted = courses.knobs, student.wanted
    by_load, horizon = _LAST_TERMS, 0.0
    for course in range(len(wanted)):
        if wanted[course] == _COUNTED_ON:
            by_load += courses.load[course]
            horizon = max(horizon, courses.chain[phase, course])
    horizon, items = max(horizon, by_load), 0
    steepness = 1 / (knobs.spread * math.sqrt(horizon))
    for course in graph.order:
        sack.item_of[course] = -1
        if wanted[course] < (_SPARE if horizon < _SPARE_HORIZON else _COUNTED_ON) or student.waiting[course]:
            continue
        if (
            courses.offered[phase, course]
            and courses.release[course] <= term
            and courses.standing[course] <= had
        ):
            now, delayed = courses.chain[phase, course], courses.delayed_chain[phase, course]
            critical = 1 / (1 + math.exp((horizon - knobs.lead - (now + delayed - 1) / 2) * steepness))
            gain = courses.worth[course] + knobs.urgency * (delayed - now) * critical
            gain += knobs.finish * courses.risk[course] / (horizon * horizon)
            gain += _OPENING_WORTH * (term == 0 and courses.opens[course])
            sack.gain[items] = gain if wanted[course] == _COUNTED_ON else gain * _SPARE_WORTH
            sack.course[items], sack.item_of[course], sack.demand[items] = course, items, 0
            items += 1
    return items


@inlined
def _bound(courses: Courses, sack: Knapsack, items: int) -> None:
    """The knapsack without corequisites bounds a search that heeds them."""
    most, width = sack.most, sack.most.shape[1]
    for cell in range(width):
        most[items, cell] = 0.0
    for item in range(items - 1, -1, -1):
        cells, gain = int(courses.size[sack.course[item]] * sack.scale + 1e-9), sack.gain[item]
        for cell in range(cells):
            most[item, cell] = most[item + 1, cell]
        for cell in range(cells, width):
            without, within = most[item + 1, cell], most[item + 1, cell - cells] + gain
            most[item, cell] = within if within > without else without


@inlined
def _search(graph: Graph, courses: Courses, left: Counts, sack: Knapsack, items: int, room: int) -> int:
    """Depth first, the more hopeful way first. Fills `sack.chosen`, and returns its length."""
    tried, taken, reached, most = sack.tried, sack.taken, sack.reached, sack.most
    best, item, steps, picked, ideal = 0.0, 0, 0, 0, most[0, int(room * sack.scale + 1e-6)]
    tried[0], taken[0], reached[0] = 0, 0, 0.0
    while item >= 0 and (steps < _MOST_STEPS or not picked):
        steps += 1
        if item == items:
            if reached[item] > best:
                best, picked = reached[item], 0
                for other in range(items):
                    sack.chosen[picked] = sack.course[other]
                    picked += taken[other]
                if best >= ideal * (1 - 1e-12):
                    break
            item -= 1
            continue
        size = courses.size[sack.course[item]]
        if taken[item]:
            room += size
            _toggle(graph, left, sack, item, -1)
        if tried[item] == _BOTH_WAYS:
            item -= 1
            continue
        without, within = -1.0 if sack.demand[item] else most[item + 1, int(room * sack.scale + 1e-6)], -1.0
        if size <= room and _may_join(graph, left, sack, item):
            within = sack.gain[item] + most[item + 1, int((room - size) * sack.scale + 1e-6)]
        take = (within >= without) == (tried[item] == 0)
        tried[item] += 1
        hope = within if take else without
        if hope >= 0 and reached[item] + hope > best * (1 + 1e-12):
            if take:
                room -= size
                _toggle(graph, left, sack, item, 1)
            reached[item + 1] = reached[item] + sack.gain[item] * taken[item]
            item += 1
            tried[item], taken[item] = 0, 0
    return picked


@inlined
def _may_join(graph: Graph, left: Counts, sack: Knapsack, item: int) -> bool:
    """Whether each of its corequisites is passed, taken, or still to be decided on."""
    fits, own = True, sack.course[item]
    for course in graph.beside.cells[graph.beside.starts[own] : graph.beside.starts[own + 1]]:
        other = sack.item_of[course]
        fits &= not left[course] or other > item or (other >= 0 and sack.taken[other] == 1)
    return fits


@inlined
def _toggle(graph: Graph, left: Counts, sack: Knapsack, item: int, change: int) -> None:
    """Puts an item in, with a change of 1, or takes it out, with -1."""
    own = sack.course[item]
    sack.taken[item] += change
    for course in graph.beside.cells[graph.beside.starts[own] : graph.beside.starts[own + 1]]:
        if left[course]:
            sack.demand[sack.item_of[course]] += change
