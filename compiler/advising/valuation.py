"""From a classical plan back to the MDP: a policy, its value, and bounds on the optimum."""

from dataclasses import dataclass
from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..planners.runtime.budget import Budget
from ..planners.runtime.effort import Effort
from .bounds.tangent_bound import cost_bound
from .milp import Selection, select_courses
from .model import Curriculum
from .task import CourseTask, expected_cost

_WORK_FOR_BOUND = 2e5  # HiGHS's bound at this limit is still proven
_SHARE_FOR_BOUND = 0.15  # of a time limit, for the selection and again for the bound


@dataclass(frozen=True)
class ClassicalPlan:
    engine: str
    courses: tuple[str, ...] | None  # None if a required course can never be passed
    actions: tuple[str, ...] | None = None
    pddl_cost: int | None = None
    expanded: int | None = None
    optimal: bool = False


@dataclass(frozen=True)
class Groundwork:
    selection: Selection  # the best choice when a semester's slots share its penalty
    cost_bound: float


def prepare_bound(curriculum: Curriculum, budget: Budget) -> Groundwork:
    """For a pruned curriculum. Needs no plan, so it can run before a planner that may use up the time."""
    shared = CourseTask(curriculum, expected_cost(curriculum.penalty / curriculum.per_semester))
    seconds = budget.remaining() * _SHARE_FOR_BOUND
    selection = select_courses(shared, budget.capped(seconds), _WORK_FOR_BOUND)
    if selection.courses is None:
        return Groundwork(selection, -curriculum.idle_value)  # nobody can graduate
    return Groundwork(
        selection, cost_bound(curriculum, selection.courses, budget.capped(seconds), _WORK_FOR_BOUND)
    )


def value_plan(
    curriculum: Curriculum,
    task: CourseTask,
    plan: ClassicalPlan,
    groundwork: Groundwork,
    closing: Effort | None,
    options: Options,
) -> Result:
    """`closing` is what may be spent on closing the gap; with None, the plan's policy is only simulated."""
    from .refine import refine

    keeps_own_courses = not plan.optimal or curriculum.per_semester == 1
    planned = (plan.courses if keeps_own_courses else groundwork.selection.courses) or ()
    refined = refine(curriculum, planned, groundwork.cost_bound, closing, options.seed, options.progress)
    passed = frozenset(course.name for course in curriculum.courses if course.passed)
    taken = frozenset(course.name for course in curriculum.courses if course.taken)
    return Result(
        instance=curriculum.name,
        domain="advising",
        engine=plan.engine,
        status=Status.OPTIMAL if refined.optimal else Status.BOUNDED,
        objective="reward",
        value=refined.value,
        stderr=refined.stderr,
        lower=refined.lower,
        upper=refined.upper,
        simulated_bound=None if refined.stderr is None else "lower",
        plan=plan.actions,
        pddl_cost=plan.pddl_cost,
        expanded=plan.expanded,
        policy=refined.policy,
        extras={
            **classical_keys(curriculum, task, plan),
            "first_semester": list(refined.policy(passed, taken, curriculum.horizon)),
            "graduation_chance": refined.graduation_chance,
            "states": refined.states,
        },
    )


def classical_keys(curriculum: Curriculum, task: CourseTask, plan: ClassicalPlan) -> dict[str, Any]:
    cost = None if plan.courses is None else task.cost_of(plan.courses)
    return {
        "courses": len(curriculum.courses),
        "relevant": len(task.curriculum.courses),
        "plan_cost": cost,
        "floor": curriculum.idle_value,
        "plan_optimal": plan.optimal,
        "estimate": None if cost is None else max(-cost / curriculum.per_semester, curriculum.idle_value),
        "plan_courses": [
            {
                "course": step.course.name,
                "required": step.course.required,
                "pass_chance": step.chance,
                "expected_attempts": 1 / step.chance,
                "expected_cost": task.price(step.course, step.chance),
            }
            for step in task.steps(plan.courses or ())
        ],
    }
