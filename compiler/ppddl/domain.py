"""Any probabilistic PDDL task, behind planc's common interface."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..core.compiled import Compiled
from ..core.domain import Advice, Domain
from ..core.options import Options
from ..core.policy import Policy
from ..core.result import Result
from ..core.simulation import Simulation
from ..errors import InputError
from ..files.source import Source
from ..pddl.domain_files import code_of, domain_of, domain_to_send, is_pddl
from .model import PpddlProblem
from .wording import describe_result, describe_simulation, value_noun

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..core.policies.dynamics import Dynamics

# A task is judged by what it uses, since real files declare too much and too little.
_ONLY_IN_PPDDL = re.compile(
    r"\(\s*(?:probabilistic|oneof|:goal-reward|(?:increase|decrease|:metric\s+maximize)[\s(]+reward)(?![\w-])"
)


class PpddlDomain(Domain[PpddlProblem]):
    name = "ppddl"
    objective = "cost"
    engines = ("exact", "fast-downward")
    picture_engine = "auto"
    simulators = ("builtin",)
    model_modules = ("ppddl.model", "pddl.task", "pddl.formulas")

    def recognises(self, source: Source) -> bool:
        if not is_pddl(source):
            return False
        files = [source]
        with suppress(InputError):
            files.append(domain_of(source))
        return source.suffix == ".ppddl" or any(_ONLY_IN_PPDDL.search(code_of(file)) for file in files)

    def takes_domain_file(self, source: Source) -> bool:
        return True

    def companion(self, source: Source) -> Source | None:
        return domain_to_send(source)

    def read(self, source: Source, **keywords: Any) -> PpddlProblem:
        from .reader import read_problem

        return read_problem(source, **keywords)

    def solve(self, problem: PpddlProblem, options: Options) -> Result:
        if memout := self._memout_before_kernels(problem, options, "exact"):
            return memout
        from .solving import solve_problem

        return solve_problem(problem, options)

    def noun_for_value(self, result: Result) -> str:
        return value_noun(result)

    def describe(self, problem: PpddlProblem, result: Result) -> str:
        return describe_result(result)

    def simulate(
        self, problem: PpddlProblem, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        from .simulation import simulate

        return simulate(problem, result, episodes, seed)

    def describe_simulation(self, simulation: Simulation) -> str:
        return describe_simulation(simulation)

    def advise(self, problem: PpddlProblem, options: Options, **situation: Any) -> Advice:
        from .advice import advise

        return advise(problem, options, **situation)

    def dynamics(self, problem: PpddlProblem) -> "Dynamics":
        from .dynamics import PpddlDynamics

        return PpddlDynamics(problem)

    def restore_policy(self, problem: PpddlProblem, data: Mapping[str, Any]) -> Policy[PpddlProblem]:
        from .policy import PpddlPolicy

        return PpddlPolicy.from_data(problem, data)

    def compile(self, problem: PpddlProblem, options: Options) -> Compiled:
        from .compiled import compile_problem

        return compile_problem(problem, options)

    def has_pddl(self, result: Result) -> bool:
        return True

    def draw(self, problem: PpddlProblem, result: Result) -> "Figure":
        from .picture import draw_result

        return draw_result(problem, result)


DOMAIN = PpddlDomain()
