"""The Python interface. The command line is a thin layer over it."""

from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .catalogue import DOMAINS, declarations, domain_named, domain_of
from .core.compiled import Compiled
from .core.declaration import options_of
from .core.domain import Advice, Domain, Problem
from .core.fingerprint import fingerprint
from .core.options import Options, start_budget
from .core.policy import Policy
from .core.result import Result, Status
from .core.simulation import Simulation, check_episodes
from .errors import InputError, LimitError, expected_one_of, shown
from .files.output import picture_format, save_figure
from .loading import applicable, for_engine, load, read_within
from .planners.classical.presets import PLANNERS
from .planners.classical.search_strings import preset_for_search
from .planners.numbers import whole_number
from .planners.runtime.blas import one_blas_thread
from .planners.runtime.budget import Budget

if TYPE_CHECKING:
    from .core.policies.explicit import ListedMDP
    from .core.policies.judging import Evaluation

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
    result: Result | Policy[Any] | None = None,
    *,
    episodes: int = 1000,
    seed: int = 0,
    simulator: str = "builtin",
    **settings: Any,
) -> Simulation:
    """Plays a policy, or that of `result`, or that of a solve with these settings."""
    settings = _for_engine_of(result, settings)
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
    """The best move from a situation, whose keys are the state options of `planc next`.

    With `policy=`, it is that policy's move, and nothing is solved.
    """
    domain, model, options = _prepare(problem, **_for_engine_of(settings.get("policy"), settings))
    if options.policy is not None:
        options = replace(options, policy=_solved(domain, model, options, options.policy).policy)
        if not domain.model_modules:
            raise InputError(f"{domain.name} problems {domain.without_saving}", model.name)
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


def load_policy(path: str | Path) -> Policy[Any]:
    """What `Policy.save` wrote. The file holds the problem too."""
    from .core.policies.archive import Archive
    from .core.policies.plain import rebuilt

    archive = Archive(path)
    with archive.as_damage():
        summary, [kind] = archive.header["summary"], archive.header["problem"]
        domain = domain_named(DOMAINS[DOMAINS.index(kind.partition(".")[0])])
        problem = rebuilt(archive.header["problem"], domain.model_modules)
        if domain_of(problem) is not domain or fingerprint(problem) != archive.header["fingerprint"]:
            raise ValueError
        policy = domain.restore_policy(problem, archive)
        vars(policy).update(summary=summary, fingerprint=archive.header["fingerprint"])
        Result.of(policy)  # checks the summary
    return policy


@one_blas_thread()
def evaluate(
    problem: ProblemOrName,
    policy: Any,
    result: Result | Policy[Any] | None = None,
    *,
    episodes: int = 1000,
    seed: int = 0,
    exact: bool = True,
    **settings: Any,
) -> "Evaluation":
    """Judges one of our policies, a function `policy(state, step)` or a pyRDDLGym agent.

    The yardstick is `result`, or the one that our own policy came with, or a solve with these settings.
    """
    from .core.policies.asking import Asker
    from .core.policies.judging import evaluation
    from .core.policies.measuring import walked

    policy = policy.policy if isinstance(policy, Result) and policy.policy is not None else policy
    own = policy if isinstance(policy, Policy) else None
    episodes, yardstick = check_episodes(episodes), own if result is None else result
    settings = _for_engine_of(yardstick, settings)
    domain, model, options = _prepare(problem, seed=seed, **settings)
    if own is not None:
        own.check(model)
    best = None if yardstick is None else _solved(domain, model, options, yardstick)
    dynamics = domain.dynamics(model) if own is None else own.player.dynamics
    judged = Asker(dynamics, policy) if own is None else own.player
    walk = walked(dynamics, judged, episodes, seed, exact, Budget(memory=options.budget.memory))
    if own is not None and exact and walk.stderr is not None and own.summary["status"] == Status.OPTIMAL:
        # Its states are too many to list here, but the solve has listed them.
        proven = own.summary["value"], own.summary["goal_probability"]
        walk = walk._replace(value=proven[0], stderr=None, goal_probability=proven[1])
    best = best or solve(model, seed=seed, **settings | {"domain": None})
    guide = None if best.policy is None or best.policy is own else best.policy.player
    return evaluation(dynamics, walk, episodes, best, guide, seed)


@one_blas_thread()
def to_mdp(problem: ProblemOrName, *, max_states: int = 1_000_000, **settings: Any) -> "ListedMDP":
    """The problem with all states listed, the start as state 0. Raises LimitError if it does not fit."""
    from .core.policies.explicit import listed

    domain, model, options = _prepare(problem, **settings)
    dynamics, max_states = domain.dynamics(model), whole_number(max_states, "max_states", 1)
    return listed(dynamics.exported(options.prune), max_states, options.budget)


def as_problem(problem: ProblemOrName, engine: str = "auto", domain: str | Path | None = None) -> Problem:
    if isinstance(problem, str | Path):
        problem = load(problem, domain=domain, engine=engine)
    elif domain is not None:
        raise InputError("expected a name or a path with domain=, found a problem that is already loaded")
    model: Problem = for_engine(problem, engine)
    return model


def _for_engine_of(known: object, settings: dict[str, Any]) -> dict[str, Any]:
    """The policy of a stand-in is for the problem as the stand-in reads it."""
    engine = known.summary.get("engine") if isinstance(known, Policy) else getattr(known, "engine", None)
    is_open = settings.get("engine", "auto") == "auto"
    return {**settings, "engine": engine} if is_open and engine in DOMAINS else settings


def _solved(domain: Domain[Any], problem: Problem, options: Options, known: object) -> Result:
    if known is None:
        return domain.solve(problem, options)
    if not isinstance(known, Result | Policy):
        raise InputError(f"expected a result or one of planc's policies, found {shown(known)}")
    known.check(problem)
    return known if isinstance(known, Result) else Result.of(known)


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
