"""Families of sparse MDPs for the benchmarks, as (transitions, rewards, owners)."""

import math

import numpy as np
from scipy.sparse import csr_array


def garnet(states, actions=4, successors=5):
    """Random successors, chances and rewards: it mixes at once, and a factorisation fills in completely."""
    random = np.random.default_rng(0)
    rows = states * actions
    chances = random.dirichlet(np.ones(successors), rows)
    targets = random.integers(states, size=(rows, successors), dtype=np.int32)
    return _model(targets, chances, random.random(rows), states)


def grid(states):
    """Uneven costs on a square. One move in five slips sideways, and the last corner is free for ever."""
    side = math.isqrt(states)
    x, y = np.divmod(np.arange(side * side, dtype=np.int32), side)
    moved = [
        np.clip(x + dx, 0, side - 1) * side + np.clip(y + dy, 0, side - 1)
        for dx, dy in ((-1, 0), (0, -1), (1, 0), (0, 1))
    ]
    targets = np.array([[moved[way], moved[way - 1], moved[way - 3]] for way in range(4)])
    targets = targets.transpose(2, 0, 1).reshape(-1, 3)
    rewards = -np.random.default_rng(0).uniform(1, 2, side * side).repeat(4)
    targets[-4:], rewards[-4:] = side * side - 1, 0
    return _model(targets, [0.8, 0.1, 0.1], rewards, side * side)


def queue(states):
    """A queue with three speeds of service, where both waiting and speed cost."""
    lengths = np.arange(states, dtype=np.int32).repeat(3)
    speeds = np.tile([0.2, 0.4, 0.55], states)
    targets = np.stack([np.maximum(lengths - 1, 0), lengths, np.minimum(lengths + 1, states - 1)], axis=1)
    chances = np.stack([speeds, 0.65 - speeds, np.full(len(speeds), 0.35)], axis=1)
    return _model(targets, chances, -np.log1p(lengths) - 10 * speeds**2, states)


def with_goal(model):
    """The last state loses its actions, which leaves a shortest-path problem; every reward becomes a cost."""
    transitions, rewards, owners = model
    kept = np.searchsorted(owners, owners[-1])
    return transitions[:kept], -np.maximum(np.abs(rewards[:kept]), 0.1), owners[:kept]


def _model(targets, chances, rewards, states):
    rows, width = targets.shape
    entries = np.broadcast_to(chances, targets.shape).flatten(), targets.ravel()
    transitions = csr_array((*entries, np.arange(rows + 1, dtype=np.int32) * width), shape=(rows, states))
    transitions.sum_duplicates()
    return transitions, rewards, np.arange(states).repeat(rows // states)
