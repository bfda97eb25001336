"""The Python interface. The command line is a thin layer over it."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .catalogue import domain_of
from .compiled import Compiled
from .domain import Advice, Domain, Problem
from .errors import InputError, LimitError, expected_one_of
from .loading import given_keywords, load
from .options import Options, start_budget
from .output import picture_format, save_figure
from .planners.presets import PLANNERS
from .records import Record
from .result import Result
from .simulation import Simulation

if TYPE_CHECKING:
    from .scoring.scores import Scores

ProblemOrName = Problem | str | Path
MAX_EPISODES = 10**7


def compile(
    problem: ProblemOrName, *, encoding: str | None = None, prune: bool = True, strips: bool = False
) -> Compiled:
    """The problem as PDDL, with the way back from a plan."""
    domain, model, options = _prepare(problem, encoding=encoding, prune=prune)
    compiled = domain.compile(model, options)
    if strips:
        from .strips.compiled import compile_down

        return compile_down(compiled)
    return compiled


def solve(problem: ProblemOrName, **settings: Any) -> Result:
    """The best answer within the limits, with proven bounds on the optimum.

    Settings: `engine`, `planner`, `planner_command`, `encoding`, `prune`, `validate`, `time_limit` (seconds),
    `memory_limit` (bytes, or "4G"), `seed`, `cache`, `scheduler`, and the callbacks `progress` and `notify`.
    """
    started = time.monotonic()
    domain, model, options = _prepare(problem, **settings)
    return replace(domain.solve(model, options), seconds=time.monotonic() - started)


def simulate(
    problem: ProblemOrName,
    result: Result | None = None,
    *,
    episodes: int = 1000,
    seed: int = 0,
    simulator: str = "builtin",
    **settings: Any,
) -> Simulation:
    """Plays the policy of `result`, or of a solve with these settings."""
    domain, model, options = _prepare(problem, seed=seed, **settings)
    if not domain.simulators:
        raise InputError(f"{domain.name} problems have nothing to simulate", model.name)
    if simulator not in domain.simulators:
        raise InputError(expected_one_of("a simulator", simulator, domain.simulators), model.name)
    if not 1 <= episodes <= MAX_EPISODES:
        raise InputError(f"expected 1 to {MAX_EPISODES:,} episodes, found {episodes}")
    result = result or domain.solve(model, options)
    if not result.status.answered:
        raise LimitError(f"{model.name}: no policy to simulate: {result.status}")
    simulation = domain.simulate(model, result, episodes, seed, simulator)
    return replace(simulation, extras={"value": result.value, **simulation.extras})


def advise(problem: ProblemOrName, situation: dict[str, Any], **settings: Any) -> Advice:
    """The best move from a situation, whose keys are the state options of `planc next`."""
    domain, model, options = _prepare(problem, **settings)
    known = domain.situation_keywords or situation  # a domain without any says so itself
    return domain.advise(model, options, **given_keywords(situation, known, domain, model.name))


def draw(problem: ProblemOrName, path: str | Path, result: Result | None = None, **settings: Any) -> Path:
    """Draws the problem with `result`, or with a solve's, as SVG or PNG by the path's ending."""
    picture_format(path)
    domain, model, options = _prepare(problem, **settings)
    if domain.picture_engine is None:
        raise InputError(f"{domain.name} problems have no picture", model.name)
    if options.engine == "auto" and not options.asks_for_planner:
        options = replace(options, engine=domain.picture_engine)
    return save_figure(domain.draw(model, result or domain.solve(model, options)), path)


def score(
    results: str | Path, *, references: Iterable[str | Path] = (), published: bool = True, **settings: Any
) -> "Scores":
    """IPC scores for a CSV of planner, instance and mean_reward.

    Optima come from `references` (saved results), else the published values, else a solve with `settings`.
    """
    from .scoring.scores import score_results

    return score_results(results, references, published, lambda problem: solve(problem, **settings))


def bench(
    inputs: Iterable[str | Path],
    out: str | Path,
    *,
    engines: Sequence[str] = (),
    encodings: Sequence[str] = (),
    planners: Sequence[str] = (),
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    on_row: Callable[[Record, bool], None] = lambda *_: None,
    **keywords: Any,
) -> list[Record]:
    """Runs each input under each configuration in its own process, and returns a row for each run.

    Rows already in `out` are not run again. `on_row` hears each row, and whether it was one of those.
    Other keywords are those of `load`, and go to the inputs that they apply to.
    """
    from .benchmarking.runs import Settings, configurations, plan_runs
    from .benchmarking.suite import run_suite

    memory = start_budget(time_limit, memory_limit).memory
    seconds = None if time_limit in (None, math.inf) else float(time_limit or 0)
    grid = configurations(
        engines, encodings, planners, Settings(seed=seed, time_limit=seconds, memory_limit=memory)
    )
    names = [str(inputs)] if isinstance(inputs, str | Path) else map(str, inputs)
    return run_suite(plan_runs(names, grid, keywords), Path(out), jobs, scheduler, retry, on_row)


def _prepare(
    problem: ProblemOrName,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    **settings: Any,
) -> tuple[Domain[Any], Problem, Options]:
    options = Options(budget=start_budget(time_limit, memory_limit), **settings)
    model = load(problem) if isinstance(problem, str | Path) else problem
    domain = domain_of(model)
    _check(options, domain, model.name)
    return domain, model, options


def _check(options: Options, domain: Domain[Any], instance: str) -> None:
    if options.asks_for_planner and "fast-downward" not in domain.engines:
        raise InputError(f"{domain.name} problems use no PDDL, so no planner or encoding applies", instance)
    for what, chosen, choices in (
        ("an engine", options.engine, ("auto", *domain.engines)),
        ("an encoding", options.encoding, domain.encodings),
        ("a planner", options.planner, PLANNERS),
    ):
        if chosen is not None and chosen not in choices:
            raise InputError(expected_one_of(what, chosen, choices), instance)
    if options.planner and options.planner_command:
        raise InputError("expected --planner or --planner-command, found both")
    if (options.planner or options.planner_command) and options.engine not in ("auto", "fast-downward"):
        raise InputError(f"the engine {options.engine} runs no PDDL planner", instance)
    if options.seed < 0:
        raise InputError(f"expected a seed of 0 or more, found {options.seed}")
