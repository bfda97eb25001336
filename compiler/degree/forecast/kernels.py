"""The compiled loop of the backward induction. `induction.py` explains its terms.

The expectation for a set of attempts follows from that for one attempt less. It is `gain + stay * V`, where V
is the unknown value of failing them all, a term later. Policy iteration solves for V.
"""

import numpy as np

from ...planners.runtime.jit import inlined, kernel
from .arrays import NEVER, Mixes, Nodes, Pools, Sums

_SETTLED = 1 - 1e-13


@kernel.using(nogil=True)
def induct(nodes: Nodes, pools: Pools, mixes: Mixes, sums: Sums) -> None:
    """Fills `nodes.terms`, from the fullest state down and from the emptiest stock up."""
    for state in range(len(nodes.graduated) - 1, -1, -1):
        stock = 0
        for pool in range(len(pools.most)):
            pools.left[pool] = pools.locked[state, pool]
            stock += pools.left[pool] * pools.stride[pool]
        while stock >= 0:
            _prepare(nodes, pools, mixes, sums, state, stock)
            _solve(nodes, pools, mixes, sums, state, nodes.graduated[state] and stock == 0)
            _record(nodes, mixes, sums, state, stock)
            stock = _next_stock(pools, state, stock)


@inlined
def _after(nodes: Nodes, phase: int) -> int:
    return phase + 1 if phase + 1 < len(nodes.caps) else nodes.lead


@inlined
def _solve(nodes: Nodes, pools: Pools, mixes: Mixes, sums: Sums, state: int, done: bool) -> None:
    """The values of the recurring phases, by policy iteration, and then of those before them."""
    phases, phase, fresh = len(nodes.caps), len(nodes.caps) - 1, True
    may_improve = phases > nodes.lead + 1 or pools.rates_vary
    for each in range(phases):
        sums.value[each] = 0.0 if done else NEVER
    while phase >= 0:
        _choose(nodes, pools, mixes, sums, state, phase, fresh or pools.rates_vary or phase < nodes.lead)
        if phase < nodes.lead and not done:
            sums.value[phase] = min(
                NEVER, sums.best_gain[phase] + sums.best_stay[phase] * sums.value[phase + 1]
            )
        elif phase == nodes.lead and not done and _evaluate(sums, nodes.lead) and may_improve:
            phase, fresh = phases, False
        phase -= 1


@inlined
def _prepare(nodes: Nodes, pools: Pools, mixes: Mixes, sums: Sums, state: int, stock: int) -> None:
    """The sums of the tracked courses alone, and the mixes that may join them."""
    base = nodes.first[state]
    for pool in range(len(pools.most)):
        is_open = pools.left[pool] > pools.locked[state, pool]
        pools.back[pool] = (stock - pools.stride[pool]) % len(sums.recent) if is_open else -1
    for phase in range(len(nodes.caps)):
        sums.gain[phase, 0, 0], sums.stay[phase, 0, 0] = 0.0, 1.0
        for own in range(1, nodes.first[state + 1] - base):
            p, rest = nodes.rate[base + own], nodes.failed[base + own] - base
            won = nodes.terms[nodes.passed[base + own], _after(nodes, phase), stock]
            sums.gain[phase, own, 0] = p * won + (1 - p) * sums.gain[phase, rest, 0]
            sums.stay[phase, own, 0] = (1 - p) * sums.stay[phase, rest, 0]
        mixes.usable[phase, 0], mixes.is_usable[0], found = 0, True, 1
        for mix in range(1, len(mixes.size)):
            pool = mixes.pool[mix]
            enough = pools.has_spares[pool] | (
                mixes.times[mix] <= pools.left[pool] - pools.locked[state, pool]
            )
            mixes.is_usable[mix] = enough & mixes.offered[phase, mix] & mixes.is_usable[mixes.shorter[mix]]
            mixes.usable[phase, found] = mix
            found += mixes.is_usable[mix]
        mixes.usable_count[phase] = found


