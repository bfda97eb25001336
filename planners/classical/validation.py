"""unified-planning's reader and plan validator, as a check that is independent of the planner."""

from collections.abc import Sequence
from typing import Any

from ..errors import EngineError
from .quick_import import ENVIRONMENT_LOCK, load_unified_planning
from .task import PddlTask


def read_problem(task: PddlTask) -> Any:
    load_unified_planning()
    from unified_planning.io import PDDLReader

    with ENVIRONMENT_LOCK:
        return PDDLReader().parse_problem_string(task.domain, task.problem)


def read_with_integer_costs(task: PddlTask) -> Any:
    with ENVIRONMENT_LOCK:
        return _with_integer_costs(read_problem(task))


def _with_integer_costs(problem: Any) -> Any:
    """The reader types every function as real, and most engines then refuse the task. Ours are all costs."""
    from unified_planning.model import Fluent, Problem
    from unified_planning.model.metrics import MinimizeActionCosts

    integer = problem.environment.type_manager.IntType()
    reals = [fluent for fluent in problem.fluents if fluent.type.is_real_type()]
    retyped = {fluent: Fluent(fluent.name, integer, fluent.signature) for fluent in reals}
    if not retyped:
        return problem

    def whole(term: Any) -> Any:
        if term.is_fluent_exp():
            return retyped.get(term.fluent(), term.fluent())(*term.args)
        return int(term.constant_value()) if term.is_real_constant() else term

    copy = Problem(problem.name)
    for fluent in problem.fluents:
        copy.add_fluent(retyped.get(fluent, fluent), default_initial_value=0 if fluent in retyped else False)
    copy.add_objects(problem.all_objects)
    copy.add_actions(problem.actions)
    for fact, value in problem.explicit_initial_values.items():
        copy.set_initial_value(whole(fact), whole(value))
    for goal in problem.goals:
        copy.add_goal(goal)
    for metric in problem.quality_metrics:
        costs = {action: whole(metric.get_action_cost(action)) for action in problem.actions}
        copy.add_quality_metric(MinimizeActionCosts(costs, default=0))
    return copy


def validated_cost(task: PddlTask, plan: Sequence[str]) -> int:
    """The cost of a valid plan. Any other raises EngineError."""
    load_unified_planning()
    from unified_planning.engines import SequentialPlanValidator, ValidationResultStatus
    from unified_planning.io import PDDLReader

    with ENVIRONMENT_LOCK:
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
