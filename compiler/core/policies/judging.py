"""How good any policy is, measured against the optimum, and where it loses."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from ...errors import LimitError
from ...files.text_table import text_table
from ...planners.runtime.budget import Budget
from ...planners.runtime.rows import RowIndex
from ..result import FORMAT_VERSION, Result, Status, json_ready
from .asking import Asker, UnsteadyError
from .dynamics import Decide, Dynamics, Floats, Player, Rows
from .lookahead import exact_values, losses
from .walking import Decisions, Runs, Walk, played, summed, walk_of

_MOST_OWN, _MOST_ASKED = 5_000_000, 1_000_000  # decisions of our policies, and of a function
_MOST_TRANSITIONS = 20_000_000
_TRIAL_EPISODES = 20
_NUMBERS_AT_ONCE = 2**22
_MOST_SUSPECTS, _MOST_SAMPLED, _MOST_MISTAKES = 5000, 20, 5
_ROUNDING = 1e-9  # relative


@dataclass(frozen=True)
class Mistake:
    """After `step` steps the policy is in `state` with this `chance`, and `action` then loses `loss`."""

    step: int
    state: Any
    action: Any
    better: Any
    chance: float
    loss: float
    stderr: float | None  # of the loss; None where it is exact


@dataclass(frozen=True, kw_only=True, repr=False)
class Evaluation:
    """`optimum` and `regret` are None unless the optimum is proven. `lower` and `upper` enclose it anyway."""

    instance: str
    value: float | None
    stderr: float | None  # None where the value is exact
    episodes: int | None
    goal_probability: float | None
    optimum: float | None
    regret: float | None
    lower: float | None
    upper: float | None
    mistakes: tuple[Mistake, ...]  # the dearest first, by chance times loss
    text: str = field(compare=False, default="")

    def to_dict(self) -> dict[str, Any]:
        keys = {key: value for key, value in asdict(self).items() if key != "text"}
        record: dict[str, Any] = json_ready({**keys, "format_version": FORMAT_VERSION})
        return record

    def __repr__(self) -> str:
        figures = (f"{key}={_figure(getattr(self, key))}" for key in ("value", "stderr", "optimum", "regret"))
        return f"Evaluation({self.instance!r}, {', '.join(figures)})"

    def __str__(self) -> str:
        return self.text


def walked(
    dynamics: Dynamics, policy: Player | Asker, episodes: int, seed: int, exact: bool, budget: Budget
) -> Walk:
    """Exact if that is wished, the policy has one answer for each state and step, and its states are few."""
    random = np.random.default_rng(seed)
    with suppress(UnsteadyError, LimitError):
        if exact and isinstance(policy, Player):
            return summed(dynamics, policy.decide, dynamics.start, 0, (_MOST_OWN, _MOST_TRANSITIONS), budget)
        if exact and isinstance(policy, Asker):
            trial = _sampled(dynamics, policy, _TRIAL_EPISODES, random, budget)
            if policy.is_steady(trial.decisions, random):
                most = _MOST_ASKED, _MOST_TRANSITIONS
                return summed(dynamics, policy.decide_twice, dynamics.start, 0, most, budget)
    return _sampled(dynamics, policy, episodes, random, budget)


def outlook(player: Player, state: Rows, step: int, seed: int) -> Walk:
    """A quick measure of our own policy from one state."""
    dynamics, budget = player.dynamics, Budget()
    with suppress(LimitError):
        return summed(
            dynamics, player.decide, state, step, (_NUMBERS_AT_ONCE // 8 // dynamics.size, 100_000), budget
        )
    starts = state.repeat(np.clip(_NUMBERS_AT_ONCE // 40 // dynamics.size, 30, 4000), axis=0)
    runs = played(dynamics, player.decide, starts, step, np.random.default_rng(seed), budget)
    return walk_of(dynamics, runs, [], sampled=True)


def _sampled(
    dynamics: Dynamics, policy: Player | Asker, episodes: int, random: np.random.Generator, budget: Budget
) -> Walk:
    reset = policy.reset if isinstance(policy, Asker) else None
    size, batches = 1 if reset else max(1, min(20_000, _NUMBERS_AT_ONCE // dynamics.size)), []
    decisions, recorded = list[Decisions](), 0
    for done in range(0, episodes, size):
        if reset:
            reset()
        starts, records = dynamics.start.repeat(min(size, episodes - done), axis=0), done < 1000
        batches.append(
            played(dynamics, policy.decide, starts, 0, random, budget, 1, decisions if records else None)
        )
        recorded += len(starts) * records
    totals, goals = np.concatenate([runs.totals for runs in batches]), [runs.at_goal for runs in batches]
    runs = Runs(np.full(episodes, 1 / episodes), totals, None if goals[0] is None else np.concatenate(goals))  # type: ignore[arg-type]
    return walk_of(
        dynamics, runs, [d._replace(chances=d.chances / recorded) for d in decisions], sampled=True
    )


def evaluation(
    dynamics: Dynamics, walk: Walk, episodes: int, best: Result, guide: Player | None, seed: int
) -> Evaluation:
    """`best` is planc's own answer, and `guide` its policy, unless that is the one judged."""
    optimum, regret = best.value if best.status is Status.OPTIMAL else None, None
    goal = best.extras.get("goal_probability")
    # Where only the runs that reach a goal count, a policy that reaches it less often has no regret to name.
    missed = (
        dynamics.counts_only_goals
        and goal is not None
        and (walk.goal_probability or 0)
        < goal
        - (_ROUNDING if walk.stderr is None else 3.3 * (goal * (1 - goal) / episodes) ** 0.5 + _ROUNDING)
    )
    if optimum is not None and walk.value is not None and not missed:
        regret = dynamics.sign * (optimum - walk.value)
        regret = 0.0 if abs(regret) <= _ROUNDING * max(1, abs(optimum)) else regret
    found = () if guide is None or (regret == 0 and walk.stderr is None) else _mistakes(guide, walk, seed)
    keys: dict[str, Any] = {
        "instance": dynamics.name,
        "value": walk.value,
        "stderr": walk.stderr,
        "episodes": None if walk.stderr is None else episodes,
        "goal_probability": walk.goal_probability,
        "optimum": optimum,
        "regret": regret,
        "lower": best.lower,
        "upper": best.upper,
        "mistakes": found,
    }
    return Evaluation(**keys, text="\n".join(_lines(dynamics, Evaluation(**keys), goal if missed else None)))


