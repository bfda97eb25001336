"""The states of a split's tracked part, the moves between them, and an order of work that suits the cache."""

import numpy as np

from ..mdp.live_sets import Lattice
from ..mdp.process import Integers
from .course_split import Split
from .tracked_kernels import Moves

_BLOCK_CELLS = 2**14
_JOBS = 6  # at least


class TrackedStates:
    """States are sorted by mask. Dependants have the high bits, which a course's moves never change."""

    def __init__(self, split: Split, lattice: Lattice) -> None:
        order = np.argsort(lattice.masks).astype(np.int32)
        masks, number, children = lattice.masks[order], np.empty_like(order), lattice.children()
        number[order] = np.arange(len(order))
        bits = split.bits[split.courses].tolist()
        self.count = len(masks)
        self.starts = np.cumsum([0, *(np.count_nonzero(masks & 1 << bit) for bit in bits)])  # of each's moves
        self.moves = Moves(*(np.empty(self.starts[-1], kind) for kind in (np.int32,) * 3 + (np.uint8,)))
        for stage, (course, bit) in enumerate(zip(split.courses, bits, strict=True)):
            own, states = self.span(stage), np.flatnonzero(masks & 1 << bit)
            sets, remembers = order[states], int(split.remembered[course])
            self.moves.states[own], self.moves.passed[own] = states, number[children[sets, bit]]
            self.moves.failed[own] = number[children[sets, bit - 1]] if remembers else states
            self.moves.helpers[own] = np.bitwise_count(
                lattice.before[bit] & ~(masks[states] | remembers << bit >> 1)
            )
        required = sum(1 << int(bit) for bit in split.bits[split.tracked & split.process.required])
        self.may_finish = masks & required == 0
        tasks = self._tasks(masks, bits, 1 + self.count * split.row_length // _BLOCK_CELLS)
        self.jobs, self.last_job = _divided(tasks, max(1, self.count // _JOBS))

    def span(self, stage: int) -> slice:
        return slice(*self.starts[stage : stage + 2])

    def _tasks(self, masks: Integers, bits: list[int], most_blocks: int) -> Integers:
        """A block of states that agree in their high bits is finished before the next is begun.

        Each row is a task for `play_semester`, followed by the ends of its block.
        """
        top = max(bits, default=-1) + 1
        edges = {top: np.array([0, self.count])}  # of the blocks, by the lowest bit in which they agree
        for shift in reversed(range(top)):
            coarse = edges[shift + 1]
            halves = np.searchsorted(masks, masks[coarse[:-1]] >> shift + 1 << shift + 1 | 1 << shift)
            edges[shift] = np.union1d(coarse, halves) if len(coarse) <= most_blocks else coarse
        tasks = [np.column_stack([np.full(len(edges[0]) - 1, -1), *(edges[0][:-1], edges[0][1:]) * 2])]
        for stage, bit in enumerate(bits):
            blocks = edges[bit + 1].astype(np.int32)
            moves = self.starts[stage] + np.searchsorted(self.moves.states[self.span(stage)], blocks)
            stages = np.full(len(blocks) - 1, stage)
            tasks.append(np.column_stack([stages, moves[:-1], moves[1:], blocks[:-1], blocks[1:]]))
        joined = np.vstack(tasks)
        return np.asarray(joined[np.argsort(joined[:, 4], kind="stable")])


def _divided(tasks: Integers, most_states: int) -> tuple[list[Integers], Integers]:
    """Jobs that share no state, and so can run at once, and the tasks on larger blocks, which follow them."""
    is_small = tasks[:, 4] - tasks[:, 3] <= most_states
    small = tasks[is_small]
    # Blocks nest. A job ends where no later task reaches back.
    reach = np.minimum.accumulate(small[::-1, 3])[::-1]
    jobs = np.split(small, 1 + np.flatnonzero(reach[1:] >= small[:-1, 4]))
    return sorted(jobs, key=len, reverse=True), tasks[~is_small]
