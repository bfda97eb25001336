"""planc beside mdpsolver and QuantEcon's DiscreteDP on the same discounted models.

    python benchmarks/mdp_rivals.py [--cpu] [FAMILY,STATES,DISCOUNT ...]

Needs the `benchmarks` extra. Each solver must give a policy within EPSILON of the optimum. Only the solve is
timed, after a warm-up that loads compiled code, and each rival counts with the fastest of its methods.
On a busy machine, --cpu counts CPU seconds instead, and so leaves out the parallel mode of mdpsolver.
"""

import sys
import time
from functools import partial
from itertools import pairwise

import mdp_models
import mdpsolver
import numpy as np
from measure import print_table
from quantecon.markov import DiscreteDP

from planc.planners.mdp import MDP, solve

EPSILON = 1e-6
MODELS = [
    "garnet,1000,0.99",
    "garnet,100000,0.99",
    "grid,2500,0.99",
    "grid,40000,0.95",
    "grid,40000,0.99",
    "queue,40000,0.95",
    "queue,10000,0.999",
]
REPEAT_FOR = 0.5  # seconds
BY_CPU = "--cpu" in sys.argv
clock = time.process_time if BY_CPU else time.perf_counter


def planc_runs(model, discount, _):
    def prepare():
        mdp = MDP.from_arrays(*model, discount=discount)
        return lambda: solve(mdp, tolerance=EPSILON / 2).values  # a policy loses at most twice the error

    return {"auto": prepare}


def quantecon_runs(model, discount, family):
    transitions, rewards, owners = model
    actions = np.arange(len(owners)) - np.searchsorted(owners, owners)

    def prepare(method):
        problem = DiscreteDP(rewards, transitions, discount, owners, actions)
        return lambda: problem.solve(method, epsilon=EPSILON, max_iter=10**6).v

    # Its policy iteration factorises every policy, which suits only a banded model.
    return {method: partial(prepare, method) for method in ["mpi"] + ["pi"] * (family == "queue")}


def mdpsolver_runs(model, discount, _):
    transitions, rewards, _ = model
    states, bounds = transitions.shape[1], transitions.indptr.tolist()
    actions = len(rewards) // states

    def nested(entries):
        rows = [entries[start:end] for start, end in pairwise(bounds)]
        return [rows[state * actions : (state + 1) * actions] for state in range(states)]

    lists = {
        "rewards": rewards.reshape(states, actions).tolist(),
        "tranMatProbs": nested(transitions.data.tolist()),
        "tranMatColumns": nested(transitions.indices.tolist()),
    }

    def prepare(parallel):
        problem = mdpsolver.model()
        problem.mdp(discount=discount, **lists)

        def run():
            problem.solve("mpi", tolerance=EPSILON, parallel=parallel)
            return problem.getValueVector()

        return run

    return {"mpi": partial(prepare, False)} | ({} if BY_CPU else {"parallel mpi": partial(prepare, True)})


def fastest(runs):
    """Seconds, method and values of the best run. Each starts from a new object, so that none starts warm."""
    results = []
    for method, prepare in runs.items():
        until = clock() + REPEAT_FOR
        while clock() < until:
            run = prepare()
            started = clock()
            values = run()
            results.append((clock() - started, method, values))
    return min(results, key=lambda result: result[0])


def row(name):
    family, states, discount = name.split(",")
    model = getattr(mdp_models, family)(int(states))
    ours, *rivals = (
        fastest(runs(model, float(discount), family)) for runs in (planc_runs, mdpsolver_runs, quantecon_runs)
    )
    return [
        family,
        f"{model[0].shape[1]:,}",
        discount,
        f"{ours[0]:.4f}",
        *(f"{seconds:.4f} ({method})" for seconds, method, _ in rivals),
        f"{min(seconds for seconds, _, _ in rivals) / ours[0]:.1f}",
        f"{max(np.abs(ours[2] - values).max() for _, _, values in rivals):.0e}",
    ]


if __name__ == "__main__":
    for runs in (planc_runs, quantecon_runs):
        for prepare in runs(mdp_models.grid(6400), 0.999, "queue").values():
            prepare()()
    header = ["Model", "States", "Discount", "planc (s)", "mdpsolver (s)", "QuantEcon (s)"]
    print_table(
        [*header, "Faster rival / planc", "Largest difference"], map(row, sys.argv[1 + BY_CPU :] or MODELS)
    )
