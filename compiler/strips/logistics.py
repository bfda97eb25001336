"""Random package delivery tasks."""

import random

from ..files.rendering import render
from ..planners.classical.task import PddlTask
from ..planners.numbers import whole_number

MAX_OF_EACH = 10_000


def generate_logistics(cities: int, trucks: int, packages: int, seed: int) -> PddlTask:
    """Every package has to reach another city. Trucks drive between any two, so a plan always exists."""
    for what, count, least in (("cities", cities, 2), ("trucks", trucks, 1), ("packages", packages, 1)):
        whole_number(count, f"a number of {what}", least, MAX_OF_EACH)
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
