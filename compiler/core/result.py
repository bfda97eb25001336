"""What a solve returns, for every domain."""

import html
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar, cast

from ..planners.status import Status
from .fingerprint import check_fingerprint
from .policy import Policy

__all__ = ["FORMAT_VERSION", "Objective", "Result", "Status", "json_ready"]

FORMAT_VERSION = 1
Objective = Literal["reward", "cost"]
_SUMMARY = (
    *("instance", "domain", "engine", "status", "objective"),
    *("value", "stderr", "lower", "upper", "simulated_bound"),
)
_WIDEST_CELL = 120
Kind = TypeVar("Kind")


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """`value` is that of the returned plan or policy; `lower` and `upper` enclose the optimum.

    A domain's own keys are in `extras`, and can be read as attributes too.
    """

    instance: str
    domain: str
    engine: str
    status: Status
    objective: Objective
    value: float | None = None
    stderr: float | None = None
    lower: float | None = None
    upper: float | None = None
    simulated_bound: Literal["lower", "upper"] | None = None  # that side ends a 99.9 % interval
    plan: tuple[str, ...] | None = None
    pddl_cost: int | None = None  # of the plan, in the PDDL's own integer units
    expanded: int | None = None
    seconds: float = 0.0
    extras: Mapping[str, Any] = field(default_factory=dict)
    policy: Policy[Any] | None = field(default=None, repr=False, compare=False)
    fingerprint: str | None = field(default=None, repr=False, compare=False)  # where there is no policy

    def __post_init__(self) -> None:
        if self.status.answered != (self.value is not None):
            raise ValueError(f"a result that is {self.status} cannot have the value {self.value}")
        if self.status is Status.OPTIMAL and not self.lower == self.value == self.upper:
            raise ValueError("an optimal result has lower == value == upper")
        if self.status is Status.BOUNDED and (self.lower is None or self.upper is None):
            raise ValueError("a bounded result has both bounds")
        if self.lower is not None and self.upper is not None and self.lower > self.upper:
            raise ValueError(f"the lower bound {self.lower} is above the upper bound {self.upper}")
        if self.policy is not None:
            common = {key: getattr(self, key, None) for key in (*_SUMMARY, "goal_probability")}
            vars(self.policy)["summary"] = json_ready(common)

    @classmethod
    def of(cls, policy: Policy[Any]) -> "Result":
        """The common keys of the result that a policy came with."""
        keys: dict[str, Any] = {key: policy.summary[key] for key in _SUMMARY}
        keys["status"] = Status(keys["status"])
        extras = {"goal_probability": policy.summary.get("goal_probability")}
        return cls(**keys, extras=extras, policy=policy)

    def __repr__(self) -> str:
        keys = ("value",) if self.status is Status.OPTIMAL else ("value", "stderr", "lower", "upper")
        figures = (f", {key}={x:.6g}" for key in keys if (x := getattr(self, key)) is not None)
        return f"Result({self.instance!r}, {self.status}{''.join(figures)}, engine={self.engine!r})"

    def _repr_html_(self) -> str:
        """For notebooks: a table of the keys that have a value."""
        keys = {key: x for key, x in self.to_dict().items() if x is not None and key != "format_version"}
        rows = (f"<tr>{_cell('th', key)}{_cell('td', item)}</tr>" for key, item in keys.items())
        return f"<table>{''.join(rows)}</table>"

    def __getattr__(self, name: str) -> Any:
        try:
            return self.__dict__["extras"][name]
        except KeyError:
            raise AttributeError(f"this result has no key {name!r}") from None

    def policy_as(self, kind: Callable[..., Kind]) -> Kind:
        """The policy with its domain's type, for a result that is known to have one."""
        assert isinstance(kind, type) and isinstance(self.policy, kind)
        return cast(Kind, self.policy)

    def check(self, problem: Any) -> None:
        """Raises InputError if this is the result of another problem."""
        if known := self.fingerprint if self.policy is None else self.policy.fingerprint:
            check_fingerprint(known, self.instance, problem, "a result")

    def to_dict(self) -> dict[str, Any]:
        """The JSON object of `--json`."""
        common = {k: x for k, x in vars(self).items() if k not in ("extras", "policy", "fingerprint")}
        record: dict[str, Any] = json_ready({**common, **self.extras, "format_version": FORMAT_VERSION})
        return record


def _cell(tag: str, value: Any) -> str:
    items = value if isinstance(value, list) else [value]
    text = ", ".join(f"{item:.6g}" if isinstance(item, float) else str(item) for item in items)
    shown = text if len(text) <= _WIDEST_CELL else f"{text[:_WIDEST_CELL]}…"
    return f'<{tag} style="text-align:left">{html.escape(shown)}</{tag}>'


def json_ready(value: Any) -> Any:
    """Plain lists, dicts and numbers. JSON has no infinity, so that becomes null."""
    if isinstance(value, Mapping):
        return {str(key): json_ready(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [json_ready(item) for item in value]
    if isinstance(value, float):
        return value + 0.0 if math.isfinite(value) else None  # adding zero turns -0.0 into 0.0
    return str(value) if isinstance(value, Status) else value
