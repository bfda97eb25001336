"""Tables of outcomes by state and action: planc's own, and the `P` of a Gymnasium environment."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Sized
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, shown
from ..runtime.budget import Budget
from .checks import Reading, warn
from .description import MAX_STATES, TERMINATED, Description, Outcome, explore

# They leave the steps as the table has them. The first only cuts an episode short, which is not ending it.
_PLAIN_WRAPPERS = {
    "TimeLimit",
    "OrderEnforcing",
    "PassiveEnvChecker",
    "RecordEpisodeStatistics",
    "RecordVideo",
    "RenderCollection",
    "HumanRendering",
}


def describe_table(table: Mapping[Any, Mapping[Any, Iterable[Outcome]]], reading: Reading) -> Description:
    def actions(state: Hashable) -> Iterable[Hashable]:
        if state is TERMINATED:
            return ()
        if state not in table:
            raise InputError("an outcome leads here, but the table has no such state (a goal is {})")
        if not isinstance(table[state], Mapping):
            raise InputError(f"expected a dict of actions, found {shown(table[state])}")
        return table[state]

    if not isinstance(table, Mapping):
        raise InputError(f"expected a dict of states, found {shown(table)}")
    return explore(
        table, actions, lambda state, action: table[state][action], None, MAX_STATES, Budget(), reading
    )


def describe_gymnasium(source: Any, reading: Reading) -> Description:
    """An outcome that is `terminated` leads to one more state, which the user never sees."""
    given = _keyed(source if isinstance(source, Mapping | Sequence | np.ndarray) else _table_of(source))
    if not isinstance(given, Mapping) or not given:
        raise InputError(
            f"expected an environment from gymnasium.make, or a table P[state][action], found {shown(given)}"
        )
    # Numbered states are put in order, so that `values[state]` is right however the table was filled.
    states = sorted(given) if all(isinstance(state, int | np.integer) for state in given) else given
    table = {state: _actions(_keyed(given[state])) for state in states}
    parts = describe_table(table, reading)
    numbers = {state: number for number, state in enumerate(table)}
    return replace(parts, states=list(table), numbers=numbers, loose_ends=True)


def _table_of(environment: Any) -> Any:
    ignored = []
    while "P" not in getattr(environment, "__dict__", ()) and hasattr(environment, "env"):
        if (name := type(environment).__name__) not in _PLAIN_WRAPPERS:
            ignored.append(f"the wrapper {name}")
        environment = environment.env
    environment = environment if hasattr(environment, "P") else getattr(environment, "unwrapped", environment)
    if not hasattr(environment, "P"):
        raise InputError(
            "expected an environment that lists its outcomes in a table P, as FrozenLake does, "
            f"found {type(environment).__name__}, which has none"
        )
    if getattr(environment, "fickle_passenger", False):
        ignored.append("fickle_passenger")
    if ignored:
        warn(f"only the table P is read, which leaves out {' and '.join(ignored)}")
    return environment.P


def _keyed(level: Any) -> Any:
    """A list stands for a dict whose keys count from 0."""
    listed = isinstance(level, list | tuple) or (isinstance(level, np.ndarray) and level.ndim)
    return dict(enumerate(level)) if listed else level


def _actions(given: Any) -> Any:
    """What is not understood passes unchanged, to be refused with its state and action."""
    if not isinstance(given, Mapping):
        return given
    if all(isinstance(outcomes, Sized) and not len(outcomes) for outcomes in given.values()):
        return {}
    return {
        action: _outcomes(outcomes) if isinstance(outcomes, Iterable) else outcomes
        for action, outcomes in given.items()
    }


def _outcomes(given: Iterable[Any]) -> Iterator[Outcome]:
    for outcome in given:
        fields: tuple[Any, ...] = tuple(outcome) if isinstance(outcome, Iterable) else ()
        terminated = fields[3] if len(fields) == 4 else False
        if len(fields) not in (3, 4) or not np.isscalar(terminated) or terminated not in (True, False):
            raise InputError(
                f"expected a list of (probability, state, reward, terminated), found {shown(outcome)} in it"
            )
        chance, successor, reward = fields[:3]
        yield chance, TERMINATED if terminated else successor, reward
