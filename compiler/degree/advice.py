"""What a student should take now, and the plan from there."""

from dataclasses import replace

from ..core.domain import Advice
from ..core.options import Options
from ..errors import InputError, LimitError, shown
from .model import Degree
from .obstacles import open_task
from .planning.encoding import Encoding
from .planning.plan import best_plan
from .planning.selection import Selection, select
from .reading.position import Names, courses_named, with_passed
from .report.text import describe_advice
from .solving import solve_degree
from .task import Task

_KEYS = ("status", "value", "stderr", "lower", "upper", "simulated_bound", "fewest_terms", "graduation")


def advise_student(degree: Degree, options: Options, passed: Names = (), failed: Names = ()) -> Advice:
    """A failed course is one that is still to take, so `failed` is only checked."""
    degree = with_passed(degree, passed)
    if both := sorted(courses_named(degree, failed, "--failed") & degree.passed):
        raise InputError(f"expected {shown(degree.labels[both[0]])} as passed or as failed, found both")
    task = open_task(degree)
    result = solve_degree(degree, options)
    if not result.status.answered:
        raise LimitError(f"{degree.name}: no advice: {result.status}", result.status)
    terms = result.terms
    if terms and {*result.take} != {*terms[0]}:
        terms = [result.take, *_plan_after(task, result.take, options)]
    record = result.to_dict()
    keys = {key: record[key] for key in ("take", *_KEYS, "within", "on_time", "assumptions")}
    return Advice({**keys, "terms": terms}, describe_advice(degree, result, terms))


def _plan_after(task: Task, taken: list[str], options: Options) -> list[list[str]]:
    degree = task.degree
    open_courses = {*task.courses} - {*taken}
    courses = (replace(course, passed=course.passed or course.key in taken) for course in degree.courses)
    rest = (
        Task.of(replace(degree, courses=tuple(courses), start=degree.season(1))).only(open_courses).pruned()
    )
    selection = select(Encoding(rest), Options(engine="milp", budget=options.budget))
    assert isinstance(selection, Selection)
    return best_plan(rest, selection.courses, options.budget).terms
