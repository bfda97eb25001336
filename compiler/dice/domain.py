"""Chromatic Dice behind planc's common interface."""

from pathlib import Path
from typing import Any

from ..core.domain import Advice
from ..core.options import Options
from ..core.result import Result
from ..core.simulation import Simulation
from ..errors import InputError
from ..files.source import Source
from ..files.text_table import text_table
from ..rddl.coded_rules import CodedRules
from ..rddl.instance import competition_folder, declared_domain, with_one_instance
from .model import DiceGame
from .reader import COMPETITION, read_game


class DiceDomain(CodedRules[DiceGame]):
    name = "dice"
    value_noun = "expected score"
    engines = ("exact", "partition", "general")
    simulators = ("builtin", "pyrddlgym")
    without_saving = "need no policy file: a solve saves its tables, and `next` and `simulate` use them"

    def instance_file(self, suite: str, number: int) -> Path:
        return competition_folder(COMPETITION) / f"instance{number}.rddl"

    def recognises(self, source: Source) -> bool:
        return (declared_domain(source) or "").startswith("chromatic_dice")

    def read(self, source: Source, instance: str | None = None, **keywords: Any) -> DiceGame:
        return read_game(with_one_instance(source, instance), **keywords)

    def as_rddl(self, problem: DiceGame) -> Source:
        from .official import instance_text

        if problem.rules != "rddl":
            raise InputError("the general engine plays by the rddl rules only", problem.name)
        domain = Source.read(competition_folder(COMPETITION) / "domain.rddl")
        return Source(problem.name, instance_text(problem), ".rddl", domain)

    def solve(self, problem: DiceGame, options: Options) -> Result:
        from .engines import solve_game

        return solve_game(problem, options)

    def describe(self, problem: DiceGame, result: Result) -> str:
        colors = sum(chance > 0 for chance in problem.color_probabilities)
        game = f"open categories: {len(problem.categories)}; colours: {colors}; rules: {problem.rules}"
        if result.engine == "exact":
            cached = f"layers from the cache: {result.cached_layers} of {len(problem.categories)}"
            return f"{game}\nstates between rounds: {result.states:,}; {cached}"
        rows = [*result.parts.items(), ("sum, an estimate", result.estimate)]
        table = text_table(("section on its own", "optimum"), [(name, f"{x:.2f}") for name, x in rows], "<>")
        return f"{game}\n\n{table}"

    def simulate(
        self, problem: DiceGame, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        import numpy as np

        from .official import play_officially
        from .play import play
        from .policy import Policy

        policy = result.policy_as(Policy)
        if simulator == "builtin":
            totals = play(policy, episodes, np.random.default_rng(seed))
        elif problem.rules != "rddl":
            raise InputError("pyRDDLGym plays by the rddl rules only: use --simulator builtin", problem.name)
        else:
            totals = play_officially(policy, episodes, seed)
        return Simulation.of(problem.name, simulator, totals, lowest=totals.min(), highest=totals.max())

    def describe_simulation(self, simulation: Simulation) -> str:
        return "scores from {lowest:g} to {highest:g}".format_map(simulation.extras)

    def advise(self, problem: DiceGame, options: Options, **situation: Any) -> Advice:
        from .situation import read_situation

        checked = read_situation(
            problem, **situation
        )  # before numba loads, so that a mistake is told at once
        from .advice import advise

        return advise(problem, checked, options)

    def floor(self, problem: DiceGame) -> float:
        from .idle import idle_value

        return idle_value(problem)


DOMAIN = DiceDomain()
