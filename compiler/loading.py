"""From a catalogue name or a path to a problem."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import catalogue
from .core.domain import Domain
from .core.suites import INSTANCES, SUITES, canonical_name
from .errors import InputError, expected_one_of
from .files.source import Source
from .rddl.domain_files import competition_domain, domain_beside, given_domain, say_the_same, wanted_name
from .rddl.instance import declared_domain

GENERAL = "general"  # the folder and the engine that take their rules from an RDDL domain file


def load(
    name_or_path: str | Path, *, domain: str | Path | None = None, engine: str = "auto", **keywords: Any
) -> Any:
    """Reads a catalogue instance or a file, told apart by ending and content.

    `domain` is the RDDL or PDDL domain file. Of all engines, only "general" changes how a file is read.
    Keywords: `per_semester`, `horizon` and `penalty` for advising, `rules` for dice.
    With `rules="degree"` a table is read as a degree, which takes the options of `planc degree`.
    """
    return load_source(open_input(name_or_path, domain), engine, **keywords)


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
    general_keywords = all(value is None for key, value in keywords.items() if key != "horizon")
    domain = recognise(source, keywords.get("rules"), engine if general_keywords else "auto")
    given = given_keywords(keywords, domain.read_keywords, domain, source.name)
    if not _has_coded_rules(domain, source):
        return for_engine(domain.read(source, **given), engine)
    vouched = given_domain(source) is not None or _is_competitions_beside(source)
    try:
        return for_engine(domain.read(source, **given), engine)
    except InputError as refusal:
        if not (vouched and general_keywords and engine == "auto"):
            raise
        problem = load_source(source, GENERAL, **keywords)
        reason = refusal.message.partition(": --engine")[0]
        source.warn(f"the general engine is used, since those for {domain.name} {reason}", refusal.line)
        return problem


def for_engine(problem: Any, engine: str) -> Any:
    """The general engine takes advising and dice problems as RDDL."""
    if engine == GENERAL and GENERAL in (own := catalogue.domain_of(problem)).engines:
        general = catalogue.domain_named(GENERAL)
        return problem if own is general else general.read(own.as_rddl(problem))
    return problem


def recognise(source: Source, rules: str | None = None, engine: str = "auto") -> Domain[Any]:
    domain = _first_to_recognise(source, rules)
    if _has_coded_rules(domain, source) and (engine == GENERAL or _brings_other_rules(source)):
        return catalogue.domain_named(GENERAL)
    if source.companion and not declared_domain(source) and domain.name != "strips":
        raise source.error("--domain applies only to an RDDL instance or a PDDL problem")
    return domain


def _has_coded_rules(domain: Domain[Any], source: Source) -> bool:
    """Whether this is an RDDL instance for a domain whose fast engines never read a domain file."""
    return GENERAL in domain.engines and domain.name != "rddl" and declared_domain(source) is not None


def _brings_other_rules(source: Source) -> bool:
    name, given = wanted_name(source), given_domain(source)
    if official := competition_domain(name):
        return given is not None and not say_the_same(given, official)
    return bool(given or domain_beside(source))


def _is_competitions_beside(source: Source) -> bool:
    """Names a domain file beside the instance that is not."""
    beside, official = domain_beside(source), competition_domain(wanted_name(source))
    if beside is None or official is None:
        return False
    with suppress(InputError):
        if say_the_same(beside, official):
            return True
    source.warn(
        f"the competition's rules are used, and {beside.name} differs: give it with --domain to use it"
    )
    return False


def _first_to_recognise(source: Source, rules: str | None) -> Domain[Any]:
    if not source.text.strip():
        raise source.error("expected a problem, found an empty file")
    # Advising would take any table. An RDDL file need not wait for the degree's code to load.
    if rules == "degree" or (
        source.suffix != ".rddl" and catalogue.domain_named("degree").recognises(source)
    ):
        return catalogue.domain_named("degree")
    for domain in catalogue.all_domains():
        if domain.recognises(source):
            return domain
    if source.suffix == ".toml":
        keys = ", ".join(list(source.toml)[:8]) or "none"
        raise source.error(f"expected a tile board (grid), a snakes board or a game, found the keys: {keys}")
    raise source.error("expected an RDDL instance, a CSV of courses, a TOML board or game, or a PDDL problem")


def given_keywords(
    keywords: Mapping[str, Any], known: Collection[str], domain: Domain[Any], instance: str
) -> dict[str, Any]:
    """Those that are not None. One that the domain would ignore is refused."""
    given = {key: value for key, value in keywords.items() if value is not None}
    for key in given:
        if key not in known:
            message = f"--{key.replace('_', '-')} does not apply to {domain.name} problems"
            if domain.name == "advising" and key in catalogue.domain_named("degree").read_keywords:
                message += ": for a university's rules, use --rules degree"
            raise InputError(message, instance)
    return given
