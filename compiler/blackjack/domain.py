"""Blackjack behind the common interface."""

import math
from typing import TYPE_CHECKING, Any

from ..core.domain import Domain
from ..core.options import Options
from ..core.result import Result, Status
from ..core.simulation import Simulation
from ..errors import LimitError
from ..planners.runtime.exhaustion import memory_as_limit
from .game import Blackjack
from .table import table_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class BlackjackDomain(Domain[Blackjack]):
    name = "blackjack"
    engines = ("exact",)
    simulators = ("builtin",)
    picture_engine = "auto"

    def solve(self, problem: Blackjack, options: Options) -> Result:
        from .strategy import best_strategy

        keys: dict[str, Any] = {"instance": problem.name, "domain": self.name, "engine": "exact"}
        try:
            with memory_as_limit():
                strategy = best_strategy(problem, options.budget)
        except LimitError as error:
            return Result(**keys, status=error.status, objective="reward")
        value = strategy.value
        keys |= {"value": value, "lower": value, "upper": value, "policy": strategy}
        extras = {"policy": dict(strategy), "rules": problem.rules, "unbounded": value == math.inf}
        return Result(**keys, status=Status.OPTIMAL, objective="reward", extras=extras)

    def describe(self, problem: Blackjack, result: Result) -> str:
        return table_text(result.extras["policy"])

    def simulate(
        self, problem: Blackjack, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        from .simulator import Simulator
        from .strategy import Strategy

        gains = Simulator(problem, result.policy_as(Strategy), seed).play(episodes)
        return Simulation.of(problem.name, simulator, gains)

    def draw(self, problem: Blackjack, result: Result) -> "Figure":
        from .chart import chart_figure

        if result.value is None:
            raise LimitError(f"{problem.name}: no strategy to draw: {result.status}", result.status)
        return chart_figure(problem, result.extras["policy"], result.value)


DOMAIN = BlackjackDomain()
