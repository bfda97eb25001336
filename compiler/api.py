"""The Python interface. The command line is a thin layer over it."""

from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from .catalogue import DOMAINS, declarations, domain_of
from .core.compiled import Compiled
from .core.declaration import options_of
from .core.domain import Advice, Domain, Problem
from .core.fingerprint import fingerprint
from .core.options import Options, start_budget
from .core.result import Result
from .core.simulation import Simulation, check_episodes
from .errors import InputError, LimitError, expected_one_of
from .files.output import picture_format, save_figure
from .loading import applicable, for_engine, load, read_within
from .planners.classical.presets import PLANNERS
from .planners.classical.search_strings import preset_for_search
from .planners.runtime.blas import one_blas_thread
from .planners.runtime.budget import Budget

ProblemOrName = Problem | str | Path
_COMMON = {field.name for field in fields(Options)}


def compile(
    problem: ProblemOrName,
    *,
    encoding: str | None = None,
    prune: bool = True,
    strips: bool = False,
    **settings: Any,
) -> Compiled:
    """The problem as PDDL, with the way back from a plan."""
    domain, model, options = _prepare(problem, encoding=encoding, prune=prune, **settings)
    compiled = domain.compile(model, options)
    if strips:
        from .pddl.compiled_task import compile_down

        return compile_down(compiled)
    return compiled


@one_blas_thread()
def solve(problem: ProblemOrName, **settings: Any) -> Result:
    """The best answer within the limits, with proven bounds on the optimum.

    Settings: `engine`, `planner`, `planner_command`, `search`, `encoding`, `prune`, `validate`, `time_limit`
    (seconds), `memory_limit` (bytes, or "4G"), `seed`, `cache`, `scheduler`, and the callbacks `progress`,
    `notify` and `log`, and those under [compile] and [solve] in the domain's options.toml.
    With a name or a path, `domain` is the RDDL or PDDL domain file.
    """
    domain, model, options = _prepare(problem, **settings)
    result = domain.solve(model, options)
    known = fingerprint(model) if result.policy is None and domain.picture_engine else None
    return replace(result, seconds=options.budget.elapsed(), fingerprint=known)


@one_blas_thread()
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
    if result is not None and result.engine in DOMAINS:  # a stand-in's
        settings.setdefault("engine", result.engine)
    domain, model, options = _prepare(problem, seed=seed, **settings)
    if not domain.simulators:
        raise InputError(f"{domain.name} problems have nothing to simulate", model.name)
    if simulator not in domain.simulators:
        raise InputError(expected_one_of("a simulator", simulator, domain.simulators), model.name)
    episodes = check_episodes(episodes)
    result = _solved(domain, model, options, result)
    if not result.status.answered:
        raise LimitError(f"{model.name}: no policy to simulate: {result.status}")
    simulation = domain.simulate(model, result, episodes, seed, simulator)
    return replace(simulation, extras={"value": result.value, **simulation.extras})


@one_blas_thread()
def advise(problem: ProblemOrName, situation: dict[str, Any], **settings: Any) -> Advice:
    """The best move from a situation, whose keys are the state options of `planc next`."""
    domain, model, options = _prepare(problem, **settings)
    return domain.advise(model, options, **applicable(situation, domain, model.name, "situation"))


@one_blas_thread()
def draw(problem: ProblemOrName, path: str | Path, result: Result | None = None, **settings: Any) -> Path:
    """Draws the problem with `result`, or with a solve's, as SVG or PNG by the path's ending."""
    picture_format(path)
    domain, model, options = _prepare(problem, **settings)
    if domain.picture_engine is None:
        raise InputError(f"{domain.name} problems have no picture", model.name)
    if options.engine == "auto" and not options.asks_for_planner:
        options = replace(options, engine=domain.picture_engine)
    return save_figure(domain.draw(model, _solved(domain, model, options, result)), path)


def as_problem(problem: ProblemOrName, engine: str = "auto", domain: str | Path | None = None) -> Problem:
    if isinstance(problem, str | Path):
        problem = load(problem, domain=domain, engine=engine)
    elif domain is not None:
        raise InputError("expected a name or a path with domain=, found a problem that is already loaded")
    model: Problem = for_engine(problem, engine)
    return model


def _solved(domain: Domain[Any], problem: Problem, options: Options, result: Result | None) -> Result:
    if result is None:
        return domain.solve(problem, options)
    result.check(problem)
    return result


def _prepare(
    problem: ProblemOrName,
    time_limit: float | None = None,
    memory_limit: int | str | None = None,
    domain: str | Path | None = None,
    budget: Budget | None = None,
    **settings: Any,
) -> tuple[Domain[Any], Problem, Options]:
    """A command that has read the problem itself gives the `budget` that it began with, and no limits."""
    declared = {option.keyword for option in options_of(declarations(), "compile", "solve")}
    own = {key: settings.pop(key) for key in declared & settings.keys() if key not in _COMMON}
    options = Options(budget=budget or start_budget(time_limit, memory_limit), **settings)
    model = read_within(options.budget, problem, lambda: as_problem(problem, options.engine, domain))
    found = domain_of(model)
    _check(options, found, model.name)
    changed = {"prune": None if options.prune else False, "scheduler": options.scheduler}
    applicable(changed, found, model.name, "compile", "solve")
    return found, model, replace(options, own=applicable(own, found, model.name, "compile", "solve"))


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
    planners = {
        "planner": options.planner,
        "planner-command": options.planner_command,
        "search": options.search,
    }
    if len(given := [f"--{flag}" for flag, value in planners.items() if value is not None]) > 1:
        raise InputError(f"expected {given[0]} or {given[1]}, found both")
    if options.search is not None:
        preset_for_search(options.search)
    if (given or options.log) and options.engine not in ("auto", "fast-downward"):
        raise InputError(f"the engine {options.engine} runs no PDDL planner", instance)
    if options.seed < 0:
        raise InputError(f"expected a seed of 0 or more, found {options.seed}")