@inlined
def _choose(nodes: Nodes, pools: Pools, mixes: Mixes, sums: Sums, state: int, phase: int, anew: bool) -> None:
    """The phase's best attempts under the present values. If it alone recurs, V is solved for at once."""
    base, is_only = nodes.first[state], phase == _after(nodes, phase)
    sums.best_gain[phase], sums.best_stay[phase] = NEVER, 0.0  # if an exclusion has left no way on
    later, best = sums.value[_after(nodes, phase)], np.inf
    for own in range(nodes.first[state + 1] - base):
        for place in range(mixes.usable_count[phase] if nodes.legal[phase, base + own] else 0):
            mix = mixes.usable[phase, place]
            if mixes.size[mix] > nodes.caps[phase] - nodes.size[base + own]:
                break
            if mix and anew:
                pool, rest = mixes.pool[mix], mixes.shorter[mix]
                gain, stay = sums.gain[phase, own, rest], sums.stay[phase, own, rest]
                if pools.back[pool] >= 0:
                    won = sums.recent[pools.back[pool], phase, own, rest]
                    p = mixes.low[mix] if pools.rates_vary and won > gain + stay * later else mixes.high[mix]
                    gain, stay = p * won + (1 - p) * gain, (1 - p) * stay
                sums.gain[phase, own, mix], sums.stay[phase, own, mix] = gain, stay
            gain, stay = mixes.price[mix] + sums.gain[phase, own, mix], sums.stay[phase, own, mix]
            if is_only:
                if stay < 1 and gain < best * (1 - stay):
                    best, sums.best_gain[phase], sums.best_stay[phase] = gain / (1 - stay), gain, stay
            elif gain + stay * later < best:
                best, sums.best_gain[phase], sums.best_stay[phase] = gain + stay * later, gain, stay


@inlined
def _evaluate(sums: Sums, lead: int) -> bool:
    """The values of repeating the chosen attempts year after year, and whether any is better than before."""
    total, through, improved = 0.0, 1.0, False
    for phase in range(lead, len(sums.value)):
        total += through * sums.best_gain[phase]
        through *= sums.best_stay[phase]
    total = min(NEVER, total / (1 - through))
    for phase in range(len(sums.value) - 1, lead - 1, -1):
        total = min(NEVER, sums.best_gain[phase] + sums.best_stay[phase] * total)
        improved |= total < sums.value[phase] * _SETTLED
        sums.value[phase] = total
    return improved


@inlined
def _record(nodes: Nodes, mixes: Mixes, sums: Sums, state: int, stock: int) -> None:
    base, slot = nodes.first[state], stock % len(sums.recent)
    nodes.terms[base, 0, stock] = sums.value[0]  # no phase need lead to it
    for phase in range(len(nodes.caps)):
        after = _after(nodes, phase)
        later = sums.value[after]
        for own in range(nodes.first[state + 1] - base):
            nodes.terms[base + own, after, stock] = (
                sums.gain[phase, own, 0] + sums.stay[phase, own, 0] * later
            )
            for place in range(mixes.usable_count[phase] if nodes.legal[phase, base + own] else 0):
                mix = mixes.usable[phase, place]
                if mixes.size[mix] > nodes.caps[phase] - nodes.size[base + own]:
                    break
                terms = sums.gain[phase, own, mix] + sums.stay[phase, own, mix] * later
                sums.recent[slot, phase, own, mix] = terms


@inlined
def _next_stock(pools: Pools, state: int, stock: int) -> int:
    """Counts like an odometer, and ends with -1."""
    for pool in range(len(pools.most)):
        if pools.left[pool] < pools.most[pool]:
            pools.left[pool] += 1
            return int(stock + pools.stride[pool])
        stock -= (pools.left[pool] - pools.locked[state, pool]) * pools.stride[pool]
        pools.left[pool] = pools.locked[state, pool]
    return -1
