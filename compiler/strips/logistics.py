"""Random package delivery tasks."""

import random

from ..errors import InputError
from ..planners.classical import PddlTask
from ..rendering import render

MAX_OF_EACH = 10_000


def generate_logistics(cities: int, trucks: int, packages: int, seed: int) -> PddlTask:
    """Every package has to reach another city. Trucks drive between any two, so a plan always exists."""
    for what, count, least in (("cities", cities, 2), ("trucks", trucks, 1), ("packages", packages, 1)):
        if not least <= count <= MAX_OF_EACH:
            raise InputError(f"expected {least} to {MAX_OF_EACH:,} {what}, found {count}")
    chance = random.Random(seed)
    places = [f"city{number}" for number in range(1, cities + 1)]
    problem = render(
        "strips/logistics-problem.pddl.j2",
        cities=places,
        trucks={f"truck{number}": chance.choice(places) for number in range(1, trucks + 1)},
        packages={f"package{number}": chance.sample(places, 2) for number in range(1, packages + 1)},
        seed=seed,
    )
    return PddlTask(render("strips/logistics-domain.pddl.j2"), problem)
