"""The hot loop of the tracked part of a split.

`rows` is flat. After one spare row, it has a row for each state: by free slots, and then by stock.
"""

from typing import NamedTuple

from ...planners.runtime.jit import inlined, kernel
from ...planners.runtime.lanes import LANES, lesser, load, mark_negative, store
from ..mdp.process import Flags, Floats, Integers
from .course_split import MAX_CREDIT


class Moves(NamedTuple):
    """An entry for each tracked course, and each state where it is live."""

    states: Integers
    passed: Integers  # the state that follows
    failed: Integers
    helpers: Integers  # its tracked prerequisites that are passed


class Terms(NamedTuple):
    # For each tracked course:
    fees: Floats  # in a state that a failure leaves, and in one that it does not
    steps: Floats
    starts: Integers  # of its offers
    # For each offer:
    chances: Floats
    works: Integers
    prices: Floats
    # Flat, by an amount and then by stock:
    short: Floats  # huge where the stock is less than the amount
    inside: Floats  # one where the stock has room for the amount, else zero


@inlined.using(fastmath=True)
def _start_semester(
    rows: Floats, slots: int, finish: Floats, may_finish: Flags, first: int, stop: int
) -> None:
    width = len(finish)
    for state in range(first, stop):
        row = (state + 1) * (slots + 1) * width
        for stock in range(0, width, LANES):
            value = load(rows, row + slots * width + stock) + 1
            store(rows, row + stock, lesser(value, load(finish, stock)) if may_finish[state] else value)


@inlined.using(fastmath=True)
def _spend_free_slots(
    rows: Floats, slots: int, width: int, inside: Floats, first: int, stop: int, jumps: Integers
) -> None:
    """A slot adds `jump` to the stock with chance 1 / jump, for the best jump."""
    for free in range(slots):
        for state in range(first, stop):
            fewer = ((state + 1) * (slots + 1) + free) * width
            full = rows[fewer + width - 1]
            for stock in range(0, width, LANES):
                best = stay = load(rows, fewer + stock)
                for jump in range(1, MAX_CREDIT + 1):
                    fits = load(inside, jump * width + stock)
                    ahead = fits * load(rows, fewer + stock + jump) + (1 - fits) * full
                    value = stay + (ahead - stay) * (1 / jump)
                    if len(jumps):
                        mark_negative(jumps, (state * slots + free) * width + stock, value - best, jump)
                    best = lesser(value, best)
                store(rows, fewer + width + stock, best)


@inlined.using(fastmath=True)
def _offer_course(
    rows: Floats, slots: int, width: int, moves: Moves, terms: Terms, task: Integers, choices: Integers
) -> None:
    """Lets states spend a slot on one course. Going backwards, each cell is read before it changes."""
    stage, length = task[0], (slots + 1) * width
    first, stop, step = terms.starts[stage], terms.starts[stage + 1], terms.steps[stage]
    fresh_fee, usual_fee = terms.fees[stage, 0], terms.fees[stage, 1]
    for move in range(task[2] - 1, task[1] - 1, -1):
        own, failed = (moves.states[move] + 1) * length, (moves.failed[move] + 1) * length
        passed, bonus = (moves.passed[move] + 1) * length, step * moves.helpers[move]
        fee, stock = usual_fee if failed == own else fresh_fee, 0
        for cell in range(slots * width - LANES, -1, -LANES):
            stock = (stock or width) - LANES
            best, stay = load(rows, own + width + cell), load(rows, failed + cell)
            endless = load(rows, passed + cell) + load(terms.short, (width - 1) * width + stock)
            for offer in range(first, stop):
                work = terms.works[offer]
                after = lesser(
                    load(rows, passed + cell - work) + load(terms.short, work * width + stock), endless
                )
                value = fee + stay + (terms.chances[offer] + bonus) * (after + terms.prices[offer] - stay)
                if len(choices):
                    mark_negative(
                        choices, move * slots * width + cell, value - best, min(255, offer - first + 1)
                    )
                best = lesser(value, best)
            store(rows, own + width + cell, best)


@kernel.using(fastmath=True, nogil=True)
def play_semester(
    rows: Floats,
    slots: int,
    moves: Moves,
    terms: Terms,
    finish: Floats,
    may_finish: Flags,
    tasks: Integers,
    jumps: Integers,
    choices: Integers,
) -> None:
    """Makes the horizon one semester longer. Unless empty, `jumps` and `choices` record the decisions.

    A task is a tracked course and a range of its moves, or -1 and a range of states to start on. Tasks on
    different blocks of states may run in different threads.
    """
    for index in range(len(tasks)):
        task = tasks[index]
        if task[0] < 0:
            _start_semester(rows, slots, finish, may_finish, task[1], task[2])
            _spend_free_slots(rows, slots, len(finish), terms.inside, task[1], task[2], jumps)
        else:
            _offer_course(rows, slots, len(finish), moves, terms, task, choices)
