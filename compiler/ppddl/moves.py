"""A policy's move in one state, and what the other actions would lose."""

from typing import cast

from ..core.domain import Advice
from ..core.policies.lookahead import alternatives
from ..core.result import Status, json_ready
from ..errors import InputError, LimitError
from ..planners.classical.task import bracketed
from .dynamics import PpddlDynamics
from .model import PpddlProblem
from .optima import totals_of
from .policy import PpddlPolicy
from .wording import percent


def followed(policy: object, there: PpddlProblem, step: int) -> Advice:
    """`there` starts in the state that is asked about."""
    assert isinstance(policy, PpddlPolicy)
    facts, problem, choices = _true_facts(there), policy.problem, policy.choices
    if (row := policy.row_of(policy.bits_of(facts), step - 1)) is None:
        message = "expected a state that the policy reaches, found another: without --policy, it is solved"
        raise InputError(message, there.name)
    action, chance = policy(facts, step - 1), float(choices.chances[row])
    value: float | None = float(totals_of(problem, choices.chances[[row]], choices.totals[[row]])[0])
    if problem.objective == "goal" and problem.dead_end_cost is None:
        value = float(choices.totals[row]) / chance if chance else None
    is_optimal = policy.summary["status"] == Status.OPTIMAL
    status, optimum = (Status.OPTIMAL, value) if is_optimal else (Status.FEASIBLE, None)
    noun = {"goal": "expected cost", "probability": "chance", "reward": "expected reward"}[problem.objective]
    proof = "the optimum, proven" if is_optimal else "not proven to be the best"
    lines = [
        f"First do {action}."
        if action
        else "The goal holds already."
        if chance
        else "The policy stops here.",
        f"The policy reaches the goal with a chance of {percent(chance)}.",
        *([f"{noun.capitalize()} from here: {value:.6g}, {proof}."] if value is not None else []),
    ]
    figures = {
        "status": status,
        "value": value,
        "lower": optimum,
        "upper": optimum,
        "goal_probability": chance,
    }
    advice = Advice({"step": step, "action": action, **figures}, "\n".join(lines))
    return with_alternatives(advice, policy, there, step - 1)


def with_alternatives(advice: Advice, policy: object, there: PpddlProblem, taken: int) -> Advice:
    """`taken` counts the steps from the start of the policy's own problem."""
    assert isinstance(policy, PpddlPolicy)
    none = Advice({**advice.keys, "alternatives": [], "legal_actions": None}, advice.text)
    try:
        rules = cast(PpddlDynamics, policy.player.dynamics)
    except LimitError:  # the actions that do nothing make it too large
        return none
    state = rules.state(_true_facts(there), taken)
    if rules.ended(state)[0]:
        return Advice({**none.keys, "legal_actions": 0}, advice.text)
    others = alternatives(policy.player, state, taken, 0)
    return Advice({**advice.keys, **json_ready(others.keys)}, f"{advice.text}\n\n{others.text}".strip())


def _true_facts(problem: PpddlProblem) -> list[str]:
    return [bracketed((fact.predicate, *fact.arguments)) for fact in problem.task.init]
