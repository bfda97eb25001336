"""Any discrete RDDL domain, behind planc's common interface."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.domain import Advice, Domain
from ..core.options import Options
from ..core.policy import Policy
from ..core.result import Result
from ..core.simulation import Simulation
from ..files.source import Source
from ..rddl.domain_files import domain_beside, given_domain, suite_folder
from ..rddl.instance import declared_domain
from .model import RddlProblem, read_problem
from .wording import describe_result

if TYPE_CHECKING:
    from ..core.policies.dynamics import Dynamics


class RddlDomain(Domain[RddlProblem]):
    name = "rddl"
    engines = ("general", "exact", "approximate")
    value_noun = "expected reward"
    simulators = ("builtin", "pyrddlgym")
    model_modules = ("general.model", "rddl.syntax", "rddl.instance", "files.source")

    def instance_file(self, suite: str, number: int) -> Path:
        return suite_folder(suite, number) / f"instance{number}.rddl"

    def recognises(self, source: Source) -> bool:
        return declared_domain(source) is not None

    def takes_domain_file(self, source: Source) -> bool:
        return True

    def companion(self, source: Source) -> Source | None:
        return source.companion if given_domain(source) else domain_beside(source)

    def read(self, source: Source, **keywords: Any) -> RddlProblem:
        return read_problem(source, **keywords)

    def solve(self, problem: RddlProblem, options: Options) -> Result:
        if memout := self._memout_before_kernels(problem, options, "general"):
            return memout
        from .solving import solve_problem

        return solve_problem(problem, options)

    def describe(self, problem: RddlProblem, result: Result) -> str:
        return describe_result(result)

    def simulate(
        self, problem: RddlProblem, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        from .simulation import simulate

        return simulate(problem, result, episodes, seed, simulator)

    def describe_simulation(self, simulation: Simulation) -> str:
        return "total rewards from {lowest:g} to {highest:g}".format_map(simulation.extras)

    def advise(self, problem: RddlProblem, options: Options, **situation: Any) -> Advice:
        from .advice import advise

        return advise(problem, options, **situation)

    def dynamics(self, problem: RddlProblem) -> "Dynamics":
        from .dynamics import RddlDynamics, prepared_task

        return RddlDynamics(problem.name, *prepared_task(problem))

    def restore_policy(self, problem: RddlProblem, data: Mapping[str, Any]) -> Policy[RddlProblem]:
        from .policy import restore_policy

        return restore_policy(problem, data)

    def floor(self, problem: RddlProblem) -> float:
        from .floor import competition_floor

        floor = competition_floor(problem)
        if floor.stderr is not None:
            how = f"{floor.value:.6g}, is simulated (standard error {floor.stderr:.2g})"
            problem.instance.source.warn(f"its floor, {how}")
        return floor.value


DOMAIN = RddlDomain()
