"""Plays a policy by PPDDL's own rules. It uses none of the grounding or pruning, and so checks them."""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..core.result import Result
from ..core.simulation import Simulation
from ..errors import EngineError
from ..pddl.facts import Facts
from ..pddl.formulas import Binding, Literal, bind, names_of
from ..pddl.task import Effect
from ..planners.classical.task import step_words
from .model import PpddlProblem
from .policy import PpddlPolicy


class Episode(NamedTuple):
    arrived: bool
    cost: float


class Player:
    """One state, which the actions of an episode change."""

    def __init__(self, problem: PpddlProblem, seed: int) -> None:
        self._problem, self._task, self._random = problem, problem.task, random.Random(seed)
        self._facts = Facts(self._task, self._task.init, self._task.axioms)
        self._init = frozenset(self._task.init)
        self._toggled: set[Literal] = set()  # the facts that differ from the sure start
        self.on_toggle: Callable[[Literal], None] = lambda fact: None

    def play(self, decide: Callable[[int], str | None]) -> Episode:
        """`decide(step)` gives the next action, or None to stop."""
        self._change([fact.opposite if fact not in self._init else fact for fact in self._toggled])
        self._apply(self._problem.start, {})
        cost, step = 0.0, 0
        while not (arrived := self._facts.holds(self._task.goal, {})):
            if step == self._problem.horizon or (action := decide(step)) is None:
                break
            cost, step = cost + self._take(action), step + 1
        return Episode(arrived, cost)

    def _take(self, step: str) -> float:
        name, *arguments = step_words(step)
        action = self._task.action_named[name]
        binding = dict(zip(names_of(action.parameters), arguments, strict=True))
        if not self._facts.holds(action.precondition, binding):
            raise EngineError(f"the policy chose {step}, which is not legal in its state")
        return self._apply(action.effects, binding)

    def _apply(self, effects: Iterable[Effect], binding: Binding) -> float:
        drawn: dict[tuple[object, ...], int] = {}
        changes, cost = [], 0.0
        for effect in effects:
            is_plain = effect.is_plain
            for inner in (
                (binding,) if is_plain else self._facts.solutions(effect.variables, effect.condition, binding)
            ):
                for draw, branch, chances, variables in effect.outcomes:
                    if (key := (draw, *bind(variables, inner))) not in drawn:
                        drawn[key] = self._random.choices(range(len(chances)), list(map(float, chances)))[0]
                    if drawn[key] != branch:
                        break
                else:
                    if isinstance(change := effect.change.bound(inner), Literal):
                        changes.append(change)
                    else:
                        amount = change.amount
                        paid = float(amount if isinstance(amount, Fraction) else self._task.values[amount])
                        cost += -paid if change.gained else paid
        self._change(changes)
        return cost

    def _change(self, changes: Sequence[Literal]) -> None:
        self._facts.change(changes)
        added = {change for change in changes if change.positive}
        for fact in {change.atom for change in changes}:
            if (fact in added) != ((fact in self._init) != (fact in self._toggled)):
                self._toggled ^= {fact}
                self.on_toggle(fact)


def simulate(problem: PpddlProblem, result: Result, episodes: int, seed: int) -> Simulation:
    policy, player = result.policy_as(PpddlPolicy), Player(problem, seed)
    masks = {
        Literal(words[0], tuple(words[1:])): 1 << bit
        for fact, bit in policy.bit_of.items()
        if (words := step_words(fact))
    }
    bits = sum(masks.get(fact, 0) for fact in problem.task.init)

    def toggle(fact: Literal) -> None:
        nonlocal bits
        bits ^= masks.get(fact, 0)

    player.on_toggle = toggle
    runs = [player.play(lambda step: policy.action_for(bits, step)) for _ in range(episodes)]
    totals = [total for run in runs if (total := total_of(problem, run)) is not None]
    rate = sum(run.arrived for run in runs) / episodes
    extras = {
        "goal_rate": rate,
        "goal_probability": result.extras.get("goal_probability"),
        "counted_episodes": len(totals),
    }
    return replace(Simulation.of(problem.name, "builtin", totals or [math.nan], **extras), episodes=episodes)


def total_of(problem: PpddlProblem, run: Episode) -> float | None:
    """What the episode adds to the objective's mean. None if it is left out of that."""
    if problem.objective == "probability":
        return float(run.arrived)
    if problem.objective == "reward":
        return float(problem.goal_reward) * run.arrived - run.cost * problem.task.has_metric
    if run.arrived or problem.dead_end_cost is not None:
        return run.cost + (0 if run.arrived else problem.dead_end_cost or 0)
    return None
