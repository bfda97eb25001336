"""--policy and --save-policy."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..api import load_policy
from ..catalogue import DOMAINS, domain_of
from ..core.domain import Problem
from ..core.policy import Policy
from ..core.result import Result
from ..core.suites import expand_suites
from ..errors import InputError
from .printing import warn


def with_engine(path: Path | None, engine: str) -> tuple[Policy[Any] | None, str]:
    """The saved policy, if any, and the engine for which its problem must be read."""
    policy = None if path is None else load_policy(path)
    is_stand_in = policy is not None and engine == "auto" and policy.summary["engine"] in DOMAINS
    return policy, policy.summary["engine"] if policy is not None and is_stand_in else engine


def check_saving(problem: Problem, inputs: Sequence[str], path: Path) -> None:
    """Before the solve, which may take long."""
    if not (domain := domain_of(problem)).model_modules:
        raise InputError(f"{domain.name} problems {domain.without_saving}", problem.name)
    if path.is_dir() or (path.exists() and Path(inputs[0]).exists() and path.samefile(inputs[0])):
        found = "a folder" if path.is_dir() else "the input"
        raise InputError(f"expected a file for the policy, found {found}", str(path))


def check_one_input(inputs: Sequence[str]) -> None:
    if (count := len(list(expand_suites(inputs)))) > 1:
        raise InputError(f"expected one input with --save-policy, found {count}")


def save_policy(result: Result, path: Path) -> None:
    if result.policy is None:
        warn(f"{result.instance}: no policy was found, so {path} is not written")
    else:
        result.policy.save(path)
