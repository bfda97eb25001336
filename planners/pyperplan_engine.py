"""A script that runs unified-planning's pyperplan engine, which obeys no limit and so needs its own process.

Usage: python -m planc.planners.pyperplan_engine DOMAIN PROBLEM PLAN

The hooks used here are private, so the version of up-pyperplan is bounded.
"""

import sys
from pathlib import Path
from typing import Any

from pyperplan.pddl.parser import Parser
from unified_planning.model import InstantaneousAction, Problem
from unified_planning.plans import ActionInstance
from up_pyperplan.engine import EngineImpl

from .pyperplan import NO_PLAN_EXISTS


class _OnFiles(EngineImpl):
    """The task travels as text, since unified-planning's reader takes longer than most searches."""

    def __init__(self, domain_file: str, problem_file: str) -> None:
        super().__init__(search="gbf", heuristic="hff")
        self._parser = Parser(domain_file, problem_file)

    def _convert_domain(self, _: Any) -> Any:
        return self._parser.parse_domain()

    def _convert_problem(self, domain: Any, _: Any) -> Any:
        return self._parser.parse_problem(domain)

    def _convert_string_to_action_instance(self, step: str, _: Any) -> Any:
        return ActionInstance(InstantaneousAction(step))


def _main(domain_file: str, problem_file: str, plan_file: str) -> int:
    result = _OnFiles(domain_file, problem_file).solve(Problem("emitted-files"))
    if result.plan is None:  # the search is complete, although the engine's status does not say so
        return NO_PLAN_EXISTS
    Path(plan_file).write_text("\n".join(step.action.name for step in result.plan.actions), encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(_main(*sys.argv[1:]))
