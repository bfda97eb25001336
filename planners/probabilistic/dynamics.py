"""Kernels that say which actions apply in a state, and where they lead."""

from ..runtime.jit import helper, inlined, kernel
from .rules import DONE, START, Numbers, Outcomes, Records, Rules, Scratch, Truths
from .table import ABSENT, Words, clear, copy, insert

TOO_MANY = -1


@inlined
def _all_hold(literals: Numbers, condition: Records, holds: Truths) -> bool:
    for place in range(condition.first, condition.end):  # noqa: SIM110 (numba compiles no generator)
        if not holds[literals[place]]:
            return False
    return True


@kernel
def unpack(rules: Rules, state: Words, holds: Truths) -> bool:
    """Fills in the truth of every literal, and returns that of the goal."""
    for fact in range(rules.facts):
        true = (state[fact >> 6] >> (fact & 63)) & 1 == 1
        holds[2 * fact], holds[2 * fact + 1] = true, not true
    always = 2 * rules.facts
    for literal in range(always, len(holds)):
        holds[literal] = literal == always
    for clause in rules.clauses:
        holds[clause.head] |= _all_hold(rules.literals, clause, holds)
    rules.work[DONE] += 10 + rules.facts // 2 + len(rules.clauses)
    return holds[always + 1]  # type: ignore[no-any-return]


@kernel
def list_applicable(rules: Rules, holds: Truths, applicable: Numbers) -> int:
    count = tried = 0
    for literal in range(len(holds)):
        if holds[literal]:
            for place in range(rules.watcher_starts[literal], rules.watcher_starts[literal + 1]):
                applicable[count] = action = rules.watchers[place]
                count += _all_hold(rules.literals, rules.actions[action], holds)
                tried += 1
    rules.work[DONE] += len(holds) // 2 + 2 * tried
    return count


@helper
def _gather(rules: Rules, holds: Truths, first: int, end: int, marks: Words) -> float:
    """Marks what these changes add, and in the second half which true facts they delete. Returns the cost."""
    width, cost = len(marks) // 2, 0.0
    for word in range(len(marks)):
        marks[word] = 0
    for number in range(first, end):
        change = rules.changes[number]
        if _all_hold(rules.literals, change, holds):
            cost += change.cost
            for place in range(change.end, change.last):
                literal = rules.literals[place]
                if not (literal & 1 and holds[literal]):
                    marks[(literal & 1) * width + (literal >> 7)] |= 1 << ((literal >> 1) & 63)
    return cost


@helper
def _include(outcomes: Outcomes, row: Words, chance: float, cost: float) -> bool:
    known = outcomes.table.size[0]
    number = insert(outcomes.table, row)
    if number == known:
        outcomes.chances[number] = outcomes.costs[number] = 0.0
    if number != ABSENT:
        outcomes.chances[number] += chance
        outcomes.costs[number] += cost
    return number != ABSENT


@kernel
def list_outcomes(rules: Rules, scratch: Scratch, state: Words, action: int) -> int:
    """Fills `scratch.successors`, given `scratch.holds`. Returns their number, or TOO_MANY.

    Equal results are merged after each draw, so draws that change nothing here cost next to nothing.
    """
    own, width, before, after = rules.actions[action], len(state), scratch.before, scratch.after
    possible, marks, joined = scratch.words[0], scratch.words[1], scratch.words[2]
    _gather(rules, scratch.holds, own.first_change, own.end_change, possible)
    _gather(rules, scratch.holds, 0, 0, joined)
    clear(before.table)
    _include(before, joined, 1.0, 0.0)
    for draw in rules.draws[own.first_draw : own.end_draw]:
        clear(after.table)
        for branch in rules.branches[draw.first_branch : draw.end_branch]:
            cost = _gather(rules, scratch.holds, branch.first_change, branch.end_change, marks)
            for word in range(width):  # adding a true fact matters only where it may be deleted too
                marks[word] &= ~state[word] | possible[width + word]
            for earlier in range(before.table.size[0]):
                for word in range(2 * width):
                    joined[word] = before.table.rows[earlier, word] | marks[word]
                chance = before.chances[earlier] * branch.chance
                if not _include(after, joined, chance, before.costs[earlier] * branch.chance + chance * cost):
                    return TOO_MANY
            rules.work[DONE] += (before.table.size[0] + 1) * (8 + 2 * width)
        before, after = after, before
    return _apply(before, state, rules.has_horizon and action != START, joined[:width], scratch.successors)


@helper
def _apply(changes: Outcomes, state: Words, takes_step: bool, successor: Words, successors: Outcomes) -> int:
    clear(successors.table)
    for number in range(changes.table.size[0]):
        marks = changes.table.rows[number]
        copy(state, successor)
        for word in range(len(state)):
            successor[word] = successor[word] & ~marks[len(state) + word] | marks[word]
        successor[-1] -= takes_step
        _include(successors, successor, changes.chances[number], changes.costs[number])
    return successors.table.size[0]  # type: ignore[no-any-return]
