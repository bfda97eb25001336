"""A game as plain tables and lists, which is how TOML files and saved solutions hold it."""

from collections.abc import Collection, Mapping
from typing import Any

from ..files.toml import VERSION_KEY, check_version
from ..planners.regression.automaton import Ending, Transition
from ..planners.regression.checks import MAX_RULES, check_keys, check_list
from .model import Game

VERSION = 1
_REQUIRED = ("agents", "start", "states", "goals", "transitions")
KEYS = (*_REQUIRED, "variables", "initial", "endings", "stuck", "board", "caption", VERSION_KEY)
# For each list of rules: its class, each key's field, and how many of the keys are required.
_RULES: dict[str, tuple[type, dict[str, str], int]] = {
    "transitions": (
        Transition,
        {"move": "move", "from": "source", "to": "target", "pre": "pre", "post": "post"},
        3,
    ),
    "endings": (Ending, {"state": "state", "goal": "goal", "when": "when"}, 2),
}


def from_table(table: Mapping[str, Any], name: str) -> Game:
    check_version(table, VERSION)
    check_keys((), table, "a key", KEYS, _REQUIRED)
    fields = {key: value for key, value in table.items() if key != VERSION_KEY}
    for key, (kind, field_of, required) in _RULES.items():
        rules = fields.get(key, [])
        check_list((key,), rules, key, 0, MAX_RULES)
        for index, rule in enumerate(rules):
            check_keys((key, index), rule, "a key", field_of, list(field_of)[:required])
        fields[key] = [kind(**{field_of[word]: given for word, given in rule.items()}) for rule in rules]
    return Game(name=name, **fields)


def to_table(game: Game) -> dict[str, Any]:
    """The rules alone: neither the name nor the moves played."""
    table = {key: getattr(game, key) for key in KEYS if key != VERSION_KEY}
    for key, (_, field_of, _) in _RULES.items():
        table[key] = [{word: getattr(rule, field) for word, field in field_of.items()} for rule in table[key]]
    return {key: _plain(value) for key, value in table.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Collection) and not isinstance(value, str):
        return [_plain(item) for item in value]
    return value
