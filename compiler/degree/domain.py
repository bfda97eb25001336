"""Real degrees, for the API and the command line."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..core.compiled import Compiled
from ..core.domain import Advice, Domain
from ..core.options import Options
from ..core.policy import Policy as AnyPolicy
from ..core.result import Result, Status
from ..core.simulation import Simulation
from ..errors import expected_one_of
from ..files.source import Source
from .model import Degree
from .reading.columns import is_curricular_analytics

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..core.policies.dynamics import Dynamics


class Degrees(Domain[Degree]):
    name = "degree"
    objective = "cost"
    value_noun = "expected number of terms"
    engines = ("fast-downward", "milp", "exact")
    encodings = ("ordered",)
    picture_engine = "milp"
    simulators = ("builtin",)
    model_modules = ("degree.model", "degree.requisites", "degree.requirements", "degree.seasons")

    def recognises(self, source: Source) -> bool:
        return source.suffix not in (".rddl", ".toml", ".pddl") and is_curricular_analytics(source)

    def read(self, source: Source, **keywords: Any) -> Degree:
        from .reading.settings import read_degree

        if (rules := keywords.pop("rules", self.name)) != self.name:
            raise source.error(expected_one_of("rules for this file", rules, [self.name]))
        return read_degree(source, **keywords)

    def compile(self, problem: Degree, options: Options) -> Compiled:
        from .compiled import compile_degree

        return compile_degree(problem, options)

    def has_pddl(self, result: Result) -> bool:
        return result.status is not Status.UNSOLVABLE

    def solve(self, problem: Degree, options: Options) -> Result:
        from .solving import solve_degree

        return solve_degree(problem, options)

    def describe(self, problem: Degree, result: Result) -> str:
        from .report.text import describe_result

        return describe_result(problem, result)

    def simulate(
        self, problem: Degree, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        from .forecast.outlook import Policy, simulate

        return simulate(result.policy_as(Policy), episodes, seed)

    def describe_simulation(self, simulation: Simulation) -> str:
        from .report.text import graduation_table

        return graduation_table(simulation.extras["graduation"])

    def advise(self, problem: Degree, options: Options, **situation: Any) -> Advice:
        from .advice import advise_student

        return advise_student(problem, options, **situation)

    def dynamics(self, problem: Degree) -> "Dynamics":
        from .dynamics import DegreeDynamics

        return DegreeDynamics(problem)

    def restore_policy(self, problem: Degree, data: Mapping[str, Any]) -> AnyPolicy[Degree]:
        from .forecast.stored import restore_policy

        return restore_policy(problem, data)

    def draw(self, problem: Degree, result: Result) -> "Figure":
        from .report.picture import draw_plan

        return draw_plan(problem, result)


DOMAIN = Degrees()
