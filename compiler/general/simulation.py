"""A policy's episodes, in the built-in simulator or in pyRDDLGym."""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ..core.result import Result
from ..core.simulation import Simulation
from ..errors import InputError, PlancError
from ..planners.factored.episodes import play
from ..rddl.grammar import split_domain
from ..rddl.official_simulator import make_environment, play_episodes
from .model import RddlProblem
from .policy import RddlPolicy


def simulate(problem: RddlProblem, result: Result, episodes: int, seed: int, simulator: str) -> Simulation:
    policy = result.policy_as(RddlPolicy)
    # pyRDDLGym cannot play an episode that is over before it starts.
    if simulator == "builtin" or policy.first_action() is None:
        totals = play(policy.grounded.task, policy.choices.actions, episodes, np.random.default_rng(seed))
    else:
        totals = np.array(_play_officially(policy, episodes, seed))
    return Simulation.of(problem.name, simulator, totals, lowest=totals.min(), highest=totals.max())


def _play_officially(policy: RddlPolicy, episodes: int, seed: int) -> list[float]:
    domain, instance, agent = policy.problem.domain, policy.problem.instance, policy.agent()
    try:
        with TemporaryDirectory(prefix="planc-") as folder:
            domain_file = Path(folder, "domain.rddl")
            domain_file.write_text(split_domain(domain.source.text)[0] or "", encoding="utf-8")
            environment = make_environment(domain_file, split_domain(instance.source.text)[1])
        if policy.problem.invariants == "ignore":
            environment.sampler.rddl.invariants = []
        environment.horizon = instance.horizon
        return [
            sum(reward * instance.discount**step for step, (_, reward) in enumerate(steps))
            for steps in play_episodes(environment, agent, episodes, seed)
        ]
    except (PlancError, OSError, MemoryError):
        raise
    except Exception as error:  # its dialect is narrower than ours, and its errors share no class
        lines = [line.strip() for line in str(error).splitlines() if line.strip()] or [repr(error)]
        cause = lines[-1 if "Syntax error" in lines[0] else 0][:200]
        raise InputError(
            f"pyRDDLGym cannot play it ({cause}): use --simulator builtin", instance.source.name
        ) from None
