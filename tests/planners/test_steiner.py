"""The Steiner engine against a list of every tree, on small random hypergraphs."""

import math
import random
from functools import cache
from itertools import product

import numpy as np
import pytest

from planc.planners.runtime.budget import Budget
from planc.planners.steiner import ascent, prover, search
from planc.planners.steiner.certificate import certify
from planc.planners.steiner.graph import MAX_HEADS, NOWHERE, ROOT, Hypergraph
from planc.planners.steiner.prices import stock_prices

SEEDS = range(80)
KINDS, PARTS, TARGETS = 4, 3, 3


def hypergraph(arcs, sites, debts, part_costs, stock):
    """An arc is its tail, its heads and its kind. The first sites are the targets."""
    arcs = sorted(arcs)
    return Hypergraph(
        tails=np.array([tail for tail, _, _ in arcs], dtype=np.int32),
        heads=np.array([[*heads, *[NOWHERE] * (MAX_HEADS - len(heads))] for _, heads, _ in arcs], np.int32),
        kinds=np.array([kind for _, _, kind in arcs], dtype=np.int8),
        sites=np.array(sites, dtype=np.int32),
        targets=np.array([site if site < len(debts) else NOWHERE for site in sites], dtype=np.int32),
        debts=np.array(debts, dtype=float),
        part_costs=np.array(part_costs, dtype=float),
        stock=np.array(stock, dtype=float),
    )


def random_graph(rng, ample):
    sites = [NOWHERE, *range(7), *rng.choices(range(7), k=3)]
    nodes = range(1, len(sites))
    arcs = [
        (tail, rng.sample(nodes, rng.choice((1, 1, 1, 2, 2, 2, 3, 4))), rng.randrange(KINDS))
        for tail in [ROOT, ROOT, *nodes] * 3
    ]
    arcs = [arc for arc in arcs if arc[0] not in arc[1]]
    arcs += [(node, [], rng.randrange(KINDS)) for node in nodes if sites[node] < TARGETS + 2]
    costs = [rng.sample([rng.randrange(9), rng.randrange(9, 20), math.inf], PARTS) for _ in range(KINDS)]
    debts = rng.choices((math.inf, 0, 6, 25), k=TARGETS)
    return hypergraph(arcs, sites, debts, costs, [99 if ample else rng.randint(1, 2) for _ in range(PARTS)])


def trees_below(graph, waiting, taken):
    if not waiting:
        yield []
    elif (site := graph.sites[waiting[0]]) not in taken:
        for arc in np.flatnonzero(graph.tails == waiting[0]):
            heads = [head for head in graph.heads[arc] if head != NOWHERE]
            for rest in trees_below(graph, waiting[1:] + heads, taken | {site}):
                yield [arc, *rest]


def tree_cost(graph, arcs):
    reached = set(graph.targets[graph.tails[arcs]].tolist())
    offers = [[offer for offer in enumerate(row) if offer[1] < math.inf] for row in graph.part_costs.tolist()]
    least = math.inf
    for choice in product(*(offers[kind] for kind in graph.kinds[arcs])):
        parts, costs = zip(*choice, strict=True)
        if all(parts.count(part) <= count for part, count in enumerate(graph.stock.tolist())):
            least = min(least, sum(costs))
    return least + sum(debt for target, debt in enumerate(graph.debts) if target not in reached)


@cache
def case(seed):
    """A graph, prices, and every tree with its cost. Even seeds have an ample stock and no prices."""
    rng = random.Random(seed)
    graph = random_graph(rng, ample=seed % 2 == 0)
    prices = np.array([seed % 2 * rng.choice((0, 0.75, 2.5)) for _ in range(PARTS)], dtype=float)
    trees = [(arcs, tree_cost(graph, arcs)) for arcs in trees_below(graph, [ROOT], set())]
    return graph, prices, [(arcs, cost) for arcs, cost in trees if cost < math.inf]


def optimum_of(trees):
    return min((cost for _, cost in trees), default=math.inf)


def test_the_cases_are_of_every_kind():
    counts = [len(case(seed)[2]) for seed in SEEDS]
    assert counts.count(0) >= 3
    assert sum(count >= 10 for count in counts) >= 20


@pytest.mark.parametrize("work", [2500, 10**9], ids=["stopped early", "finished"])
def test_no_tree_costs_less_than_the_ascent_paid(work, monkeypatch):
    monkeypatch.setattr(ascent, "_MAX_WORK", work)
    for graph, prices, trees in map(case, SEEDS):
        found = ascent.ascend(graph, prices, Budget())
        assert found.slack.min() >= 0
        for arcs, cost in trees:
            assert found.paid.sum() + found.slack[arcs].sum() - prices @ graph.stock <= cost


