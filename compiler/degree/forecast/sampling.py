"""A large degree: a policy that is tuned and measured on simulated students, beside a proven bound."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from ...core.simulation import Estimate, measure
from ...planners.runtime.budget import Budget
from ..planning.chains import Placement
from ..planning.plan import ABOUT_EQUAL
from ..task import Task
from .arrays import Counts, Knobs
from .bound import load_bound, lower_bound
from .outlook import FEWEST_STUDENTS, Outlook, draw_tries, graduation_curve, students_for
from .policy import KnapsackPolicy

# Numbers of students, for a degree of the usual size.
_TO_TUNE, _TO_MEASURE = 1000, 20_000
_BATCHES = 10
_NEGLIGIBLE = 0.02  # terms
_MOST_REPLAYED = 1.5e8  # students times courses times terms
_SETTINGS = {
    "urgency": (0.3, 3.0, 10.0),
    "spread": (0.12, 0.5),
    "lead": (-0.7, 0.7, 1.5),
    "finish": (0.0, 4.0),
    "bulk": (0.0, 0.3),
}
# No sample of n students rules out, at 99.9 %, a delay that strikes fewer than this many in n.
_UNSEEN = math.log(1000)


def sampled_outlook(
    task: Task, plans: Sequence[Placement], early: Collection[str], floor: int, seed: int, budget: Budget
) -> Outlook:
    """`plans` are legal, and the first is the shortest. No student takes fewer than `floor` terms.

    The courses that it is too `early` for are left out of the first term if that is about as good.
    """
    policy = _tuned(task, plans, early, seed, budget.capped(budget.remaining() / 4))
    # The students who measure the policy are not those on whom it was chosen.
    random = np.random.default_rng([seed, 1])
    (mean, stderr, margin, _), tries, terms = _measured(policy, random, budget.capped(budget.remaining() / 3))
    bottlenecks = _bottlenecks(policy, tries, terms, budget.capped(budget.remaining() / 2))
    is_certain = bool((policy.rates == 1).all())
    upper = mean if is_certain else mean + margin + _UNSEEN / len(terms)
    lower = max(float(floor), load_bound(task, budget))
    if lower < upper:
        lower = max(lower, lower_bound(task, policy.programme.links, mean, budget))
    return Outlook(
        policy=policy,
        take=policy.trace([1] * len(policy.keys))[0],
        value=max(mean, lower),
        lower=lower,
        upper=max(upper, lower),
        stderr=None if is_certain else stderr,
        graduation=graduation_curve(terms, max(1, task.degree.terms_left)),
        bottlenecks=bottlenecks,
    )


def _tuned(
    task: Task, plans: Sequence[Placement], early: Collection[str], seed: int, budget: Budget
) -> KnapsackPolicy:
    """The best plan's courses, then one knob after another, all tried on the same students."""
    starts = [KnapsackPolicy.keeping_to(task, placed) for placed in plans]
    students, random = students_for(starts[0], _TO_TUNE), np.random.default_rng([seed, 0])
    rates = {key: task.courses[key].pass_probability for policy in starts for key in policy.keys}
    columns = {key: random.geometric(rate, students) for key, rate in rates.items()}
    tries = {policy.keys: np.column_stack([columns[key] for key in policy.keys]) for policy in starts}

    def terms(policy: KnapsackPolicy) -> float:
        return float(policy.play(tries[policy.keys]).mean())

    least, best = min(((terms(policy), policy) for policy in starts), key=lambda found: found[0])
    for knob in Knobs._fields:
        for setting in _SETTINGS[knob]:
            other = replace(best, knobs=best.knobs._replace(**{knob: setting}))
            if not budget.expired() and (mean := terms(other)) < least:
                least, best = mean, other
    # Where few courses are failed, the plan's own tight packing beats any rule of thumb.
    for other in (starts[0].in_order_of(plans[0], waits) for waits in (False, True)):
        if (mean := terms(other)) < least:
            least, best = mean, other
    # Nobody wants to begin with a heap of senior seminars to save a few days.
    opening, is_risky = [key for key, term in plans[0].items() if term == 0], (best.rates < 1).any()
    barred = [key for key in best.keys if key in early and key not in opening]
    if barred and (mean := terms(held := replace(best, barred=barred))) <= least + ABOUT_EQUAL * is_risky:
        least, best = min(least, mean), held
    as_planned = replace(best, opening=opening)
    return as_planned if terms(as_planned) <= least + _NEGLIGIBLE * is_risky else best


def _measured(
    policy: KnapsackPolicy, random: np.random.Generator, budget: Budget
) -> tuple[Estimate, Counts, Counts]:
    size, tries = max(FEWEST_STUDENTS, students_for(policy, _TO_MEASURE) // _BATCHES), []

    def play(students: int) -> Counts:
        tries.append(draw_tries(policy, students, random))
        return policy.play(tries[-1])

    found, terms = measure(play, [size] * _BATCHES, lambda _: budget.expired())
    return found, np.concatenate(tries), np.concatenate(terms)


def _bottlenecks(policy: KnapsackPolicy, tries: Counts, terms: Counts, budget: Budget) -> dict[str, float]:
    """Students who failed a course are played again, with the same luck in every other."""
    most = max(FEWEST_STUDENTS // 2, 2 * len(terms) // len(policy.keys))
    replayed = np.minimum((tries > 1).sum(axis=0), most).sum()
    if replayed * len(policy.keys) * terms.mean() > _MOST_REPLAYED:
        return {}
    saved = {}
    for place, (key, rate) in enumerate(zip(policy.keys, policy.rates.tolist(), strict=True)):
        if budget.expired():
            return {}  # a ranking of some courses would mislead
        failers = np.flatnonzero(tries[:, place] > 1)[:most]
        luckier = tries[failers]
        luckier[:, place] = 1
        gain = float((terms[failers] - policy.play(luckier)).sum()) / max(1, len(failers))
        saved[key] = (1 - rate) * gain
    # Which of several like courses comes last is arbitrary, so they share the blame.
    alike = defaultdict(list)
    for key in saved:
        nameless = replace(policy.task.courses[key], key="", name="", prefix="", number="", term=None)
        alike[nameless, frozenset(policy.task.graph[key])].append(key)
    means = {key: fmean(saved[other] for other in keys) for keys in alike.values() for key in keys}
    return {key: max(0.0, round(means[key], 4)) for key in saved}
