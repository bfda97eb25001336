"""From another planner's plan to the answer that it stands for."""

from collections.abc import Iterator
from pathlib import Path

from . import api
from .catalogue import declaration_of, domain_of
from .core.compiled import Compiled
from .core.domain import Problem
from .core.result import Result
from .errors import InputError


def interpret(problem: api.ProblemOrName, plan_file: str | Path, *, encoding: str | None = None) -> Result:
    """The domain's answer for a plan of any of the problem's encodings, or of their STRIPS forms."""
    from .pddl.plan_fitting import answer_for_plan  # loads the PDDL reader and every pass

    return answer_for_plan(_compilations(api.as_problem(problem), encoding), plan_file)


def _compilations(problem: Problem, encoding: str | None) -> Iterator[Compiled]:
    """Each encoding, pruned and then whole."""
    domain = domain_of(problem)
    encodings, prunes = domain.encodings, "prune" in declaration_of(domain).at("compile")
    any_compiled = False
    for prune in (True, False) if prunes else (True,):
        for name in encodings if encodings and not encoding else [encoding]:
            try:
                compiled = api.compile(problem, encoding=name, prune=prune)
            except InputError:
                if not any_compiled:
                    raise
                continue  # too large for this encoding, so no planner was given it
            any_compiled = True
            yield compiled
