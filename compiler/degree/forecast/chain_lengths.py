"""How many terms the chains of requisites take once courses get failed, if no term were ever full."""

import math
from collections.abc import Mapping

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from ..task import Task

Links = Mapping[str, tuple[list[str], list[str]]]  # each course's prerequisites and corequisites
_SAMPLES = 300
_MOST_FOLLOWED = 400  # courses, beyond which only the chains count and not the credits behind a course


def terms_from(task: Task, links: Links) -> dict[str, NDArray[np.float64]]:
    """By course, and the recurring phase in which it opens: the terms until all from it on is passed."""
    random, period, samples = np.random.default_rng(0), task.period, np.arange(_SAMPLES)
    graph = _graph(links)
    tails: dict[str, NDArray[np.float64]] = {}
    for key in _in_order(task, links)[::-1]:
        rate = task.courses[key].pass_probability
        quantiles = (random.permutation(_SAMPLES) + 0.5) / _SAMPLES
        retries = (np.log(quantiles) / np.log(max(1 - rate, 1e-300))).astype(np.int64)
        behind = nx.descendants(graph, key) if len(links) <= _MOST_FOLLOWED else ()
        load = math.fsum(task.size[o] / task.courses[o].pass_probability for o in behind) / task.mean_cap
        tail = np.zeros((period, _SAMPLES))
        for season in range(period):
            offers = np.array([term for term in range(period) if task.offers(key, task.lead + season + term)])
            end = offers[retries % len(offers)] + retries // len(offers) * period + 1
            tail[season] = end + load * any(gap for _, _, gap in graph.out_edges(key, "gap"))
            for _, other, gap in graph.out_edges(key, "gap"):
                if other in tails:
                    start = end if gap else offers[0]
                    tail[season] = np.maximum(
                        tail[season], start + tails[other][(season + start) % period, samples]
                    )
        tails[key] = tail
    return {key: tail.mean(axis=1) for key, tail in tails.items()}


def terms_through(task: Task, links: Links) -> dict[str, float]:
    """For each course, about the terms of the longest chain that it lies on."""
    tails, heads = terms_from(task, links), dict.fromkeys(links, 0.0)

    def duration(key: str) -> float:
        turns = task.period / len(task.seasons_of([key]))
        return (turns + 1) / 2 + turns * (1 / task.courses[key].pass_probability - 1)

    for key in _in_order(task, links):
        before, beside = links[key]
        heads[key] = max([0.0, *(heads[o] + duration(o) for o in before), *(heads[o] for o in beside)])
    return {key: heads[key] + float(tails[key].mean()) for key in links}


def _graph(links: Links) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(links)
    for key, (before, beside) in links.items():
        graph.add_edges_from(((other, key) for other in beside), gap=0)
        graph.add_edges_from(((other, key) for other in before), gap=1)
    return graph


def _in_order(task: Task, links: Links) -> list[str]:
    return [key for stage in task.stages for key in stage if key in links]
