"""How good any policy is, measured against the optimum, and where it loses."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from ...files.text_table import text_table
from ..estimate import Z_999
from ..result import FORMAT_VERSION, Result, Status, json_ready
from .dynamics import Dynamics, Player
from .lookahead import loss_text
from .mistakes import ROUNDING, Mistake, mistakes
from .walking import Walk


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


def evaluation(
    dynamics: Dynamics, walk: Walk, episodes: int, best: Result, guide: Player | None, seed: int
) -> Evaluation:
    """`best` is planc's own answer, and `guide` its policy, unless that is the one judged."""
    optimum, regret = best.value if best.status is Status.OPTIMAL else None, None
    goal = best.extras.get("goal_probability")
    missed = dynamics.counts_only_goals and _reaches_less(walk, goal, episodes)  # then costs do not compare
    if optimum is not None and walk.value is not None and not missed:
        regret = dynamics.sign * (optimum - walk.value)
        regret = 0.0 if abs(regret) <= ROUNDING * max(1, abs(optimum)) else regret
    found = (
        ()
        if guide is None or (regret == 0 and walk.stderr is None)
        else mistakes(guide, walk.decisions, seed)
    )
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


def _reaches_less(walk: Walk, best: float | None, episodes: int) -> bool:
    noise = 0 if walk.stderr is None or best is None else Z_999 * (best * (1 - best) / episodes) ** 0.5
    return best is not None and (walk.goal_probability or 0) < best - noise - ROUNDING


def _lines(dynamics: Dynamics, judged: Evaluation, missed: float | None) -> Iterator[str]:
    how = "exact" if judged.stderr is None else f"simulated: {judged.episodes:,} episodes"
    error = "" if judged.stderr is None else f" ± {judged.stderr:.4f}"
    earns = f"the policy's {dynamics.objective} is {_figure(judged.value)}{error}"
    yield f"{judged.instance}: {'no run reaches the goal' if judged.value is None else earns} ({how})"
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
                loss_text(each.loss, each.stderr, each.goal_probability_loss),
                *map(dynamics.action_text, (each.action, each.better)),
                dynamics.state_text(each.state),
            )
            for each in judged.mistakes
        ]
        yield text_table(("steps taken", "chance", "loses", "by", "better", "in the state"), rows, ">>><<<")
    elif judged.regret or missed is not None:
        yield "no single decision could be shown to lose"


def _figure(number: float | None) -> str:
    return "None" if number is None else f"{number:.4f}"
