"""Chooses the search for a user's task, and compiles away only what that search cannot take."""

from contextlib import suppress
from dataclasses import replace

from ..core.options import Options
from .formulas import has_forall, literals, plain_and_complex
from .passes.cases import open_conditions
from .passes.inlining import without_axioms
from .passes.pipeline import Form, compile_task, effects_to_split
from .task import CannotCompileError, Task

_GROWTH = 2_000  # literals that a task may gain for LM-cut's sake; they take a fraction of a second
_FEW_AUXILIARY = 32
_FEW_CONDITIONS = 250  # of effects; more would hardly fit, and trying takes time


def for_planner(task: Task, options: Options) -> tuple[Task, Options]:
    """The form of the task to hand over, and options that name a planner."""
    if options.planner in ("lmcut", "pyperplan"):
        task = without_axioms(task)
    if options.validate:
        try:
            task = without_axioms(task)  # unified-planning has no derived predicates
        except CannotCompileError as error:
            options.notify(f"planc's own replay checks the plan, and no other validator: {error.message}")
            options = replace(options, validate=False)
    if options.planner == "lmcut" and not _suits_lmcut(task):
        return compile_task(task, Form.FLAT, options.budget), options
    if options.planner == "hmax" and _needs_axioms(task):
        try:
            return compile_task(task, Form.NO_AXIOMS, options.budget), options
        except CannotCompileError as error:
            options.notify(
                f"hmax proves optimality only without axioms, and blind with them: {error.message}"
            )
    if options.planner or options.planner_command or options.search:
        return compile_task(task, Form.ADL, options.budget), options
    return _optimal_search(task, options)


def _optimal_search(task: Task, options: Options) -> tuple[Task, Options]:
    """The strongest heuristic that is admissible for the task."""
    model: Task | None = None
    if _suits_lmcut(task) or (model := _slightly_compiled(task, options)):
        planner = "lmcut"
    elif _needs_axioms(task):
        planner = "blind"
        options.notify("using blind A*, since the task has derived predicates or quantified conditions")
    else:
        planner = "hmax"
        options.notify("using hmax, since LM-cut cannot take the task's conditional effects")
    return model or compile_task(task, Form.ADL, options.budget), replace(options, planner=planner)


def _slightly_compiled(task: Task, options: Options) -> Task | None:
    """LM-cut can be faster by orders of magnitude, which is worth a small compilation, and no more."""
    must_split = effects_to_split(task, Form.FLAT)
    if any(effect.variables and must_split(effect) for action in task.actions for effect in action.effects):
        return None
    if sum(len(set(open_conditions(action, must_split))) for action in task.actions) > _FEW_CONDITIONS:
        return None
    size = sum(1 for condition in task.conditions() for _ in literals(condition))
    size += sum(len(action.effects) for action in task.actions)
    with suppress(CannotCompileError):
        model = compile_task(task, Form.FLAT, options.budget, room=size + _GROWTH)
        if sum(not action.origin for action in model.actions) <= _FEW_AUXILIARY:
            return model
    return None


def _needs_axioms(task: Task) -> bool:
    """Fast Downward turns `forall` conditions, and goals with more than `and`, into axioms."""
    return bool(task.axioms or plain_and_complex(task.goal)[1]) or any(map(has_forall, task.conditions()))


def _suits_lmcut(task: Task) -> bool:
    must_split = effects_to_split(task, Form.FLAT)
    effects = (effect for action in task.actions for effect in action.effects)
    return not _needs_axioms(task) and not any(must_split(e) and not e.is_plain for e in effects)
