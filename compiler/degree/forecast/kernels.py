"""The compiled loop of the backward induction. `induction.py` explains its terms."""

from typing import Any

import numpy as np

from ...planners.runtime.jit import cached_kernel

_NEVER = 1e12  # terms
_SETTLED = 1 - 1e-13


def _induct(
    nodes: Any,
    rate: Any,
    legal: Any,
    graduated: Any,
    locked: Any,
    counts: Any,
    has_spares: Any,
    pool_rates: Any,
    steps: Any,
    price: Any,
    offered: Any,
    recent: Any,
    table: Any,
) -> None:
    """Fills `table`, from the fullest state down and from the emptiest stock up.

    The expectation for a set of attempts follows from that for one attempt less. It is `gain + stay * V`,
    where V is the unknown value of failing them all, a season later. Policy iteration solves for V.
    """
    first, passed, failed, room = nodes
    ring, period, widest, mixes = recent.shape
    pools = len(counts)
    gain, stay = np.empty((period, widest, mixes)), np.empty((period, widest, mixes))
    value, cost, keep = np.empty(period), np.empty(period), np.empty(period)
    left, stride, back = np.empty(pools, np.int64), np.empty(pools, np.int64), np.empty(pools, np.int64)
    usable, is_usable = np.empty((period, mixes), np.int64), np.empty(mixes, np.int64)
    usable_count = np.empty(period, np.int64)
    rates_vary = False
    for pool in range(pools):
        stride[pool] = stride[pool - 1] * (counts[pool - 1] + 1) if pool else 1
        rates_vary |= pool_rates[0, pool] < pool_rates[1, pool]
    for state in range(len(graduated) - 1, -1, -1):
        base, width, stock = first[state], first[state + 1] - first[state], 0
        for pool in range(pools):
            left[pool] = locked[state, pool]
            stock += left[pool] * stride[pool]
        while True:
            for pool in range(pools):
                back[pool] = (stock - stride[pool]) % ring if left[pool] > locked[state, pool] else -1
            for season in range(period):
                after = (season + 1) % period
                gain[season, 0, 0], stay[season, 0, 0] = 0.0, 1.0
                for own in range(1, width):
                    p, rest = rate[base + own], failed[base + own] - base
                    won = table[passed[base + own], after, stock]
                    gain[season, own, 0] = p * won + (1 - p) * gain[season, rest, 0]
                    stay[season, own, 0] = (1 - p) * stay[season, rest, 0]
                usable[season, 0], is_usable[0], found = 0, 1, 1
                for mix in range(1, mixes):
                    pool = steps[mix, 0]
                    enough = has_spares[pool] or steps[mix, 2] <= left[pool] - locked[state, pool]
                    is_usable[mix] = is_usable[steps[mix, 1]] if enough and offered[season, mix] else 0
                    usable[season, found] = mix
                    found += is_usable[mix]
                usable_count[season] = found
            done = graduated[state] and stock == 0
            for season in range(period):
                value[season] = 0.0 if done else _NEVER
            fresh = True
            while True:
                for season in range(period):
                    later, best = value[(season + 1) % period], np.inf
                    for own in range(width):
                        if not legal[season, base + own]:
                            continue
                        for place in range(usable_count[season]):
                            mix = usable[season, place]
                            if steps[mix, 3] > room[base + own]:
                                break
                            if place and (fresh or rates_vary):
                                pool, rest = steps[mix, 0], steps[mix, 1]
                                lost, same = gain[season, own, rest], stay[season, own, rest]
                                if back[pool] >= 0:
                                    won = recent[back[pool], season, own, rest]
                                    p = pool_rates[1, pool]
                                    if rates_vary and won > lost + same * later:
                                        p = pool_rates[0, pool]
                                    lost, same = p * won + (1 - p) * lost, (1 - p) * same
                                gain[season, own, mix], stay[season, own, mix] = lost, same
                            now, same = price[mix] + gain[season, own, mix], stay[season, own, mix]
                            if period == 1:
                                if same < 1 and now < best * (1 - same):
                                    best, cost[0], keep[0] = now / (1 - same), now, same
                            elif now + same * later < best:
                                best, cost[season], keep[season] = now + same * later, now, same
                if done:
                    break
                total, through, improved = 0.0, 1.0, False
                for season in range(period):
                    total += through * cost[season]
                    through *= keep[season]
                total /= 1 - through
                for season in range(period - 1, -1, -1):
                    total = cost[season] + keep[season] * total
                    improved |= total < value[season] * _SETTLED
                    value[season] = total
                if not improved or (period == 1 and not rates_vary):
                    break
                fresh = False
            slot = stock % ring
            for season in range(period):
                after = (season + 1) % period
                for own in range(width):
                    table[base + own, after, stock] = (
                        gain[season, own, 0] + stay[season, own, 0] * value[after]
                    )
                    for place in range(usable_count[season] if legal[season, base + own] else 0):
                        mix = usable[season, place]
                        if steps[mix, 3] > room[base + own]:
                            break
                        recent[slot, season, own, mix] = (
                            gain[season, own, mix] + stay[season, own, mix] * value[after]
                        )
            pool = 0
            while pool < pools and left[pool] == counts[pool]:
                stock -= (left[pool] - locked[state, pool]) * stride[pool]
                left[pool] = locked[state, pool]
                pool += 1
            if pool == pools:
                break
            left[pool] += 1
            stock += stride[pool]


induct = cached_kernel(_induct, nogil=True, error_model="numpy")
