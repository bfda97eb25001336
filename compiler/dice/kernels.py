"""The inner loops: one round for sixteen states at a time, and what each entry is worth to a state."""

from typing import Any, NamedTuple

import numpy as np

from ..planners.runtime import lanes
from ..planners.runtime.jit import helper, inlined, kernel
from ..planners.runtime.lanes import Lanes, add_product, greater, larger, lesser
from .scoring import Floats, Ints
from .sections import Moves

LANES = 16


class Steps(NamedTuple):
    """A lattice with its probabilities. Keeps of 0 to 4 dice are numbered in one row, by size."""

    value_chances: Floats
    shade_chances: Floats
    first_keep: Ints  # of each size, and the number of keeps
    larger_keeps: Ints  # [keep of 0 to 3 dice, shade, value]
    smaller_keeps: Ints  # [keep, 4]: without one die, repeated to fill the row
    keep_starts: Ints  # [hand of 4]: its first keep
    larger_hands: Ints  # [hand of 4, value]
    roll_starts: Ints  # [hand of 5]: its first roll
    roll_keeps: Ints  # [roll, 5]: without one die
    roll_chances: Floats
    link_starts: Ints  # [hand of 5]: its first link
    links: Ints  # [link]: a keep of 4, a value, and for each shade the roll that they make, within its hand


class Endings(NamedTuple):
    """The entries that a roll allows. An ending is a list of them, with their points.

    The first 252 endings are those of the hands, for categories that see only values. Each roll has a second
    ending, for categories that see colours, which it shares with many other rolls.
    """

    starts: Ints  # [ending]: its first choice
    entries: Ints  # [choice]
    points: Floats  # [choice]
    of_roll: Ints
    of_larger: Ints  # [keep of 4, shade, value]
    least_points: float


class Scratch(NamedTuple):
    """Rows of sixteen lanes."""

    entries: Floats
    endings: Floats
    last_keeps: Floats  # before the last roll
    first_keeps: Floats  # before the second roll
    rolls: Floats  # of one hand


@inlined
def load(rows: Floats, row: Any) -> Lanes:
    return lanes.load(rows, np.intp(row) * LANES, LANES)


@inlined
def store(rows: Floats, row: Any, new: Lanes) -> None:
    lanes.store(rows, np.intp(row) * LANES, new)


@kernel.using(nogil=True)
def _play_rounds(
    steps: Steps, endings: Endings, scratch: Scratch, worth: Floats, values: Floats, keeps: Floats
) -> None:
    """From `worth[batch, entry, lane]`, the value after each entry (NaN if closed), to `values[batch, lane]`.

    Unless it is empty, `keeps[batch, rolls left - 1, keep, lane]` receives the value of each keep.
    """
    ends, last, first, of_roll = scratch.endings, scratch.last_keeps, scratch.first_keeps, endings.of_roll
    count = np.intp(steps.first_keep[5])
    for batch in range(len(worth)):
        base = _value_endings(endings, worth[batch], scratch.entries, ends)
        for stage in range(2):
            if stage == 0:
                _expect_last_roll(steps, endings.of_larger, ends, last)
            else:
                _expect_second_roll(steps, of_roll, ends, last, scratch.rolls, first)
            kept = first if stage else last
            _expect_smaller_keeps(steps, kept)
            if len(keeps):
                for keep in range(count):
                    store(keeps, (2 * batch + stage) * count + keep, base + load(kept, keep))
            _best_of_subsets(steps, kept)
        store(values, batch, base + _expect_first_roll(steps, of_roll, ends, first))


@helper
def _value_endings(endings: Endings, worth: Floats, entries: Floats, ends: Floats) -> Lanes:
    """Returns a base that was taken off all endings. What is left is small, so precise, and not negative."""
    base = lanes.spread(np.inf, LANES)
    for entry in range(len(worth)):
        base = lesser(load(worth, entry), base)
    base = base + endings.least_points
    for entry in range(len(worth)):
        store(entries, entry, load(worth, entry) - base)
    starts, chosen, points = endings.starts, endings.entries, endings.points
    for ending in range(len(starts) - 1):
        best = lanes.spread(0, LANES)
        for choice in range(starts[ending], starts[ending + 1]):
            best = greater(load(entries, chosen[choice]) + points[choice], best)
        store(ends, ending, best)
    return base


@helper
def _expect_last_roll(steps: Steps, of_larger: Ints, ends: Floats, kept: Floats) -> None:
    """The value of keeping four dice for the last roll. The rolls' own values are never stored."""
    p, shade_chances, starts = steps.value_chances, steps.shade_chances, steps.keep_starts
    p0, p1, p2, p3, p4, p5 = p[0], p[1], p[2], p[3], p[4], p[5]
    hands, row = steps.larger_hands, np.uint64(0)
    for hand in range(len(hands)):
        h0, h1, h2 = load(ends, hands[hand, 0]), load(ends, hands[hand, 1]), load(ends, hands[hand, 2])
        h3, h4, h5 = load(ends, hands[hand, 3]), load(ends, hands[hand, 4]), load(ends, hands[hand, 5])
        for keep in range(starts[hand], starts[hand + 1]):
            total = lanes.spread(0, LANES)
            for shade in range(len(shade_chances)):
                low = p0 * larger(h0, load(ends, of_larger[row, 0]))
                high = p3 * larger(h3, load(ends, of_larger[row, 3]))
                low = add_product(low, p1, larger(h1, load(ends, of_larger[row, 1])))
                high = add_product(high, p4, larger(h4, load(ends, of_larger[row, 4])))
                low = add_product(low, p2, larger(h2, load(ends, of_larger[row, 2])))
                high = add_product(high, p5, larger(h5, load(ends, of_larger[row, 5])))
                total = add_product(total, shade_chances[shade], low + high)
                row += np.uint64(1)
            store(kept, keep, total)


