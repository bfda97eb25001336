"""Episodes in pyRDDLGym, the competition's simulator, with action preconditions enforced."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..errors import missing_extra
from ..files.shared_settings import silenced

# From the simulator's state and the steps taken so far, to its action.
Decide = Callable[[Mapping[str, Any], int], dict[str, Any]]


def make_environment(domain_file: Path, instance_text: str) -> Any:
    pyrddlgym = _import_pyrddlgym()
    with TemporaryDirectory(prefix="planc-") as folder, silenced():  # its parser generator chatters
        instance_file = Path(folder, "instance.rddl")
        instance_file.write_text(instance_text, encoding="utf-8")
        return pyrddlgym.make(str(domain_file), str(instance_file), enforce_action_constraints=True)


def make_agent(decide: Decide) -> Any:
    """A pyRDDLGym agent. Its state holds no clock, so the agent counts steps from each `reset`."""
    _import_pyrddlgym()
    from pyRDDLGym.core.policy import BaseAgent

    class Agent(BaseAgent):
        step = 0
        decide_at = staticmethod(decide)  # for `evaluate`, which asks about the steps in any order

        def reset(self) -> None:
            self.step = 0

        def sample_action(self, state: Mapping[str, Any]) -> dict[str, Any]:
            self.step += 1
            return decide(state, self.step - 1)

    return Agent()


def play_episodes(
    environment: Any, agent: Any, episodes: int, seed: int
) -> Iterator[list[tuple[Any, float]]]:
    """For each episode, the state after each step and that step's reward."""
    for episode in range(episodes):
        agent.reset()
        state, _ = environment.reset(seed=seed if episode == 0 else None)
        steps = []
        for _ in range(environment.horizon):
            state, reward, terminated, truncated, _ = environment.step(agent.sample_action(state))
            steps.append((state, float(reward)))
            if terminated or truncated:
                break
        yield steps


def _import_pyrddlgym() -> Any:
    try:
        with silenced():  # pygame greets on import
            import pyRDDLGym
    except ImportError:
        raise missing_extra("pyRDDLGym", "simulator") from None
    return pyRDDLGym
