"""The exact solver: backward induction under flat fees, then a search that closes the gap that they leave."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...core.options import Progress
from ...planners.runtime.effort import Effort
from ...planners.runtime.lanes import LANES, padded
from ...planners.runtime.machine import usable_threads
from ...planners.runtime.threads import Threads
from ..bounds.flat_fees import FlatFees, bounding_fees, capped_fees, late_fees
from ..mdp.live_sets import MAX_COURSES, Lattice
from ..mdp.process import Flags, Floats, Integers, Process
from . import kernels
from .kernels import NODE, Actions, Graph, Rules

TOLERANCE = 1e-9  # bounds this close, relative to the value, prove it optimal
_SECONDS_PER_BYTE = 8e-11  # of a table's row, for one course of one action
_BYTES_BESIDES = 250  # what such a course takes besides
_MAX_SETS = 2**28
_MAX_OUTCOMES = 2**26  # of all actions in one state
_SLICE_OUTCOMES = 2**23  # between two looks at the clock
_SECONDS_PER_LOOK = 0.1  # the same, for the tables
_SECONDS_PER_SLICE = 0.015
_SECONDS_TO_FILL_ALL = 10.0  # where four tables would take longer, two are filled
_LATE_SEMESTERS = 2 * LANES  # for which those two get a third, which shows where giving up is best
_PATIENCE = 16.0  # seconds of search, before it is judged
_WIDE_GAP = 0.01
_STALLED = 0.8  # of a wide gap, left after twice the work
_MOST_STUDIED = 20_000  # states, for one question after the solve
_INTERPRETED_WORK = 60_000  # Python does this much in less time than numba takes to load
_MEMORY_SHARE = 0.8
_LARGE_CELLS = 2**24  # from here on, tables that a search will correct are kept in single precision
_MOST_ROUNDING = 2e-4
_CELLS_A_THREAD = 2**22  # of the tables, at least


def affordable_solver(process: Process, planned: Flags, seconds: float, memory: int) -> "ExactSolver | None":
    """None if its tables would not fit into this time and memory."""
    if process.size > MAX_COURSES or _outcomes(process.size, process.slots) > _MAX_OUTCOMES:
        return None
    for few, most_seconds in ((False, min(seconds / 2, _SECONDS_TO_FILL_ALL)), (True, seconds)):
        fees = bounding_fees(process, planned, few)
        late = _LATE_SEMESTERS * (len(fees) == 2)
        row = (_row_length(process, len(fees)) + late) * (4 if _may_be_single(process, len(fees)) else 8)
        room = _MEMORY_SHARE * memory - (2 * row + 16 * process.slots + 48) * _actions(process)
        if _may_be_single(process, len(fees)):
            room -= min(room / 2, 4 * _LARGE_CELLS)  # small tables stay in double precision
        in_memory, in_time = (
            room / (row + 4 * process.size + 32),
            most_seconds / _seconds_per_set(process, row),
        )
        if lattice := Lattice.within(
            min(_MAX_SETS, in_memory, in_time), process.prerequisites, process.required
        ):
            return ExactSolver(process, lattice, fees, late)
    return None


class ExactSolver:
    """No policy costs less than `lower`, and `ExactPolicy` no more than `upper`."""

    def __init__(self, process: Process, lattice: Lattice, fees: list[FlatFees], late: int = 0) -> None:
        self.process, self.lower, self.upper = process, 0.0, process.idle_cost
        self._lattice, self._fees = lattice, fees
        self._bits = 1 << np.arange(process.size, dtype=np.int64)
        self._slice = 1 + _SLICE_OUTCOMES // _outcomes(process.size, process.slots)
        self._rules = Rules(
            lattice.children(),
            lattice.masks,
            lattice.before,
            int(self._bits @ process.required),
            process.base,
            process.step,
            process.slots,
            process.horizon,
            process.penalty,
            chances=np.empty(process.size),
            successors=np.empty(2**process.slots, dtype=np.int64),
            odds=np.empty(2**process.slots),
        )
        first, retake = capped_fees(process)
        differs = int(self._bits @ (first != retake))
        self._is_tiny = _interpreted_work(process, lattice, bool(differs)) <= _INTERPRETED_WORK
        shape = len(lattice.masks), _row_length(process, len(fees)) + late
        is_single = math.prod(shape) >= _LARGE_CELLS and _may_be_single(process, len(fees))
        tables, credit = np.zeros(shape, np.float32 if is_single else np.float64), fees[0].credit
        self._actions = _all_actions(process)
        self._graph = Graph(
            first,
            retake,
            differs,
            tables,
            late,
            _rounding(process) * is_single,
            credits=np.stack([_by_byte(flat.credit) for flat in fees], axis=-1),
            owed=np.stack([_by_byte(flat.on_pass) for flat in fees], axis=-1),
            late_credits=_by_byte(late_fees(process, fees[0]).credit),
            lapses=np.where(process.required, credit, np.minimum(credit, 0)),
            buckets=np.zeros(2 ** min(24, tables.size.bit_length()) if differs else 1, dtype=np.int32),
            nodes=np.empty(1, NODE).view(np.recarray if self._is_tiny else np.ndarray),
            used=np.ones(1, dtype=np.int64),
            seed=np.zeros(1, dtype=np.int64),
        )

    def data(self) -> dict[str, Any]:
        graph, fees = (
            self._graph,
            np.array([(flat.attempt, flat.on_pass, flat.credit) for flat in self._fees]),
        )
        nodes = np.array(graph.nodes[: graph.used[0]])
        nodes[0] = 0  # it ends the chains, and was never written
        own = {"fees": fees, "tables": graph.tables, "buckets": graph.buckets, "nodes": nodes.view(NODE)}
        return {**own, "bounds": [self.lower, self.upper]}

    @classmethod
    def from_data(cls, process: Process, data: Mapping[str, Any]) -> "ExactSolver":
        """The kernels check no index, so all that they would follow is checked here."""
        lattice = Lattice.within(len(data["tables"]), process.prerequisites, process.required)
        if lattice is None or _outcomes(process.size, process.slots) > _MAX_OUTCOMES:
            raise ValueError
        fees = [FlatFees(*row) for row in data["fees"].reshape(-1, 3, process.size)]
        has_late_table = data["tables"].shape[-1] > _row_length(process, len(fees))
        solver = cls(process, lattice, fees, _LATE_SEMESTERS * has_late_table)
        graph, (tables, buckets, nodes) = solver._graph, (data[key] for key in ("tables", "buckets", "nodes"))
        if not (
            (tables.shape, tables.dtype) == (graph.tables.shape, graph.tables.dtype)
            and (buckets.shape, buckets.dtype) == (graph.buckets.shape, graph.buckets.dtype)
            and 0 <= buckets.min() <= buckets.max() < len(nodes)
            and kernels.are_sound(nodes, solver._rules)
        ):
            raise ValueError
        nodes, used = nodes.view(type(graph.nodes)), np.array([len(nodes)])
        solver._graph = graph._replace(tables=tables, buckets=buckets, nodes=nodes, used=used)
        solver.lower, solver.upper = map(float, data["bounds"])
        return solver

    @property
    def states(self) -> int:
        return len(self._lattice.masks) + int(self._graph.used[0]) - 1

    @property
    def actions(self) -> int:
        return len(self._actions.masks)

    @property
    def solved(self) -> bool:
        return self.upper - self.lower <= TOLERANCE * self.upper

    def fill_tables(self, effort: Effort, progress: Progress) -> bool:
        """False, and early, if they would not be finished in time."""
        process, tables = self.process, self._graph.tables
        count, late, scratch = len(self._fees), self._graph.late, _actions(process) * tables.shape[1]
        late_fee = late_fees(process, self._fees[0]).attempt
        by_course = np.array([[flat.attempt, flat.on_pass, late_fee] for flat in self._fees], tables.dtype).T
        fees = np.tile(by_course, LANES // count).ravel()
        threads = min(usable_threads(), 1 + tables.size // max(_CELLS_A_THREAD, 16 * scratch))
        desks = [(*self._with_own_scratch(), np.empty(scratch, tables.dtype)) for _ in range(threads)]

        def fill(desk: tuple[Rules, Actions, Floats], sets: range) -> None:
            *own, moves = desk
            self._kernel("fill_tables")(*own, fees, tables.ravel(), count, late, sets.start, sets.stop, moves)

        pace, done, at_start = _seconds_per_set(process, tables[0].nbytes), 1, math.inf
        with Threads(threads) as pool:
            for wave in self._lattice.waves(1 + int(_SECONDS_PER_LOOK / pace), threads):
                left = effort.remaining()
                if left < at_start < math.inf and (at_start - left) * (len(tables) / done - 1) / 2 > left:
                    return False
                progress("backward induction", done, len(tables))
                pool.each(fill, desks, wave)
                if done == 1:  # the first call may have had to compile
                    at_start = effort.remaining()
                done += sum(map(len, wave))
        effort.spend(done * pace)
        return True

    def search(self, effort: Effort, progress: Progress) -> None:
        """Until the start is solved, time or memory ends, or a wide gap has all but stopped closing."""
        start = len(self._lattice.masks) - 1, self._graph.differs, self.process.horizon
        judged_gap = math.inf
        for slices in itertools.count(1):
            has_room = self._make_room(effort)
            self.lower, self.upper = self._narrow(*start, TOLERANCE * self.lower)
            effort.spend(_SECONDS_PER_SLICE)
            progress("search", self.states, None)
            if slices.bit_count() == 1:
                gap, is_due = self.upper - self.lower, slices * _SECONDS_PER_SLICE >= _PATIENCE
                if is_due and gap > max(_WIDE_GAP * self.upper, _STALLED * judged_gap):
                    return
                judged_gap = gap
            if self.solved or effort.expired() or not has_room:
                return

    def study(self, live: Flags, tried: Flags, left: int) -> None:
        """Searches a little from one state, which may lie off the paths that the start has needed."""
        [[state], [fresh]] = self._encode(live, tried).tolist()
        if self._graph.differs and self._make_room(Effort()):
            self._narrow(state, fresh, min(left, self.process.horizon), 100 * TOLERANCE * self.upper)

    def least_costs(self, live: Flags, tried: Flags, left: int) -> Floats | None:
        """The optimum of each state. None if that takes more than a little search."""
        keys, inverse = np.unique(self._encode(live, tried), axis=1, return_inverse=True)
        costs, most, tolerance = [], self.states + _MOST_STUDIED, 100 * TOLERANCE * self.upper
        if keys.shape[1] > _MOST_STUDIED:
            return None
        for state, fresh in keys.T.tolist():
            self._make_room(Effort())
            lower, upper = self._narrow(state, fresh, left, tolerance)
            if upper - lower > tolerance or self.states > most:
                return None
            costs.append(upper)
        return np.array(costs)[inverse.ravel()]

    def best_actions(self, live: Flags, tried: Flags, left: int) -> tuple[Flags, Floats]:
        """The courses for each state, and by how much one step of foresight lowers its upper bound."""
        keys, inverse = np.unique(self._encode(live, tried), axis=1, return_inverse=True)
        states, fresh = np.ascontiguousarray(keys)
        actions, savings = np.empty_like(states), np.empty(len(states))
        self._run("decide", self._graph, states, fresh, min(left, self.process.horizon), actions, savings)
        return self._bits[:, None] & actions[inverse.ravel()] != 0, savings[inverse.ravel()]

    def _narrow(self, state: int, fresh: int, left: int, tolerance: float) -> tuple[float, float]:
        tolerance, path = max(tolerance, TOLERANCE * self.process.penalty), np.empty(left + 1, np.int64)
        bounds: tuple[float, float] = self._run(
            "narrow", self._graph, state, fresh, left, tolerance, self._slice, path
        )
        return bounds

    def _run(self, name: str, *arguments: Any) -> Any:
        return self._kernel(name)(self._rules, self._actions, *arguments)

    def _kernel(self, name: str) -> Any:
        if self._is_tiny:
            return np.errstate(over="ignore")(getattr(kernels, name))  # hashes wrap around
        from . import compiled_kernels

        return getattr(compiled_kernels, name)

    def _with_own_scratch(self) -> tuple[Rules, Actions]:
        def copied(parts: Any, *names: str) -> Any:
            return parts._replace(**{name: getattr(parts, name).copy() for name in names})

        return copied(self._rules, "chances"), copied(self._actions, "courses", "masks", "states", "misses")

    def _make_room(self, effort: Effort) -> bool:
        nodes, used = self._graph.nodes, int(self._graph.used[0])
        if self._graph.differs and used + self._slice > len(nodes):
            affordable = int(_MEMORY_SHARE * effort.budget.free_memory()) // nodes.itemsize
            size = min(2 * (used + self._slice), affordable, 2**31)
            if size <= len(nodes):
                return used < len(nodes)
            self._graph = self._graph._replace(nodes=np.empty(size, nodes.dtype).view(type(nodes)))
            self._graph.nodes[:used] = nodes[:used]
        return True

    def _encode(self, live: Flags, tried: Flags) -> Integers:
        """A row of states, and a row of their untried courses."""
        states = np.full(live.shape[1], len(self._lattice.masks) - 1, dtype=np.int64)
        for course, row in enumerate(live):
            states[~row] = self._rules.children[states[~row], course]
        return np.array([states, self._bits @ (live & ~tried) & self._graph.differs])


def _all_actions(process: Process) -> Actions:
    masks, counts = np.zeros(1, dtype=np.int64), [1]
    for place in range(process.size):
        masks = np.concatenate([masks, masks[np.bitwise_count(masks) < process.slots] | 1 << place])
        counts.append(len(masks))
    pairs, shorter = [], np.zeros(len(masks), dtype=np.uint32)
    for place in range(process.size):
        holders = np.flatnonzero(masks >> place & 1)
        shorter[holders] = np.searchsorted(masks, masks[holders] ^ 1 << place)
        pairs.append(np.column_stack([holders, shorter[holders]]))
    starts = np.cumsum([0, *map(len, pairs)])
    scratch = (
        np.empty(process.size, np.int64),
        np.empty_like(masks),
        np.empty_like(masks),
        np.empty_like(masks),
    )
    return Actions(np.array(counts), starts, np.vstack(pairs), shorter, *scratch, *np.empty((2, len(masks))))


def _rounding(process: Process) -> float:
    """The relative error of a table in single precision. docs/methods/advising-proofs.md has the argument."""
    return process.horizon * (10 * process.slots + 6) * 2.0**-24


def _may_be_single(process: Process, tables: int) -> bool:
    return tables > 1 and _rounding(process) < _MOST_ROUNDING and 1e-20 < process.penalty < 1e20


def _interpreted_work(process: Process, lattice: Lattice, searches: bool) -> int:
    """Outcomes weighed over all states and semesters, roughly."""
    return (
        len(lattice.masks) * _outcomes(process.size, process.slots) * process.horizon * (4 if searches else 1)
    )


def _seconds_per_set(process: Process, row_bytes: int) -> float:
    live = math.ceil(0.55 * process.size)
    courses = sum(math.comb(live, size) * size for size in range(process.slots + 1))
    return courses * (row_bytes + _BYTES_BESIDES) * _SECONDS_PER_BYTE


def _actions(process: Process) -> int:
    return sum(math.comb(process.size, size) for size in range(process.slots + 1))


def _outcomes(courses: int, slots: int) -> int:
    """Of all actions together, with this many live courses."""
    return sum(math.comb(courses, size) * 2**size for size in range(slots + 1))


def _row_length(process: Process, tables: int) -> int:
    """Padded, so that vector instructions cover it."""
    return padded(tables * process.horizon)


def _by_byte(credit: Floats) -> Floats:
    """The summed credit for each value of each byte of a mask."""
    bits = np.arange(256) >> np.arange(8)[:, None] & 1
    return np.asarray(np.pad(credit, (0, -len(credit) % 8)).reshape(-1, 8) @ bits)
