"""Any classical PDDL task, as a problem like the others."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.compiled import Compiled
from ..core.domain import Domain
from ..core.options import Options
from ..core.result import Result
from ..files.source import Source
from ..pddl.domain_files import domain_of, domain_to_send, is_pddl

if TYPE_CHECKING:
    from ..pddl.task import Task


def read_task(domain_file: str | Path, problem_file: str | Path) -> "Task":
    """A PDDL task, for `planc.solve` and `planc.compile`."""
    from ..pddl.reader import parse_task

    return parse_task(Source.read(domain_file), Source.read(problem_file))


class PddlDomain(Domain["Task"]):
    name = "strips"
    objective = "cost"
    engines = ("fast-downward",)

    def recognises(self, source: Source) -> bool:
        return is_pddl(source)

    def takes_domain_file(self, source: Source) -> bool:
        return True

    def companion(self, source: Source) -> Source | None:
        return domain_to_send(source)

    def read(self, source: Source, **keywords: Any) -> "Task":
        from ..pddl.reader import parse_task

        return parse_task(domain_of(source), source)

    def solve(self, problem: "Task", options: Options) -> Result:
        from ..pddl.solving import solve_task

        return solve_task(problem, options)

    def describe(self, problem: "Task", result: Result) -> str:
        return "\n".join(result.plan or ["; the empty plan: the goal holds at the start"])

    def compile(self, problem: "Task", options: Options) -> Compiled:
        from ..pddl.compiled_task import compile_pddl
        from ..pddl.passes.pipeline import Form

        return compile_pddl(problem, Form.ADL)


DOMAIN = PddlDomain()
