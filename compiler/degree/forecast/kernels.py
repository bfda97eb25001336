"""The compiled loop of the backward induction. `induction.py` explains its terms.

The expectation for a set of attempts follows from that for one attempt less. It is `gain + stay * V`, where V
is the unknown value of failing them all, a season later. Policy iteration solves for V.
"""

import numpy as np

from ...planners.runtime.jit import inlined, kernel
from .arrays import Mixes, Nodes, Pools, Sums

_NEVER = 1e12  # terms
_SETTLED = 1 - 1e-13


@kernel.using(nogil=True)
def induct(nodes: Nodes, pools: Pools, mixes: Mixes, sums: Sums) -> None:
    """Fills `nodes.terms`, from the fullest state down and from the emptiest stock up."""
    for state in range(len(nodes.graduated) - 1, -1, -1):
        stock = 0
        for pool in range(len(pools.count)):
            pools.left[pool] = pools.locked[state, pool]
            stock += pools.left[pool] * pools.stride[pool]
        while stock >= 0:
            _prepare(nodes, pools, mixes, sums, state, stock)
            done, fresh = nodes.graduated[state] and stock == 0, True
            for season in range(len(sums.value)):
                sums.value[season] = 0.0 if done else _NEVER
            while True:
                for season in range(len(sums.value)):
                    _choose(nodes, pools, mixes, sums, state, season, fresh or pools.rates_vary)
                if done or not _evaluate(sums) or (len(sums.value) == 1 and not pools.rates_vary):
                    break
                fresh = False
            _record(nodes, mixes, sums, state, stock)
            stock = _next_stock(pools, state, stock)


@inlined
def _prepare(nodes: Nodes, pools: Pools, mixes: Mixes, sums: Sums, state: int, stock: int) -> None:
    """The sums of the tracked courses alone, and the mixes that may join them."""
    base, period = nodes.first[state], len(sums.value)
    for pool in range(len(pools.count)):
        is_open = pools.left[pool] > pools.locked[state, pool]
        pools.back[pool] = (stock - pools.stride[pool]) % len(sums.recent) if is_open else -1
    for season in range(period):
        sums.gain[season, 0, 0], sums.stay[season, 0, 0] = 0.0, 1.0
        for own in range(1, nodes.first[state + 1] - base):
            p, rest = nodes.rate[base + own], nodes.failed[base + own] - base
            won = nodes.terms[nodes.passed[base + own], (season + 1) % period, stock]
            sums.gain[season, own, 0] = p * won + (1 - p) * sums.gain[season, rest, 0]
            sums.stay[season, own, 0] = (1 - p) * sums.stay[season, rest, 0]
        mixes.usable[season, 0], mixes.is_usable[0], found = 0, True, 1
        for mix in range(1, len(mixes.size)):
            pool = mixes.pool[mix]
            enough = pools.has_spares[pool] | (
                mixes.times[mix] <= pools.left[pool] - pools.locked[state, pool]
            )
            mixes.is_usable[mix] = enough & mixes.offered[season, mix] & mixes.is_usable[mixes.shorter[mix]]
            mixes.usable[season, found] = mix
            found += mixes.is_usable[mix]
        mixes.usable_count[season] = found


@inlined
def _choose(
    nodes: Nodes, pools: Pools, mixes: Mixes, sums: Sums, state: int, season: int, anew: bool
) -> None:
    """The season's best attempts under the present values. With one season, V is solved for on the spot."""
    base, period = nodes.first[state], len(sums.value)
    later, best = sums.value[(season + 1) % period], np.inf
    for own in range(nodes.first[state + 1] - base):
        for place in range(mixes.usable_count[season] if nodes.legal[season, base + own] else 0):
            mix = mixes.usable[season, place]
            if mixes.size[mix] > nodes.room[base + own]:
                break
            if mix and anew:
                pool, rest = mixes.pool[mix], mixes.shorter[mix]
                gain, stay = sums.gain[season, own, rest], sums.stay[season, own, rest]
                if pools.back[pool] >= 0:
                    won = sums.recent[pools.back[pool], season, own, rest]
                    p = (
                        pools.low[pool]
                        if pools.rates_vary and won > gain + stay * later
                        else pools.high[pool]
                    )
                    gain, stay = p * won + (1 - p) * gain, (1 - p) * stay
                sums.gain[season, own, mix], sums.stay[season, own, mix] = gain, stay
            gain, stay = mixes.price[mix] + sums.gain[season, own, mix], sums.stay[season, own, mix]
            if period == 1:
                if stay < 1 and gain < best * (1 - stay):
                    best, sums.best_gain[0], sums.best_stay[0] = gain / (1 - stay), gain, stay
            elif gain + stay * later < best:
                best, sums.best_gain[season], sums.best_stay[season] = gain + stay * later, gain, stay


@inlined
def _evaluate(sums: Sums) -> bool:
    """The values of repeating the chosen attempts year after year, and whether any is better than before."""
    total, through, improved = 0.0, 1.0, False
    for season in range(len(sums.value)):
        total += through * sums.best_gain[season]
        through *= sums.best_stay[season]
    total /= 1 - through
    for season in range(len(sums.value) - 1, -1, -1):
        total = sums.best_gain[season] + sums.best_stay[season] * total
        improved |= total < sums.value[season] * _SETTLED
        sums.value[season] = total
    return improved


@inlined
def _record(nodes: Nodes, mixes: Mixes, sums: Sums, state: int, stock: int) -> None:
    base, period, slot = nodes.first[state], len(sums.value), stock % len(sums.recent)
    for season in range(period):
        after = (season + 1) % period
        later = sums.value[after]
        for own in range(nodes.first[state + 1] - base):
            nodes.terms[base + own, after, stock] = (
                sums.gain[season, own, 0] + sums.stay[season, own, 0] * later
            )
            for place in range(mixes.usable_count[season] if nodes.legal[season, base + own] else 0):
                mix = mixes.usable[season, place]
                if mixes.size[mix] > nodes.room[base + own]:
                    break
                terms = sums.gain[season, own, mix] + sums.stay[season, own, mix] * later
                sums.recent[slot, season, own, mix] = terms


@inlined
def _next_stock(pools: Pools, state: int, stock: int) -> int:
    """Counts like an odometer, and ends with -1."""
    for pool in range(len(pools.count)):
        if pools.left[pool] < pools.count[pool]:
            pools.left[pool] += 1
            return int(stock + pools.stride[pool])
        stock -= (pools.left[pool] - pools.locked[state, pool]) * pools.stride[pool]
        pools.left[pool] = pools.locked[state, pool]
    return -1
