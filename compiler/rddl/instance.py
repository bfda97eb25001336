"""RDDL instance files, of the 2014 and 2018 dialects. Domains give the facts their meaning."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.domain import StandInError
from ..errors import InputError, expected_one_of, shown
from ..files.source import Source
from .grammar import MAX_ITEMS as MAX_ITEMS
from .grammar import blocks_of, parse_instances, split_domain, without_comments
from .syntax import Value

if TYPE_CHECKING:
    import lark

MAX_HORIZON = 100_000
_SETTINGS = ("domain", "non-fluents", "horizon", "discount", "max-nondef-actions")


@dataclass(frozen=True)
class Fact:
    name: str
    arguments: tuple[str, ...]  # enum values keep their @
    value: Value
    line: int = field(compare=False)


@dataclass(frozen=True)
class Instance:
    source: Source = field(compare=False)
    domain: str
    objects: Mapping[str, tuple[str, ...]]
    non_fluents: tuple[Fact, ...]  # each once, in the file's order
    init_state: tuple[Fact, ...]
    horizon: int
    max_nondef_actions: int | None  # None is no limit
    discount: float = 1.0

    def number(self, fact: Fact, what: str, low: float = -math.inf, high: float = math.inf) -> float:
        if (
            not isinstance(fact.value, float)
            or not math.isfinite(fact.value)
            or not low <= fact.value <= high
        ):
            raise self.source.error(
                f"expected {what} for {fact.name}, found {written(fact.value)}", fact.line
            )
        return fact.value

    def truth(self, fact: Fact) -> bool:
        if not isinstance(fact.value, bool):
            message = f"expected true or false for {fact.name}, found {written(fact.value)}"
            raise self.source.error(message, fact.line)
        return fact.value


def competition_folder(relative: str) -> Path:
    """A folder of rddlrepository, found without importing it: its manager writes into site-packages."""
    spec = find_spec("rddlrepository")
    if spec is None or spec.origin is None:
        raise InputError("the competition instances need the package rddlrepository")
    return Path(spec.origin).parent / "archive" / "competitions" / relative


def declared_domain(source: Source) -> str | None:
    """The domain that an RDDL file belongs to, in lower case with underscores; None for other files."""
    if source.suffix in (".csv", ".toml", ".pddl"):
        return None
    match = re.search(r"\bdomain\s*(?:=\s*([\w-]+)|\s([\w-]+)\s*\{)", without_comments(source.text))
    return (match[1] or match[2]).lower().replace("-", "_") if match else None


def with_one_instance(source: Source, name: str | None) -> Source:
    """The file without its other instances and their non-fluents. Lines keep their numbers."""
    if name is None:
        return source
    text = without_comments(source.text)
    blocks = list(blocks_of(text))
    instances = {own: text[place] for kind, own, place in blocks if kind == "instance"}
    if name not in instances:
        raise source.error(expected_one_of("an instance of this file", name, instances))
    link = re.search(r"\bnon-fluents\s*=\s*([\w-]+)", instances[name])
    wanted = {"instance": name, "non-fluents": link and link[1]}
    for kind, own, place in reversed(blocks):
        if wanted.get(kind, own) != own:
            text = text[: place.start] + "\n" * text[place].count("\n") + text[place.stop :]
    return replace(source, text=text)


def read_instance(source: Source) -> Instance:
    """For a domain whose rules are in planc's code, so a POMDP and a discount other than 1 are refused."""
    instance = read_any_instance(source)
    if "pomdp" in instance.domain.lower():
        line = source.line_of(r"^[^/\n]*\bdomain\s*=")
        raise source.error(f"expected an MDP instance, found the POMDP {instance.domain}", line)
    if instance.discount != 1:
        message = f"expected discount 1, found {written(instance.discount)}"
        raise StandInError(message, source.name, source.line_of(r"^[^/\n]*\bdiscount\s*="))
    return _with_plain_objects(instance)


def _with_plain_objects(instance: Instance) -> Instance:
    """An object may be written with an @, as the values of an enumeration are."""
    objects = {
        kind: tuple(dict.fromkeys(name.lstrip("@") for name in names))
        for kind, names in instance.objects.items()
    }
    plain = {f"@{name}": name for names in objects.values() for name in names}

    def rewritten(facts: tuple[Fact, ...]) -> tuple[Fact, ...]:
        return _once_each(
            instance.source,
            [Fact(f.name, tuple(plain.get(x, x) for x in f.arguments), f.value, f.line) for f in facts],
        )

    return replace(
        instance,
        objects=objects,
        non_fluents=rewritten(instance.non_fluents),
        init_state=rewritten(instance.init_state),
    )