def _mistakes(guide: Player, walk: Walk, seed: int) -> tuple[Mistake, ...]:
    """The likeliest decisions in which the guide differs are weighed. Each counts at its dearest step."""
    dynamics, found = guide.dynamics, list[tuple[float, int, Rows, Rows, Rows, float, float, float | None]]()
    unweighed = []
    for step, states, actions, chances in _suspects(guide.decide, walk.decisions):
        weight, better = dynamics.discount**step, guide.decide(states, step)
        both = exact_values(
            guide, np.tile(states, (2, 1)), step, np.vstack([better, actions]), 4 * _NUMBERS_AT_ONCE
        )
        for place, chance in enumerate(chances.tolist()):
            decision = step, states[place], actions[place], better[place], chance
            if both is None:
                unweighed.append(decision)
            elif (loss := dynamics.sign * (both[place] - both[len(states) + place])) > _ROUNDING * abs(
                both[place]
            ):
                found.append((weight * chance * loss, *decision, float(loss), None))
    for step, state, action, better, chance in sorted(unweighed, key=lambda each: -each[-1])[:_MOST_SAMPLED]:
        sample = losses(guide, state[None], step, np.array([better, action]), seed, work=_NUMBERS_AT_ONCE / 2)
        stderr = None if sample is None or sample.stderrs is None else float(sample.stderrs[1])
        if sample and (loss := float(sample.losses[1])) > _ROUNDING + 2 * np.nan_to_num(stderr or 0):
            found.append(
                (dynamics.discount**step * chance * loss, step, state, action, better, chance, loss, stderr)
            )
    dearest: dict[bytes, Mistake] = {}
    for _, step, state, action, better, *figures in sorted(found, key=lambda each: -each[0]):
        if len(dearest) == _MOST_MISTAKES:
            break
        named = dynamics.named_states(state[None])[0], *dynamics.named_actions(np.array([action, better]))
        dearest.setdefault(state.tobytes() + action.tobytes(), Mistake(step, *named, *figures))  # type: ignore[arg-type]
    return tuple(dearest.values())


