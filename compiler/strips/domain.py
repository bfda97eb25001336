"""Any classical PDDL task, as a problem like the others."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.compiled import Compiled
from ..core.domain import Domain
from ..core.options import Options
from ..core.result import Result
from ..files.source import Source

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
        return source.suffix == ".pddl" or bool(
            re.match(r"(?:\s|;.*+)*+\(\s*define\b", source.text, re.IGNORECASE)
        )

    def takes_domain_file(self, source: Source) -> bool:
        return True

    def companion(self, source: Source) -> Source:
        """A problem's domain is beside it, under one of the names that planners look for."""
        path = Path(source.name)
        for name in (f"{path.stem}-domain.pddl", f"domain-{path.name}", f"domain_{path.name}", "domain.pddl"):
            if path.with_name(name).is_file():
                return Source.read(path.with_name(name))
        raise source.error(
            "expected a PDDL problem with domain.pddl beside it, found none: use planc plan DOMAIN PROBLEM"
        )

    def read(self, source: Source, **keywords: Any) -> "Task":
        from ..pddl.reader import parse_task

        return parse_task(source.companion or self.companion(source), source)

    def solve(self, problem: "Task", options: Options) -> Result:
        from .solving import solve_task

        return solve_task(problem, options)

    def describe(self, problem: "Task", result: Result) -> str:
        return "\n".join(result.plan or ["; the empty plan: the goal holds at the start"])

    def compile(self, problem: "Task", options: Options) -> Compiled:
        from ..pddl.compiled_task import compile_pddl
        from ..pddl.passes.pipeline import Form

        return compile_pddl(problem, Form.ADL)


DOMAIN = PddlDomain()
