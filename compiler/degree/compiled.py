"""A degree as PDDL, with the way back from any planner's plan."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..core.options import Options
from ..core.result import Result
from ..pddl.compiled import CompiledPddl
from .model import Degree
from .obstacles import open_task
from .planning.encoding import Encoding
from .planning.selection import Selection


@dataclass(frozen=True, kw_only=True)
class CompiledDegree(CompiledPddl):
    encoding: Encoding

    @property
    def scale(self) -> int:
        """PDDL cost units in one credit."""
        return self.encoding.scale

    def map_back(self, plan: Sequence[str]) -> Result:
        from .solving import answer_for

        selection = Selection("interpret", self.encoding.courses_in(plan), tuple(plan))
        return answer_for(self.encoding, selection, Options())


def compile_degree(degree: Degree, options: Options) -> CompiledDegree:
    encoding = Encoding(open_task(degree, options.prune, options.budget))
    pddl = encoding.render()
    return CompiledDegree(
        instance=degree.name, domain_pddl=pddl.domain, problem_pddl=pddl.problem, encoding=encoding
    )