def test_the_ascent_is_the_same_without_numba():
    for graph, prices, _ in map(case, SEEDS):
        compiled, plain = (ascent.ascend(graph, prices, Budget(), plain=plain) for plain in (False, True))
        assert np.array_equal(compiled.paid, plain.paid)


def test_any_potentials_prove_only_what_is_true():
    rng, proofs = np.random.default_rng(0), 0
    for (graph, prices, trees), noise in product(map(case, SEEDS), (0, 0.5, 3)):
        if not trees:
            continue
        potentials = ascent.ascend(graph, prices, Budget(), with_potentials=True).potentials
        if proof := certify(graph, potentials + rng.normal(0, noise, potentials.shape), prices):
            proofs += 1
            assert proof.reduced.min() >= 0
            for arcs, cost in trees:
                assert proof.bound + proof.reduced[arcs].sum() <= cost
                assert proof.arcs_within(graph, cost)[arcs].all()
    assert proofs >= 100


@pytest.mark.parametrize(("debt", "optimum"), [(3, 4), (math.inf, 10)])
def test_potentials_that_are_too_high_prove_no_more(debt, optimum):
    arcs = [(ROOT, [], 0), (ROOT, [1], 1), (1, [], 0)]
    graph = hypergraph(arcs, [NOWHERE, 0], [debt], [[1], [9]], [2])
    for height in (10.0, 50.0):
        proof = certify(graph, np.array([[height], [1.0]]), np.zeros(1))
        assert proof is None or proof.bound <= optimum


def test_potentials_too_large_to_add_exactly_prove_nothing():
    graph = hypergraph([(ROOT, [1], 0), (1, [], 0)], [NOWHERE, 0], [math.inf], [[1]], [2])
    assert certify(graph, np.full((2, 1), 2.0**30), np.zeros(1)).bound == 2
    assert certify(graph, np.full((2, 1), 2.0**60), np.zeros(1)) is None


@pytest.mark.parametrize("spare", [-1, 0, 30])
def test_the_prover_never_passes_the_optimum_and_meets_it_when_the_stock_is_ample(spare, monkeypatch):
    monkeypatch.setattr(prover, "_STEPS", 10)
    for seed in SEEDS:
        graph, prices, trees = case(seed)
        optimum = optimum_of(trees)
        ceiling = min(optimum, 200) + spare
        truth = optimum if optimum <= ceiling else math.inf
        proving = prover.Prover(graph, prices, ceiling, Budget())
        proving.tighten(ceiling)
        assert proving.bound <= truth
        sites = {site for arcs, cost in trees if cost <= ceiling for site in graph.sites[graph.tails[arcs]]}
        assert sites - {NOWHERE} <= set(proving.sites_within(ceiling))
        tree = proving.search(ceiling, 2 * 10**6)
        assert proving.bound <= truth
        if seed % 2 == 0:
            assert proving.bound == truth
            assert (tree is None) == (truth == math.inf)


@pytest.mark.parametrize(("module", "limit"), [(prover, "_MAX_LABELS"), (search, "_WORK_AT_ONCE")])
def test_a_search_that_stops_early_proves_nothing(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 3)
    stopped = 0
    for graph, prices, trees in map(case, SEEDS[::2]):
        proving = prover.Prover(graph, prices, 200, Budget())
        tree = proving.search(200, 10**6 if module is prover else 1)
        assert proving.bound <= optimum_of(trees)
        stopped += bool(trees) and tree is None
    assert stopped >= 10


def test_the_relaxation_closes_a_gap_that_the_ascent_leaves(monkeypatch):
    monkeypatch.setattr(prover, "_STEPS", 200)
    closed = 0
    for graph, prices, trees in map(case, SEEDS[::2]):
        proving = prover.Prover(graph, prices, 200, Budget())
        if trees and proving.bound < optimum_of(trees):
            proving.tighten(200)
            closed += proving.bound == optimum_of(trees)
    assert closed >= 3


def test_prices_make_a_short_stock_felt():
    """Four arcs in a row, and only one of the parts that cost 1 in place of 3."""
    arcs = [(ROOT, [1], 0), (1, [2], 0), (2, [3], 0), (3, [], 0)]
    graph = hypergraph(arcs, [NOWHERE, 1, 2, 0], [math.inf], [[1, 3]], [1, 9])
    prices = stock_prices(graph, lambda _: (0.0, np.array([4.0])), Budget())
    bounds = [prover.Prover(graph, at, 99, Budget()).bound for at in (np.zeros(2), prices)]
    assert bounds[0] == 4
    assert 8 <= bounds[1] <= 10
