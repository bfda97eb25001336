"""The best action in a state that the user describes. Without a policy, it is solved from there."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from ..core.domain import Advice
from ..core.options import Options
from ..core.result import Status
from ..errors import InputError, LimitError, expected_one_of, shown
from ..planners.numbers import whole_number
from ..rddl.instance import Fact
from ..rddl.syntax import Value
from ..rddl.vocabulary import Vocabulary
from ..rddl.wording import listed
from .model import RddlProblem
from .wording import action_text, wrapped

if TYPE_CHECKING:
    from .policy import RddlPolicy

_OPTION = "--state"
_FACT = re.compile(r"(~?)\s*([\w-]+)\s*(?:\(([^()]*)\)\s*)?(?:=\s*([^\s,;]+)\s*)?(?:[,;]\s*|\Z)")


def advise(
    problem: RddlProblem, options: Options, state: str | Mapping[str, object] = "", step: int = 1
) -> Advice:
    instance = problem.instance
    step = whole_number(step, "a step", 1, max(instance.horizon, 1))
    changes = _read_state(problem, state)
    from .policy import RddlPolicy  # numba loads only now, so that a mistake is told at once

    if isinstance(options.policy, RddlPolicy):
        return _advice(problem, options.policy, changes, step, step - 1, options.seed)
    from .solving import solve_problem

    kept = [fact for fact in instance.init_state if _key(fact) not in changes]
    start = replace(instance, init_state=(*kept, *changes.values()), horizon=instance.horizon - step + 1)
    result = solve_problem(replace(problem, instance=start), replace(options, notify=lambda _: None))
    if result.status is Status.UNSOLVABLE:
        raise InputError(f"from this state, {result.reason}", problem.name)
    if result.value is None:
        raise LimitError(f"{problem.name}: no move to advise: {result.reason}", result.status)
    return _advice(problem, result.policy_as(RddlPolicy), {}, step, 0, options.seed)


def _advice(
    problem: RddlProblem,
    policy: "RddlPolicy",
    changes: Mapping[tuple[str, ...], Fact],
    step: int,
    taken: int,
    seed: int,
) -> Advice:
    """`changes` and `taken`, the steps so far, count from the start of the policy's own problem."""
    from ..core.policies.moves import move_in

    rules, names = policy.dynamics, policy.grounded.words.names
    lines = rules.states.unpack(rules.start.T)
    for line, variable in zip(lines, rules.task.states, strict=True):
        fluent, objects = policy.grounded.fluents[variable.name]
        if fact := changes.get((fluent.name, *(names[code].lstrip("@") for code in objects))):
            line[0] = rules.code(variable, fact.value)
    state = rules.states.pack(lines).T
    move, [values] = move_in(policy, state, taken, seed), rules.named_states(state)
    facts = listed({name: value for name, value in values.items() if value is not False})
    best = "best action" if move.keys["status"] == Status.OPTIMAL else "the policy's action"
    text = (
        f"step {step} of {problem.instance.horizon}, in the state: {facts or 'every fluent is false'}",
        "the episode is over" if move.action is None else f"{best}: {action_text(move.action)}",
        f"expected reward from here on: {move.worth}",
    )
    keys = {"step": step, "state": values, "action": move.action, **move.keys}
    return Advice(keys, "\n".join(map(wrapped, text)) + move.others)


def _key(fact: Fact) -> tuple[str, ...]:
    return fact.name, *(argument.lstrip("@$") for argument in fact.arguments)


def _read_state(problem: RddlProblem, state: str | Mapping[str, object]) -> dict[tuple[str, ...], Fact]:
    text = (
        ", ".join(f"{name} = {x}" for name, x in state.items()) if isinstance(state, Mapping) else str(state)
    )
    words, text = Vocabulary(problem.domain, problem.instance), text.strip()
    fluents = {
        name: fluent for name, fluent in problem.domain.fluents.items() if fluent.kind == "state-fluent"
    }
    facts: dict[tuple[str, ...], Fact] = {}
    place = 0
    while place < len(text):
        if not (match := _FACT.match(text, place)) or (match[1] and match[4]):
            example = "on(a), ~on(b), level = 2"
            raise InputError(f"expected facts such as '{example}', found {shown(text[place:])}", _OPTION)
        negated, name, arguments, written = match.groups()
        if name not in fluents:
            raise InputError(expected_one_of("a state fluent", name, fluents), _OPTION)
        names = tuple((arguments or "").replace(",", " ").replace("$", "").split())
        fact = Fact(name, names, _value(written) if written else not negated, 0)
        words.objects(fluents[name], names, _OPTION, None)
        words.value(fluents[name], fact.value, _OPTION, None)
        if facts.setdefault(_key(fact), fact).value != fact.value:
            raise InputError(f"expected one value for {name}, found two", _OPTION)
        place = match.end()
    return facts


def _value(text: str) -> Value:
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text):
        return float(text)
    return {"true": True, "false": False}.get(text.lower(), text.lstrip("$"))
