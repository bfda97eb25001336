"""A probabilistic task, with the question that is asked about it."""

from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..errors import InputError, expected_one_of
from ..planners.numbers import real_number, whole_number

if TYPE_CHECKING:
    from ..pddl.task import Effect, Task

OBJECTIVES = ("goal", "probability", "reward")
MAX_HORIZON, MAX_PRICE = 10**6, 1e15


@dataclass(frozen=True, kw_only=True)
class PpddlProblem:
    """The task's effects may have `outcomes`. If it has no metric, the file gave no costs, and each is 1."""

    name: str
    task: "Task" = field(repr=False)
    start: tuple["Effect", ...] = field(default=(), repr=False)  # drawn once, on top of the task's `init`
    goal_reward: Fraction = Fraction(0)
    objective: str = "goal"
    dead_end_cost: float | None = None
    horizon: int | None = None

    def __post_init__(self) -> None:
        if self.objective not in OBJECTIVES:
            raise InputError(expected_one_of("an objective", self.objective, OBJECTIVES), self.name)
        if self.horizon is not None:
            whole_number(self.horizon, "a horizon", 1, MAX_HORIZON)
        if self.dead_end_cost is not None:
            real_number(self.dead_end_cost, "a dead-end cost", 0, MAX_PRICE)
            if self.objective != "goal":
                message = f"--dead-end-cost needs --objective goal, and the objective is {self.objective}"
                raise InputError(message, self.name)

    @property
    def has_gains(self) -> bool:
        changes = (effect.change for action in self.task.actions for effect in action.effects)
        return any(getattr(change, "gained", False) for change in changes)

    @property
    def essence(self) -> list[Any]:
        """What a policy depends on: nothing of the files' names or lines."""
        task = self.task
        actions = [(each.name, each.parameters, each.precondition, each.effects) for each in task.actions]
        rules = [task.types, task.objects, actions, [axiom[:3] for axiom in task.axioms], task.values]
        question = [task.goal, self.goal_reward, self.objective, self.dead_end_cost, self.horizon]
        return [rules, set(task.init), self.start, question]
