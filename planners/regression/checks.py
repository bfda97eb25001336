"""What makes an automaton well formed. Nothing is assumed about types, since files hold anything."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ..errors import PlacedError, expected_one_of, shown
from .automaton import Automaton, Ending, Transition, Value

MAX_VARIABLES = 400
MAX_VALUES = 1024
MAX_STATES = 1000
MAX_RULES = 100_000  # transitions, and endings
MAX_NAME_LENGTH = 100
MAX_NUMBER = 10**15
_NAME = re.compile(rf"[^\x00-\x1f\x7f-\x9f\ud800-\udfff]{{1,{MAX_NAME_LENGTH}}}")

Place = tuple[str | int, ...]  # a field, then a key or an index in it, and so on


def ill_formed(place: Place, message: str) -> PlacedError:
    path = "".join(f" no. {part + 1}" if isinstance(part, int) else f", {part}" for part in place[1:])
    return PlacedError(f"{place[0]}{path}: {message}" if place else message, *place)


def check_list(place: Place, found: Any, what: str, least: int, most: int) -> None:
    if not isinstance(found, list | tuple | range):
        raise ill_formed(place, f"expected a list of {what}, found {shown(found)}")
    if not least <= len(found[: most + 1]) <= most:
        amount = "more" if found[most:] else len(found)
        raise ill_formed(place, f"expected {least} to {most:,} {what}, found {amount}")


def check_choice(place: Place, found: Any, what: str, choices: Collection[str]) -> None:
    if not isinstance(found, str):
        raise ill_formed(place, f"expected {what}, found {shown(found)}")
    if found not in choices:
        raise ill_formed(place, expected_one_of(what, found, choices))


def check_keys(
    place: Place, table: Any, what: str, known: Collection[str], required: Collection[str] = ()
) -> None:
    if not isinstance(table, Mapping):
        raise ill_formed(place, f"expected a table, found {shown(table)}")
    for key in table:
        check_choice(place, key, what, known)
    for key in required:
        if key not in table:
            raise ill_formed(place, f"expected an entry for {shown(key)}, found none")


def check_automaton(automaton: Automaton) -> None:
    check_list(("agents",), automaton.agents, "agents", 1, 2)
    for agent in automaton.agents:
        _check_name(("agents",), agent)
    _check_distinct(("agents",), automaton.agents)
    domains = _checked_domains(automaton.variables)
    domains.check(("initial",), automaton.initial, several=False, required=automaton.variables)
    _check_states(automaton)
    _check_transitions(automaton, domains)
    check_list(("endings",), automaton.endings, "endings", 0, MAX_RULES)
    for index, ending in enumerate(automaton.endings):
        place = ("endings", index)
        if not isinstance(ending, Ending):
            raise ill_formed(place, f"expected an Ending, found {shown(ending)}")
        check_choice(place, ending.state, "a state", automaton.states)
        check_choice(place, ending.goal, "a goal", automaton.goals)
        domains.check((*place, "when"), ending.when, several=True)


class _Domains(dict[str, dict[Value, bool]]):
    """Each variable's values, and whether they are booleans: Python takes True for 1, and we must not."""

    def check(self, place: Place, table: Any, several: bool, required: Collection[str] = ()) -> None:
        check_keys(place, table, "a variable", self, required)
        for name, given in table.items():
            is_many = several and isinstance(given, list | tuple | range | set | frozenset) and given
            for value in given if is_many else [given]:
                if not isinstance(value, str | int) or self[name].get(value) != isinstance(value, bool):
                    known = shown(list(self[name]))
                    raise ill_formed((*place, name), f"expected one of {known}, found {shown(value)}")


def _checked_domains(variables: Mapping[str, Sequence[Value]]) -> _Domains:
    _check_declarations("variables", variables, 0, MAX_VARIABLES)
    for name, values in variables.items():
        place = ("variables", name)
        check_list(place, values, "values", 1, MAX_VALUES)
        for value in values:
            if not isinstance(value, bool):
                _check_label(place, value)
        _check_distinct(place, values)
    return _Domains({name: {v: isinstance(v, bool) for v in values} for name, values in variables.items()})


def _check_states(automaton: Automaton) -> None:
    _check_declarations("states", automaton.states, 1, MAX_STATES)
    for state, agent in automaton.states.items():
        check_choice(("states", state), agent, "an agent", automaton.agents)
    check_choice(("start",), automaton.start, "a state", automaton.states)
    _check_declarations("goals", automaton.goals, 1, MAX_STATES)
    for goal, rewards in automaton.goals.items():
        place = ("goals", goal)
        if goal in automaton.states:
            raise ill_formed(place, "expected a name of its own, found that of a state")
        check_keys(place, rewards, "an agent", automaton.agents, required=automaton.agents)
        for reward in rewards.values():
            if (
                isinstance(reward, bool)
                or not isinstance(reward, int | float)
                or not abs(reward) <= MAX_NUMBER
            ):
                raise ill_formed(place, f"expected a reward from -1e15 to 1e15, found {shown(reward)}")
    check_keys(("stuck",), automaton.stuck, "a state", automaton.states)
    for state, goal in automaton.stuck.items():
        check_choice(("stuck", state), goal, "a goal", automaton.goals)


def _check_transitions(automaton: Automaton, domains: _Domains) -> None:
    check_list(("transitions",), automaton.transitions, "transitions", 0, MAX_RULES)
    targets = {**automaton.states, **automaton.goals}
    spellings: dict[str, object] = {}
    for index, transition in enumerate(automaton.transitions):
        place = ("transitions", index)
        if not isinstance(transition, Transition):
            raise ill_formed(place, f"expected a Transition, found {shown(transition)}")
        _check_label((*place, "move"), transition.move)
        text = str(transition.move)
        if "," in text or text != text.strip():
            raise ill_formed(place, f"expected a move without commas or outer spaces, found {shown(text)}")
        if spellings.setdefault(text, transition.move) != transition.move:
            raise ill_formed(place, f"expected the move {text} always as a number or as text, found both")
        check_choice(place, transition.source, "a state to move from", automaton.states)
        check_choice(place, transition.target, "a state or goal to move to", targets)
        domains.check((*place, "pre"), transition.pre, several=True)
        domains.check((*place, "post"), transition.post, several=False)


def _check_declarations(field: str, table: Any, least: int, most: int) -> None:
    if not isinstance(table, Mapping):
        raise ill_formed((field,), f"expected a table, found {shown(table)}")
    check_list((field,), list(table), field, least, most)
    for name in table:
        _check_name((field,), name)


def _check_label(place: Place, found: Any) -> None:
    if isinstance(found, str):
        _check_name(place, found)
    elif isinstance(found, bool) or not isinstance(found, int):
        raise ill_formed(place, f"expected text or a whole number, found {shown(found)}")
    elif abs(found) > MAX_NUMBER:
        raise ill_formed(place, "expected a number from -1e15 to 1e15, found one beyond that")


def _check_name(place: Place, found: Any) -> None:
    if not (isinstance(found, str) and _NAME.fullmatch(found)):
        raise ill_formed(place, f"expected 1 to {MAX_NAME_LENGTH} printable characters, found {shown(found)}")


def _check_distinct(place: Place, items: Sequence[Value]) -> None:
    seen = set()
    for item in items:
        if item in seen:
            raise ill_formed(place, f"expected each once, found {shown(item)} twice")
        seen.add(item)
