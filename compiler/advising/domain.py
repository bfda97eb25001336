"""Academic Advising, for the API and the command line."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.compiled import Compiled
from ..core.domain import Advice
from ..core.options import Options
from ..core.policy import Policy as AnyPolicy
from ..core.result import Result
from ..core.simulation import Simulation
from ..files.source import Source
from ..files.table import has_column
from ..rddl.coded_rules import CodedRules
from ..rddl.instance import competition_folder, declared_domain, with_one_instance
from .caveats import warn_of_surprises
from .csv_reader import read_csv
from .description import describe_graduation, describe_result
from .encoding import ENCODINGS
from .model import Curriculum
from .rddl_reader import COMPETITIONS, read_rddl

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..core.policies.dynamics import Dynamics


class Advising(CodedRules[Curriculum]):
    name = "advising"
    value_noun = "expected reward"
    engines = ("fast-downward", "milp", "exact", "general")
    encodings = ENCODINGS
    picture_engine = "milp"  # the picture needs the plan, and no tight value
    simulators = ("builtin", "pyrddlgym")
    model_modules = ("advising.model",)

    def instance_file(self, suite: str, number: int) -> Path:
        edition = int(suite.removeprefix("advising-"))
        return competition_folder(COMPETITIONS[edition]) / f"instance{number}.rddl"

    def recognises(self, source: Source) -> bool:
        return _is_rddl(source) or source.suffix in (".csv", ".tsv") or _has_header(source)

    def read(self, source: Source, instance: str | None = None, **keywords: Any) -> Curriculum:
        source = with_one_instance(source, instance)
        curriculum = read_rddl(source) if _is_rddl(source) else read_csv(source)
        return replace(curriculum, **keywords) if keywords else curriculum

    def as_rddl(self, problem: Curriculum) -> Source:
        from .rddl_writer import edition_of, instance_text

        domain = Source.read(competition_folder(COMPETITIONS[edition_of(problem)]) / "domain.rddl")
        return Source(problem.name, instance_text(problem), ".rddl", domain)

    def compile(self, problem: Curriculum, options: Options) -> Compiled:
        from .compiled import compile_curriculum

        return compile_curriculum(problem, options)

    def solve(self, problem: Curriculum, options: Options) -> Result:
        from .solving import solve_curriculum

        result = solve_curriculum(problem, options)
        warn_of_surprises(problem, result)
        return result

    def describe(self, problem: Curriculum, result: Result) -> str:
        return describe_result(problem, result)

    def simulate(
        self, problem: Curriculum, result: Result, episodes: int, seed: int, simulator: str
    ) -> Simulation:
        from .policies.policy import Policy
        from .policies.simulation import simulate

        return simulate(problem, result.policy_as(Policy), episodes, seed, simulator)

    def describe_simulation(self, simulation: Simulation) -> str:
        return describe_graduation(simulation)

    def advise(self, problem: Curriculum, options: Options, **situation: Any) -> Advice:
        from .advice import advise_student

        return advise_student(problem, options, **situation)

    def draw(self, problem: Curriculum, result: Result) -> "Figure":
        from .picture import draw_curriculum

        return draw_curriculum(problem, {step["course"] for step in result.plan_courses})

    def dynamics(self, problem: Curriculum) -> "Dynamics":
        from .mdp.dynamics import AdvisingDynamics

        return AdvisingDynamics(problem)

    def restore_policy(self, problem: Curriculum, data: Mapping[str, Any]) -> AnyPolicy[Curriculum]:
        from .policies.restoring import restore_policy

        return restore_policy(problem, data)

    def floor(self, problem: Curriculum) -> float:
        return problem.idle_value


def _is_rddl(source: Source) -> bool:
    return (declared_domain(source) or "").startswith("academic_advising")


def _has_header(source: Source) -> bool:
    return source.suffix not in (".rddl", ".toml", ".pddl") and has_column(source, "prerequisites")


DOMAIN = Advising()
