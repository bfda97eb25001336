"""What the two kernels read and write. Importing this does not load numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
NEVER = 1e12  # terms


class Lists(NamedTuple):
    starts: Counts  # of each row, and then the end
    cells: Counts


class Nodes(NamedTuple):
    caps: Counts  # by phase
    lead: int  # the first phase that recurs
    first: Counts  # by state
    graduated: Flags  # by state
    legal: Flags  # by phase and node
    size: Counts  # by node
    rate: Floats  # of its last course
    passed: Counts  # the node that remains if that is passed
    failed: Counts
    terms: Floats  # the result, by node, phase and stock


class Pools(NamedTuple):
    most: Counts  # courses in each
    stride: Counts  # what one more course adds to the number of a stock
    has_spares: Flags
    rates_vary: bool
    locked: Counts  # by state and pool
    left: Counts  # scratch: the stock at hand
    back: Counts  # scratch: the slot of the stock with a course less, or -1


class Mixes(NamedTuple):
    pool: Counts  # the first that the mix draws on
    times: Counts  # how many of that pool it attempts
    shorter: Counts  # the mix with one less of them
    size: Counts
    low: Floats  # the pass rates that the last of them may have
    high: Floats
    price: Floats  # in terms
    offered: Flags  # by phase and mix
    usable: Counts  # scratch, by phase: the mixes that the stock allows
    usable_count: Counts
    is_usable: Flags  # scratch


class Sums(NamedTuple):
    """Scratch for one state. Its nodes count from its first."""

    gain: Floats  # by phase, node and mix
    stay: Floats
    recent: Floats  # the same, once V is known, in a ring of slots for the last stocks
    value: Floats  # by phase
    best_gain: Floats
    best_stay: Floats


class Knobs(NamedTuple):
    urgency: float = 1.0  # the weight of a delay, beside a term's credits
    spread: float = 0.25  # how slowly urgency falls as a chain gets shorter than the rest of the degree
    lead: float = 0.0  # terms by which a chain is taken to be longer than it is
    finish: float = 1.0  # the weight of getting likely failures out of the last terms
    bulk: float = 0.05  # the preference for large courses, which keeps small ones to fill terms with


class Graph(NamedTuple):
    unlocks: Lists  # by course: those that wait for it
    beside: Lists  # by course: its corequisites
    members: Lists  # by quota
    gains: Counts  # what each cell of `members` adds
    need: Counts
    waits_for: Counts  # how many courses
    required: Flags
    needed: Flags  # required, or on the way to another course
    order: Counts  # in which the search decides on the courses


class Courses(NamedTuple):
    size: Counts
    standing: Counts  # the size that must be passed before it
    caps: Counts  # by phase
    lead: int  # the first phase that recurs
    offered: Flags  # by phase and course
    release: Counts  # its first term
    opens: Flags  # the first term must hold it
    load: Floats  # the share of a term that passing it is expected to take
    worth: Floats
    risk: Floats
    chain: Floats  # by phase and course: the terms until all behind it is passed
    delayed_chain: Floats  # the same, if it is put off
    knobs: Knobs


class Student(NamedTuple):
    left: Counts  # attempts until each course is passed
    waiting: Counts  # for so many prerequisites
    wanted: Counts


class Record(NamedTuple):
    start: int  # the first term to play
    stop: int  # and the first not to
    terms: Counts  # by student: the term in which it has graduated or stopped
    passed_in: Counts  # by student and course, unless it has no rows
    attempts: Counts  # by term and course, of all students, as far as its rows go


class Knapsack(NamedTuple):
    """Scratch for one term. Its items are the courses that may be taken."""

    scale: float  # cells of `most` in a unit of size
    most: Floats  # by item and room: the best gain from there on, corequisites aside
    gain: Floats
    reached: Floats  # the gain of the items before
    item_of: Counts  # by course, or -1
    course: Counts
    demand: Counts  # how many taken items have it as a corequisite
    tried: Counts
    taken: Counts
    chosen: Counts  # the courses of the best term
