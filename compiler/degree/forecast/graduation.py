"""Which of many passed sets meet the requirements, under the best way to count each."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ..counting import Counting, Way
from .arrays import Flags

_MOST_STEPS = 200_000
Reading = tuple[int, ...]  # of each tally, and then of the shared courses


def graduates(counting: Counting, has: Mapping[str, Flags], sets: int) -> Flags | None:
    """Counts one course after another, and follows for each reading the sets that can reach it, as bits.

    Every set holds a course that `has` does not name. None if there are too many readings.
    """
    order, everyone = counting.order, (1 << sets) - 1
    before, *closings = counting.closings(order)
    reached, steps = _closed(counting, {(0,) * (len(counting.tallies) + 1): everyone}, before), 0
    for key, closing in zip(order, closings, strict=True):
        holders = (
            int.from_bytes(np.packbits(has[key], bitorder="little"), "little") if key in has else everyone
        )
        for choice in counting.choices[key]:
            if (steps := steps + len(reached) * len(choice)) > _MOST_STEPS:
                return None
            others = everyone & ~holders if any(way.is_safe for way in choice) else everyone
            counted = ((_raised(counting, r, way), s & holders) for r, s in reached.items() for way in choice)
            reached = _merged([*counted, *((reading, some & others) for reading, some in reached.items())])
        reached = _closed(counting, reached, closing)
    bits = 0
    for some in reached.values():
        bits |= some
    packed = np.frombuffer(bits.to_bytes(sets // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=sets, bitorder="little").astype(np.bool_)


def _raised(counting: Counting, reading: Reading, way: Way) -> Reading | None:
    numbers = list(reading)
    for number, gain in way.gains:
        numbers[number] = min(numbers[number] + gain, counting.top(number))
    numbers[-1] += way.is_shared
    return tuple(numbers) if numbers[-1] <= counting.most_shared else None


def _closed(counting: Counting, reached: dict[Reading, int], tallies: Iterable[int]) -> dict[Reading, int]:
    def endings(reading: Reading, number: int) -> Iterator[Reading]:
        tally, numbers = counting.tallies[number], [*reading[:number], 0, *reading[number + 1 :]]
        if not tally.is_certain and not (tally.feeds and reading[number]):
            yield tuple(numbers)  # it is forgone
        if reading[number] >= tally.need:
            if (parent := counting.raised_by(number)) is not None:
                numbers[parent] = min(numbers[parent] + 1, counting.top(parent))
            yield tuple(numbers)

    for number in tallies:
        reached = _merged(
            (end, some) for reading, some in reached.items() for end in endings(reading, number)
        )
    return reached


def _merged(pairs: Iterable[tuple[Reading | None, int]]) -> dict[Reading, int]:
    reached: dict[Reading, int] = defaultdict(int)
    for reading, some in pairs:
        if some and reading is not None:
            reached[reading] |= some
    return reached
