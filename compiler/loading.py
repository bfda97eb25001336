"""From a catalogue name or a path to a problem."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import catalogue
from .core.declaration import STAGES, Declaration, Declared, Stage, options_of
from .core.domain import Domain, StandInError
from .core.suites import INSTANCES, SUITES, canonical_name
from .errors import InputError, expected_one_of
from .files.source import Source
from .planners.runtime.budget import Budget
from .planners.runtime.interruption import within


def load(
    name_or_path: str | Path, *, domain: str | Path | None = None, engine: str = "auto", **keywords: Any
) -> Any:
    """Reads a catalogue instance or a file, told apart by ending and content.

    `domain` is the RDDL or PDDL domain file. `engine` matters only where it names a domain's stand-in.
    The keywords are those under [read] in the domain's options.toml.
    """
    return load_source(open_input(name_or_path, domain), engine, **keywords)


def read_within(budget: Budget, problem: Any, read: Callable[[], Any]) -> Any:
    """Reading counts towards the limits. `problem` is its name or path, if it is not loaded yet."""
    return within(budget, read, f"reading {problem if isinstance(problem, str | Path) else problem.name}")


def open_input(name_or_path: str | Path, domain_file: str | Path | None = None) -> Source:
    source = _open(str(name_or_path))
    return source if domain_file is None else replace(source, companion=Source.read(domain_file))


def _open(name: str) -> Source:
    if instance := catalogue.find_instance(name):
        domain, suite, number = instance
        return Source.read(domain.instance_file(suite, number), canonical_name(name))
    if name in SUITES:
        raise InputError(f"expected one instance, such as {name}/01, found the suite {name}")
    if not Path(name).suffix and not Path(name).exists():
        raise InputError(expected_one_of("a file or a name from `planc list`", name, INSTANCES))
    return Source.read(name)


def load_source(source: Source, engine: str = "auto", **keywords: Any) -> Any:
    domain = recognise(source, keywords, engine)
    given = applicable(keywords, domain, source.name, "read")
    stand_in = domain.stand_in if domain.takes_domain_file(source) else None
    vouched = stand_in is not None and domain.brings_these_rules(source)
    try:
        return for_engine(domain.read(source, **given), engine)
    except InputError as refusal:
        if stand_in and vouched and engine == "auto" and _reads_all(stand_in, given):
            problem = load_source(source, stand_in, **given)
            why = f"those for {domain.name} {refusal.message}"
            source.warn(f"the {stand_in} engine is used, since {why}", refusal.line)
            return problem
        if isinstance(refusal, StandInError):
            raise source.error(f"{refusal.message}: --engine {stand_in} takes any", refusal.line) from None
        raise


def for_engine(problem: Any, engine: str) -> Any:
    """The problem as its domain's stand-in reads it, if that is the engine."""
    own = catalogue.domain_of(problem)
    return catalogue.domain_named(engine).read(own.as_rddl(problem)) if engine == own.stand_in else problem


def recognise(source: Source, keywords: Mapping[str, Any], engine: str = "auto") -> Domain[Any]:
    domain = _first_to_recognise(source, keywords)
    if (stand_in := domain.stand_in) and domain.takes_domain_file(source):
        is_chosen = engine == stand_in and _reads_all(stand_in, keywords)
        if is_chosen or domain.brings_other_rules(source):
            return catalogue.domain_named(stand_in)
    return domain


def _reads_all(folder: str, keywords: Mapping[str, Any]) -> bool:
    known = catalogue.declaration(folder).at("read")
    return all(key in known or value is None for key, value in keywords.items())


def _first_to_recognise(source: Source, keywords: Mapping[str, Any]) -> Domain[Any]:
    if not source.text.strip():
        raise source.error("expected a problem, found an empty file")
    declarations = sorted(catalogue.declarations(), key=lambda each: source.suffix not in each.files)
    selected = [
        each for each in declarations if (by := _selector(each)) and keywords.get(by.keyword) == by.selects
    ]
    is_known = False
    for declaration in selected or declarations:
        domain = catalogue.domain_named(declaration.folder)
        if selected or domain.recognises(source):
            if not source.companion or domain.takes_domain_file(source):
                return domain
            is_known = True
    if is_known:
        raise source.error("--domain applies only to an RDDL instance or a PDDL problem")
    likely = [each.files[source.suffix] for each in declarations if source.suffix in each.files]
    *others, last = dict.fromkeys(likely or (kind for each in declarations for kind in each.files.values()))
    expected = f"expected {', '.join(others)} or {last}" if others else f"expected {last}"
    if source.suffix == ".toml":
        expected += f", found the keys: {', '.join(list(source.toml)[:8]) or 'none'}"
    raise source.error(expected)


def _selector(declaration: Declaration) -> Declared | None:
    return next((option for option in declaration.options if option.selects), None)


def applicable(
    keywords: Mapping[str, Any], domain: Domain[Any], instance: str, *stages: Stage
) -> dict[str, Any]:
    """Those that are not None, with their files read. One that the domain would ignore is refused."""
    own = catalogue.declaration_of(domain)
    given, declared = {key: value for key, value in keywords.items() if value is not None}, own.at(*stages)
    for key in given:
        if key not in declared:
            message = f"{flag_of(key)} does not apply to {domain.name} problems"
            for other in catalogue.declarations():
                by = _selector(other)
                if by and other is not own and key in other.at(*stages) and {*other.files} & {*own.files}:
                    message += f": for {other.title}, use {by.flag} {by.selects}"
            raise InputError(message, instance)
    return with_files(given, declared, Source.read)


def with_files(
    given: Mapping[str, Any], declared: Mapping[str, Declared], read: Callable[[str], Any]
) -> dict[str, Any]:
    """With `read(path)` for each path that was given for a file."""

    def opened(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return list(map(opened, value))
        return read(str(value)) if isinstance(value, str | Path) else value

    return {key: opened(value) if declared[key].type == "file" else value for key, value in given.items()}


def flag_of(keyword: str) -> str:
    flags = {option.keyword: option.flag for option in options_of(catalogue.declarations(), *STAGES)}
    return flags.get(keyword, f"--{keyword.replace('_', '-')}")
