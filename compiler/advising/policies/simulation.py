"""A policy's episodes, in the built-in simulator or in pyRDDLGym."""

from collections import Counter

import numpy as np

from ...core.simulation import Simulation
from ...planners.runtime.effort import Effort
from ...rddl.instance import competition_folder
from ...rddl.official_simulator import make_environment, play_episodes
from ..model import Curriculum
from ..rddl_reader import COMPETITIONS
from ..rddl_writer import edition_of, instance_text, rddl_names
from .episodes import NEVER, play_fresh
from .policy import Policy


def simulate(curriculum: Curriculum, policy: Policy, episodes: int, seed: int, simulator: str) -> Simulation:
    """`policy` must be one for `curriculum`."""
    # pyRDDLGym cannot load an instance with no course or no step, and there is nothing to play in one.
    if simulator == "pyrddlgym" and curriculum.courses and curriculum.horizon:
        rewards, semesters = _play_officially(curriculum, policy, episodes, seed)
    else:
        played = play_fresh(policy, episodes, np.random.default_rng(seed), Effort())
        rewards, semesters = (-played.costs).tolist(), played.semesters.tolist()
    graduates = Counter(semester for semester in semesters if semester != NEVER)
    return Simulation.of(
        curriculum.name,
        simulator,
        rewards,
        graduation_chance=graduates.total() / episodes,
        graduation_semesters={semester: graduates[semester] / episodes for semester in sorted(graduates)},
    )


def _play_officially(
    curriculum: Curriculum, policy: Policy, episodes: int, seed: int
) -> tuple[list[float], list[int]]:
    domain_file = competition_folder(COMPETITIONS[edition_of(curriculum)]) / "domain.rddl"
    environment = make_environment(domain_file, instance_text(curriculum))
    objects = rddl_names(curriculum)
    goals = [f"passed___{objects[c.name]}" for c in curriculum.courses if c.required and not c.passed]
    rewards, semesters = [], []
    for steps in play_episodes(environment, policy.agent(), episodes, seed):
        rewards.append(sum(reward for _, reward in steps))
        graduated = (count for count, (state, _) in enumerate(steps, 1) if all(map(state.get, goals)))
        semesters.append(next(graduated, NEVER) if goals else 0)
    return rewards, semesters
