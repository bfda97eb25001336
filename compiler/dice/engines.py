"""The two engines, and the fall from one to the other at a time limit."""

from typing import Any

from ..core.options import Options
from ..core.result import Result, Status
from ..errors import LimitError
from . import partition
from .bound import upper_bound
from .exact import complete_table, load_table, work_left
from .limits import check_memory
from .model import DiceGame
from .policy import Policy
from .space import Space
from .sweep import Sweep
from .table import Table

_QUICK_WORK = 5 * 10**8  # an exact solve this small takes no longer than the partition


def solve_game(game: DiceGame, options: Options) -> Result:
    sweep = Sweep(Space(game))
    engine = "partition" if options.engine == "partition" else "exact"
    try:
        check_memory(sweep.space, options.budget, with_table=engine == "exact")
    except LimitError as error:
        options.notify(str(error))
        return _result(game, engine, error.status, {})
    return _exactly(sweep, options) if engine == "exact" else _by_partition(sweep, options, share=0.9)


def _exactly(sweep: Sweep, options: Options) -> Result:
    table = Table(sweep)
    load_table(table, options)
    keys = {"states": sweep.space.size, "cached_layers": len(table.layers) - 1}
    fallback = None
    if options.budget.timed and work_left(table) > _QUICK_WORK:
        fallback = _by_partition(sweep, options, share=0.25)
    try:
        complete_table(table, options)
    except LimitError as error:
        done = f"{len(table.layers) - 1} of {len(sweep.space.game.categories)} layers"
        resumes = ", and will resume there" if options.cache and len(table.layers) > 1 else ""
        options.notify(f"the exact solve got through {done}{resumes}")
        return fallback or _result(sweep.space.game, "exact", error.status, keys)
    return _optimal(table, "exact", keys)


def _by_partition(sweep: Sweep, options: Options, share: float) -> Result:
    """The bounds get tighter with time, of which they take about that share."""
    game, target = sweep.space.game, options.budget.capped(options.budget.remaining() * share)
    keys: dict[str, Any] = {}
    upper = None
    try:
        options.budget.check()
        upper = upper_bound(sweep, target.capped(target.remaining() / 4))
        parts = partition.solve_parts(game, options)
        values = {name: table.start_value for name, table in parts.items()}
        keys = {"estimate": sum(values.values()), "parts": values}
        if len(parts) == 1:
            return _optimal(parts.popitem()[1], "partition", keys)
        policy = Policy(sweep, parts.values())
        sample = partition.measured(policy, options, target)
    except LimitError as error:
        # The sum is what filling one section after the other earns.
        return _result(game, "partition", error.status, keys, lower=keys.get("estimate"), upper=upper)
    return _result(
        game,
        "partition",
        Status.BOUNDED,
        {**keys, "episodes": sample.episodes},
        value=sample.mean,
        stderr=sample.stderr,
        lower=min(sample.mean - sample.margin, upper),
        upper=upper,
        simulated_bound="lower",
        policy=policy,
    )


def _optimal(table: Table, engine: str, keys: dict[str, Any]) -> Result:
    value, policy = table.start_value, Policy(table.sweep, [table])
    return _result(
        table.space.game, engine, Status.OPTIMAL, keys, value=value, lower=value, upper=value, policy=policy
    )


def _result(game: DiceGame, engine: str, status: Status, keys: dict[str, Any], **answer: Any) -> Result:
    extras = {"rules": game.rules, **keys}
    return Result(
        instance=game.name,
        domain="dice",
        engine=engine,
        status=status,
        objective="reward",
        extras=extras,
        **answer,
    )