def _suspects(decide: Decide, decisions: list[Decisions]) -> Iterator[Decisions]:
    """Step by step, the likeliest decisions that differ from those of `decide`."""
    by_step: dict[int, list[Decisions]] = {}
    for each in decisions:
        by_step.setdefault(each.step, []).append(each)
    differing = []
    for step, parts in by_step.items():
        index, width = RowIndex(), parts[0].states.shape[1]
        numbers = index.numbers(np.vstack([np.hstack([part.states, part.actions]) for part in parts]))
        chances: Floats = np.bincount(numbers, np.concatenate([part.chances for part in parts]))  # type: ignore[assignment]
        likeliest = np.argsort(-chances, kind="stable")[:_MOST_SUSPECTS]
        states, actions = np.hsplit(index.rows[likeliest], [width])
        differs = (decide(states, step) != actions).any(axis=1)
        differing.append(Decisions(step, states[differs], actions[differs], chances[likeliest][differs]))
    chances = np.concatenate([np.empty(0), *(each.chances for each in differing)])
    kept = np.zeros(len(chances), np.bool_)
    kept[np.argsort(-chances, kind="stable")[:_MOST_SUSPECTS]] = True
    ends = np.cumsum([len(each.chances) for each in differing])
    for each, own in zip(differing, np.split(kept, ends[:-1]), strict=False):
        if own.any():
            yield Decisions(each.step, each.states[own], each.actions[own], each.chances[own])


def _lines(dynamics: Dynamics, judged: Evaluation, missed: float | None) -> Iterator[str]:
    how = "exact" if judged.stderr is None else f"simulated: {judged.episodes:,} episodes"
    error = "" if judged.stderr is None else f" ± {judged.stderr:.4f}"
    yield f"{judged.instance}: the policy's {dynamics.objective} is {_figure(judged.value)}{error} ({how})"
    if judged.goal_probability is not None:
        best = "" if missed is None else f", where {missed:.4f} is possible"
        yield f"it reaches the goal with a chance of {judged.goal_probability:.4f}{best}"
    if judged.optimum is not None:
        regret = "" if judged.regret is None else f", so the regret is {_figure(judged.regret)}{error}"
        yield f"the optimum is {_figure(judged.optimum)}{regret}"
    elif judged.lower is not None and judged.upper is not None:
        yield f"the optimum is not proven: it is between {_figure(judged.lower)} and {_figure(judged.upper)}"
    else:
        yield "the optimum is not known"
    if judged.mistakes:
        yield "\nthe decisions that lose the most:"
        rows = [
            (
                each.step,
                f"{each.chance:.4f}",
                f"{each.loss:.4f}" + ("" if each.stderr is None else f" ± {each.stderr:.4f}"),
                *map(dynamics.action_text, (each.action, each.better)),
                dynamics.state_text(each.state),
            )
            for each in judged.mistakes
        ]
        yield text_table(("steps taken", "chance", "loses", "by", "better", "in the state"), rows, ">>><<<")


def _figure(number: float | None) -> str:
    return "None" if number is None else f"{number:.4f}"
