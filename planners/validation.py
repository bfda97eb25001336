"""unified-planning's reader and plan validator, as a check that is independent of the planner."""

from collections.abc import Sequence
from typing import Any

from .classical import PddlTask
from .errors import EngineError


def read_problem(task: PddlTask) -> Any:
    from unified_planning.io import PDDLReader

    return PDDLReader().parse_problem_string(task.domain, task.problem)


def validated_cost(task: PddlTask, plan: Sequence[str]) -> int:
    """The cost of a valid plan. Any other raises EngineError."""
    from unified_planning.engines import SequentialPlanValidator, ValidationResultStatus
    from unified_planning.io import PDDLReader

    problem = read_problem(task)
    validator = SequentialPlanValidator()
    validator.skip_checks = True  # it refuses cost functions with undefined values, which no plan touches
    verdict = validator.validate(problem, PDDLReader().parse_plan_string(problem, "\n".join(plan)))
    if verdict.status is not ValidationResultStatus.VALID:
        reasons = " ".join(" ".join(log.message.split()) for log in verdict.log_messages or ())
        raise EngineError(f"the plan failed validation: {reasons[:300]}")
    return int(next(iter(verdict.metric_evaluations.values()))) if verdict.metric_evaluations else len(plan)


def check_plan(task: PddlTask, plan: Sequence[str], cost: int | None) -> None:
    """Raises EngineError unless the plan is valid and costs what its engine said."""
    if (true_cost := validated_cost(task, plan)) != cost:
        raise EngineError(f"the engine reported cost {cost}, but the validator found {true_cost}")
