"""A curriculum as PDDL, with the way back from any planner's plan."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..core.options import Options
from ..core.result import Result
from ..pddl.compiled import CompiledPddl
from ..planners.classical.task import PddlTask
from .encoding import ENCODINGS, Encoding
from .model import Curriculum
from .task import CourseTask, expected_cost
from .valuation import ClassicalPlan, prepare_bound, value_plan


@dataclass(frozen=True, kw_only=True)
class CompiledCurriculum(CompiledPddl):
    curriculum: Curriculum
    encoding: Encoding

    @property
    def scale(self) -> float:
        """PDDL cost units in one unit of fee."""
        return self.encoding.scale

    def other_encodings(self) -> Iterator[PddlTask]:
        others = (Encoding(self.encoding.task, name) for name in ENCODINGS if name != self.encoding.name)
        return (other.render(len(self.curriculum.courses)) for other in others)

    def map_back(self, plan: Sequence[str]) -> Result:
        found = ClassicalPlan("interpret", self.encoding.courses_in(plan), tuple(plan))
        options = Options()
        task = self.encoding.task
        return value_plan(
            self.curriculum, task, found, prepare_bound(self.curriculum.pruned, options.budget), None, options
        )


def encode(curriculum: Curriculum, options: Options) -> Encoding:
    kept = curriculum.pruned if options.prune else curriculum
    return Encoding(CourseTask(kept, expected_cost(curriculum.penalty)), options.encoding or ENCODINGS[0])


def compile_curriculum(curriculum: Curriculum, options: Options) -> CompiledCurriculum:
    encoding = encode(curriculum, options)
    pddl = encoding.render(len(curriculum.courses))
    return CompiledCurriculum(
        instance=curriculum.name,
        domain_pddl=pddl.domain,
        problem_pddl=pddl.problem,
        curriculum=curriculum,
        encoding=encoding,
    )