@helper
def _expect_smaller_keeps(steps: Steps, kept: Floats) -> None:
    """Expectations flow down from the keeps of four dice, one die at a time."""
    p, shade_chances, above = steps.value_chances, steps.shade_chances, steps.larger_keeps
    for keep in range(len(above) - 1, -1, -1):
        total = lanes.spread(0, LANES)
        for shade in range(len(shade_chances)):
            of_shade = lanes.spread(0, LANES)
            for value in range(6):
                of_shade = add_product(of_shade, p[value], load(kept, above[keep, shade, value]))
            total = add_product(total, shade_chances[shade], of_shade)
        store(kept, keep, total)


@helper
def _best_of_subsets(steps: Steps, kept: Floats) -> None:
    """Maxima flow back up: each keep takes the value of its best subset."""
    below = steps.smaller_keeps
    for keep in range(len(below)):
        best = load(kept, keep)
        for die in range(4):
            best = larger(best, load(kept, below[keep, die]))
        store(kept, keep, best)


@helper
def _expect_second_roll(
    steps: Steps, of_roll: Ints, ends: Floats, later: Floats, rolls: Floats, kept: Floats
) -> None:
    """The value of keeping four dice for the second roll: hand by hand, to stay in the fastest cache."""
    p, q, roll_keeps, links = steps.value_chances, steps.shade_chances, steps.roll_keeps, steps.links
    shades, roll_starts, link_starts = len(q), steps.roll_starts, steps.link_starts
    q0, q1, q2 = q[0], q[1 % shades], q[2 % shades]
    q3, q4 = q[3 % shades], q[4 % shades]
    for keep in range(steps.first_keep[4], steps.first_keep[5]):
        store(kept, keep, lanes.spread(0, LANES))
    for hand in range(len(roll_starts) - 1):
        of_hand, first = load(ends, hand), roll_starts[hand]
        for roll in range(first, roll_starts[hand + 1]):
            best = larger(of_hand, load(ends, of_roll[roll]))
            for die in range(5):
                best = larger(best, load(later, roll_keeps[roll, die]))
            store(rolls, roll - first, best)
        for link in range(link_starts[hand], link_starts[hand + 1]):
            total = q0 * load(rolls, links[link, 2])
            if shades > 1:  # written out, so that the probabilities stay in registers
                total = add_product(total, q1, load(rolls, links[link, 3]))
            if shades > 2:
                total = add_product(total, q2, load(rolls, links[link, 4]))
            if shades > 3:
                total = add_product(total, q3, load(rolls, links[link, 5]))
            if shades > 4:
                total = add_product(total, q4, load(rolls, links[link, 6]))
            target = links[link, 0]
            store(kept, target, add_product(load(kept, target), p[links[link, 1]], total))


@helper
def _expect_first_roll(steps: Steps, of_roll: Ints, ends: Floats, later: Floats) -> Lanes:
    roll_starts, roll_keeps, chances = steps.roll_starts, steps.roll_keeps, steps.roll_chances
    total = lanes.spread(0, LANES)
    for hand in range(len(roll_starts) - 1):
        of_hand, part = load(ends, hand), lanes.spread(0, LANES)
        for roll in range(roll_starts[hand], roll_starts[hand + 1]):
            best = larger(of_hand, load(ends, of_roll[roll]))
            for die in range(5):
                best = larger(best, load(later, roll_keeps[roll, die]))
            part = add_product(part, chances[roll], best)
        total = total + part
    return total


@kernel.using(nogil=True)
def _gather_worth(
    value: Moves,
    color: Moves,
    lower: Moves,
    value_firsts: Ints,
    rows: Ints,
    rows_below: Ints,
    below: Floats,
    row: int,
    start: int,
    stop: int,
    worth: Floats,
) -> None:
    """Fills `worth[batch, entry, lane]` for the states `start` to `stop` of a layer, from the layer below.

    `row` holds the first of them, and `value_firsts[row]` is the first value state of each row.
    """
    lower_states = len(lower.target)
    value_entries, color_entries = value.target.shape[1], color.target.shape[1]
    state = start
    while state < stop:
        while rows[row + 1] <= state:
            row += 1
        batch, lane = divmod(state - start, LANES)
        count = min(min(rows[row + 1], stop) - state, LANES - lane)
        color_state, lower_state = divmod(row, lower_states)
        place = state - rows[row]
        for step in range(count):
            value_state, at = np.uint64(value_firsts[row] + place + step), np.uint64(lane + step)
            for entry in range(value_entries):
                after = np.float32(np.nan)
                if value.target[value_state, entry] >= 0:
                    after = (
                        below[np.uint64(rows_below[row] + value.place[value_state, entry])]
                        + value.bonus[value_state, entry]
                    )
                worth[batch, entry, at] = after
        for entry in range(color_entries + lower.target.shape[1]):
            if entry < color_entries:
                target, bonus = color.target[color_state, entry], color.bonus[color_state, entry]
                other_row = target * lower_states + lower_state
            else:
                target, bonus = lower.target[lower_state, entry - color_entries], np.float32(0)
                other_row = color_state * lower_states + target
            source = rows_below[other_row] + place if target >= 0 else 0
            for step in range(count):
                after = below[np.uint64(source + step)] + bonus if target >= 0 else np.float32(np.nan)
                worth[batch, value_entries + entry, np.uint64(lane + step)] = after
        state += count
