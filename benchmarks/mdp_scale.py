"""MDPs of a million states, each built and solved in a process of its own. The target is 30 s and 2 GB.

python benchmarks/mdp_scale.py [CASE ...]
"""

import json
import sys

import mdp_models as models
from measure import measure, print_table

from planc.planners.mdp import MDP, solve

STATES = 10**6
SIDE = 1000


def described_in_python():
    """A walk to the far corner of a square, on which one step in five goes the other way."""

    def outcomes(place, action):
        x, y = place
        east, north = (min(x + 1, SIDE - 1), y), (x, min(y + 1, SIDE - 1))
        wanted, other = (east, north) if action == "east" else (north, east)
        cost = 1 + x * y % 3
        return [(0.8, wanted, cost), (0.2, other, cost)]

    goal = SIDE - 1, SIDE - 1
    return MDP.explore(
        [(0, 0)], lambda place: () if place == goal else ("east", "north"), outcomes, objective="cost"
    )


CASES = {
    "garnet-discount-0.99": lambda: MDP.from_arrays(*models.garnet(STATES), discount=0.99),
    "grid-discount-0.99": lambda: MDP.from_arrays(*models.grid(STATES), discount=0.99),
    "queue-discount-0.999": lambda: MDP.from_arrays(*models.queue(STATES), discount=0.999),
    "garnet-shortest-path": lambda: MDP.from_arrays(*models.with_goal(models.garnet(STATES))),
    "grid-shortest-path": lambda: MDP.from_arrays(*models.with_goal(models.grid(STATES))),
    "grid-horizon-100": lambda: MDP.from_arrays(*models.grid(STATES), horizon=100),
    "python-shortest-path": described_in_python,
}


def row(case):
    run = measure(sys.executable, __file__, "--child", case)
    [(outcomes, error)] = run.records
    return (
        case,
        f"{outcomes:,}",
        f"{run.seconds:.1f}",
        f"{run.cpu_seconds:.1f}",
        f"{run.megabytes:.0f}",
        f"{error:.0e}",
    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--child"]:
        mdp = CASES[sys.argv[2]]()
        print(json.dumps([mdp.arrays.transitions.nnz, solve(mdp).error]))
    else:
        print_table(
            ["Case", "Outcomes", "Seconds", "CPU seconds", "MB", "Error bound"],
            map(row, sys.argv[1:] or CASES),
        )
