"""The decisions in which a policy loses the most, against one of ours.

Against an optimal policy, the discounted sum of chance times loss over all decisions is the regret.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError, LimitError
from ...planners.runtime.rows import RowIndex
from .dynamics import Decide, Player, Rows
from .lookahead import exact_values, losses
from .walking import Decisions

ROUNDING = 1e-9  # relative
_MOST_SUSPECTS, _MOST_SIMULATED, _MOST_SOLVED, _MOST_MISTAKES = 5000, 20, 200, 5
_MOST_OUTCOMES, _WORK_FOR_EACH = 2**21, 2**21


@dataclass(frozen=True)
class Mistake:
    """After `step` steps the policy is in `state` with this `chance`, and `action` then loses `loss`."""

    step: int
    state: Any
    action: Any
    better: Any
    chance: float
    loss: float | None  # None where the chance of the goal comes first, and some of that is lost
    stderr: float | None  # of the loss; None where it is exact
    goal_probability_loss: float = 0.0


class _Suspect(NamedTuple):
    step: int
    state: Rows  # one row each
    better_and_own: Rows
    chance: float
    loss: float | None  # None where it is not known exactly
    stderr: float | None = None
    goal_loss: float = 0.0


def mistakes(guide: Player, decisions: list[Decisions], seed: int) -> tuple[Mistake, ...]:
    """The likeliest decisions in which the guide differs are weighed. Each counts at its dearest step."""
    dynamics, dearest = guide.dynamics, dict[str, Mistake]()

    def share(each: _Suspect) -> tuple[float, float]:
        return each.chance * each.goal_loss, dynamics.discount**each.step * each.chance * (each.loss or 0)

    suspects = _solved(guide, decisions) if guide.solved_values else _compared(guide, decisions, seed)
    for step, state, actions, chance, loss, stderr, goal_loss in sorted(suspects, key=share, reverse=True):
        if not (loss or goal_loss) or len(dearest) == _MOST_MISTAKES:
            break
        [named], (better, own) = dynamics.named_states(state), dynamics.named_actions(actions)
        mistake = Mistake(step, named, own, better, chance, None if goal_loss else loss, stderr, goal_loss)
        dearest.setdefault(repr((named, own)), mistake)
    return tuple(dearest.values())


def _compared(guide: Player, decisions: list[Decisions], seed: int) -> list[_Suspect]:
    suspects = [each for part in _suspects(guide.decide, decisions) for each in _weighed(guide, part)]
    unknown = sorted((each for each in suspects if each.loss is None), key=lambda each: -each.chance)
    return suspects + [_simulated(guide, each, seed) for each in unknown[:_MOST_SIMULATED]]


def _solved(guide: Player, decisions: list[Decisions]) -> Iterator[_Suspect]:
    """Against all other actions, since the guide may have none for these states."""
    dynamics, likeliest = guide.dynamics, dict[bytes, tuple[int, Rows, Rows, float]]()
    made = [(d.step, *each) for d in _merged(decisions) for each in zip(*d[1:], strict=True)]
    for step, state, action, chance in sorted(made, key=lambda each: -each[-1]):
        likeliest.setdefault(state.tobytes() + action.tobytes(), (step, state, action, float(chance)))
    if not (made := list(likeliest.values())[:_MOST_SOLVED]) or not guide.solved_values:
        return
    states = np.array([state for _, state, _, _ in made])
    try:
        owners, actions = dynamics.actions(states, _MOST_OUTCOMES)
    except LimitError:
        return
    if (values := guide.solved_values(states[owners], actions)) is None:
        return
    for place, (step, state, action, chance) in enumerate(made):
        legal, (chances, worths) = actions[owners == place], (values[owners == place] * [1, dynamics.sign]).T
        own = int((legal == action).all(axis=1).argmax())
        best = int(np.where(chances >= chances.max() - ROUNDING, worths, -np.inf).argmax())
        loss, goal_loss = (round(float(line[best] - line[own]), 9) for line in (worths, chances))
        yield _Suspect(step, state[None], legal[[best, own]], chance, max(loss, 0), None, goal_loss)


def _weighed(guide: Player, decisions: Decisions) -> Iterator[_Suspect]:
    step, states, actions, chances = decisions
    pairs = np.stack([guide.decide(states, step), actions], axis=1)
    values = exact_values(guide, states.repeat(2, axis=0), step, np.vstack(list(pairs)), _MOST_OUTCOMES)
    for place, chance in enumerate(chances.tolist()):
        loss = None
        if values is not None:
            better, own = values[2 * place : 2 * place + 2].tolist()
            loss = guide.dynamics.sign * (better - own)
            loss = loss if loss > ROUNDING * max(1, abs(better)) else 0.0
        yield _Suspect(step, states[place : place + 1], pairs[place], chance, loss)


def _simulated(guide: Player, suspect: _Suspect, seed: int) -> _Suspect:
    """A loss within two standard errors counts as none."""
    sample = losses(guide, suspect.state, suspect.step, suspect.better_and_own, seed, _WORK_FOR_EACH)
    if sample is None:
        return suspect
    loss, stderr = float(sample.losses[1]), None if sample.stderrs is None else float(sample.stderrs[1])
    is_clear = loss > ROUNDING + 2 * np.nan_to_num(stderr or 0)
    return suspect._replace(loss=loss if is_clear else 0.0, stderr=stderr)


def _merged(decisions: list[Decisions]) -> Iterator[Decisions]:
    """For each step, its likeliest decisions, each once."""
    by_step: dict[int, list[Decisions]] = {}
    for each in decisions:
        by_step.setdefault(each.step, []).append(each)
    for step, parts in by_step.items():
        index, width = RowIndex(), parts[0].states.shape[1]
        numbers = index.numbers(np.vstack([np.hstack([part.states, part.actions]) for part in parts]))
        chances: Any = np.bincount(numbers, np.concatenate([part.chances for part in parts]))
        likeliest = np.argsort(-chances, kind="stable")[:_MOST_SUSPECTS]
        yield Decisions(
            step, index.rows[likeliest, :width], index.rows[likeliest, width:], chances[likeliest]
        )


def _suspects(decide: Decide, decisions: list[Decisions]) -> Iterator[Decisions]:
    """Step by step, the likeliest decisions that differ from those of `decide`."""
    differing = []
    for step, states, actions, chances in _merged(decisions):
        try:
            differs = (decide(states, step) != actions).any(axis=1)
        except InputError:  # our policy does not know these states
            continue
        differing.append(Decisions(step, states[differs], actions[differs], chances[differs]))
    chances = np.concatenate([np.empty(0), *(each.chances for each in differing)])
    kept = np.zeros(len(chances), np.bool_)
    kept[np.argsort(-chances, kind="stable")[:_MOST_SUSPECTS]] = True
    ends = np.cumsum([len(each.chances) for each in differing])
    for each, own in zip(differing, np.split(kept, ends[:-1]), strict=False):
        if own.any():
            yield Decisions(each.step, each.states[own], each.actions[own], each.chances[own])
