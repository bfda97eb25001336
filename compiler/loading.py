"""From a catalogue name or a path to a problem."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from . import catalogue
from .core.domain import Domain
from .core.suites import INSTANCES, SUITES, canonical_name
from .errors import InputError, expected_one_of
from .files.source import Source
from .rddl.instance import declared_domain


def load(name_or_path: str | Path, **keywords: Any) -> Any:
    """Reads a catalogue instance or a file, told apart by ending and content.

    Keywords: `per_semester`, `horizon` and `penalty` for advising, `rules` for dice.
    With `rules="degree"` a table is read as a degree, which takes the options of `planc degree`.
    """
    return load_source(open_input(name_or_path), **keywords)


def open_input(name_or_path: str | Path) -> Source:
    name = str(name_or_path)
    if instance := catalogue.find_instance(name):
        domain, suite, number = instance
        return Source.read(domain.instance_file(suite, number), canonical_name(name))
    if name in SUITES:
        raise InputError(f"expected one instance, such as {name}/01, found the suite {name}")
    if not Path(name).suffix and not Path(name).exists():
        raise InputError(expected_one_of("a file or a name from `planc list`", name, INSTANCES))
    return Source.read(name)


def load_source(source: Source, **keywords: Any) -> Any:
    domain = recognise(source, keywords.get("rules"))
    return domain.read(source, **given_keywords(keywords, domain.read_keywords, domain, source.name))


def recognise(source: Source, rules: str | None = None) -> Domain[Any]:
    if not source.text.strip():
        raise source.error("expected a problem, found an empty file")
    if rules == "degree":
        return catalogue.domain_named(rules)
    for domain in catalogue.all_domains():
        if domain.recognises(source):
            return domain
    if other := declared_domain(source):
        raise source.error(
            f"expected an instance of Academic Advising or Chromatic Dice, found domain {other}"
        )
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
