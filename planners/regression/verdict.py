"""How a position ends under perfect play, and which end an agent prefers."""

import math
from typing import NamedTuple

from .automaton import Rewards


class Verdict(NamedTuple):
    rewards: Rewards
    plies: int | None  # None: play goes on for ever

    def one_earlier(self) -> "Verdict":
        """The verdict of a position whose best move leads to this one."""
        return self if self.plies is None else Verdict(self.rewards, self.plies + 1)

    def wins(self, agent: int) -> bool:
        return self.rewards[agent] > 0

    def appeal(self, agent: int) -> tuple[float, float, float]:
        """Higher is better: more reward, then less for the other. A winner hurries; anyone else delays."""
        plies = math.inf if self.plies is None else self.plies
        others = sum(reward for other, reward in enumerate(self.rewards) if other != agent)
        return self.rewards[agent], -others, -plies if self.wins(agent) else plies