def read_any_instance(source: Source) -> Instance:
    domain, rest = split_domain(source.text)
    if domain and not rest.strip():
        line = len(domain) - len(domain.lstrip("\n")) + 1
        raise source.error("expected an RDDL instance, found a domain file: give an instance of it", line)
    settings: list[Fact] = []
    facts: dict[str, list[Fact]] = {"non-fluents": [], "init-state": []}
    objects: dict[str, tuple[str, ...]] = {}
    for entry in _entries(source):
        if entry.data == "setting":
            key, value = entry.children
            if key not in _SETTINGS:
                raise source.error(expected_one_of("a setting", str(key), _SETTINGS), key.line)
            settings.append(Fact(str(key), (), _value(value), key.line))
        elif entry.data == "facts":
            facts[entry.children[0]] += [_fact(source, *fact.children) for fact in entry.children[1:]]
        else:
            for kind, *members in (listing.children for listing in entry.children):
                listed = (*objects.get(kind, ()), *(member.lstrip("$") for member in members))
                objects[str(kind)] = tuple(dict.fromkeys(listed))
    setting = {fact.name: fact for fact in _once_each(source, settings)}
    for name in ("domain", "horizon"):
        if name not in setting:
            raise source.error(f"expected '{name} = ...;' in the instance, found none")
    limit = setting.get("max-nondef-actions")
    return Instance(
        source,
        str(setting["domain"].value),
        objects,
        _once_each(source, facts["non-fluents"]),
        _once_each(source, facts["init-state"]),
        _whole_number(source, setting["horizon"]),
        None if limit is None or limit.value == "pos-inf" else _whole_number(source, limit),
        _discount(source, setting.get("discount")),
    )


def _entries(source: Source) -> list[Any]:
    """The entries of the one instance block, and of the non-fluents block that it names."""
    blocks = [block.children for block in parse_instances(source).children]
    instances = [block for block in blocks if block[0] == "instance"]
    if len(instances) != 1:
        names = shown(", ".join(block[1] for block in instances))
        advice = f" ({names}): choose one with --instance" if instances else ""
        raise source.error(f"expected one instance block, found {len(instances)}{advice}")
    entries = instances[0][2:]
    links = [e.children[1] for e in entries if e.data == "setting" and e.children[0] == "non-fluents"]
    shared = [block for block in blocks if block[0] == "non-fluents"]
    if not links and not shared:
        return list(entries)
    if not links:
        raise source.error(f"expected 'non-fluents = {shared[0][1]};' in the instance", instances[0][0].line)
    linked = [block for block in shared if block[1] == links[0]]
    if len(linked) != 1:
        message = f"expected one non-fluents block named {links[0]} in this file, found {len(linked)}"
        raise source.error(message, links[0].line)
    return [*linked[0][2:], *entries]


def _discount(source: Source, fact: Fact | None) -> float:
    if fact is None:
        return 1.0
    if not isinstance(fact.value, float) or not 0 <= fact.value <= 1:
        raise source.error(f"expected a discount from 0 to 1, found {written(fact.value)}", fact.line)
    return fact.value


def _whole_number(source: Source, fact: Fact) -> int:
    if not isinstance(fact.value, float) or not fact.value.is_integer() or fact.value < 0:
        raise source.error(f"expected a whole number for {fact.name}, found {written(fact.value)}", fact.line)
    return int(fact.value)


def _once_each(source: Source, facts: list[Fact]) -> tuple[Fact, ...]:
    """The competition files repeat facts, which is harmless unless they disagree."""
    first: dict[tuple[str, tuple[str, ...]], Fact] = {}
    for fact in facts:
        earlier = first.setdefault((fact.name, fact.arguments), fact)
        if earlier.value != fact.value:
            message = f"expected one value for {fact.name}, found another on line {earlier.line}"
            raise source.error(message, fact.line)
    return tuple(first.values())


def _fact(source: Source, negation: Any, name: Any, arguments: Any, value: Any) -> Fact:
    if negation and value:
        raise source.error(f"expected either ~ or a value for {name}, found both", name.line)
    names = tuple(argument.lstrip("$") for argument in arguments.children)
    return Fact(str(name), names, _value(value) if value else not negation, name.line)


def _value(token: "lark.Token") -> Value:
    if token.type == "NUMBER":
        return float(token)
    return {"true": True, "false": False}.get(token.lower(), str(token))


def written(value: Value) -> str:
    return f"{value:.12g}" if isinstance(value, float) else shown(str(value))
