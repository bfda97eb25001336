"""The domains, and the benchmark instances that have names."""

from collections.abc import Iterable, Iterator
from importlib import import_module
from typing import Any

from .domain import Domain
from .errors import InputError, shown

# A domain's folder, and the size of each of its suites.
DOMAINS: dict[str, dict[str, int]] = {
    "advising": {"advising-2018": 20, "advising-2014": 10},
    "dice": {"dice-2018": 20},
    "tiles": {"tiles": 5},
    "snakes": {},
    "blackjack": {},
    "games": {},
    "strips": {},
}

SUITES = {
    suite: [f"{suite}/{number:02}" for number in range(1, size + 1)]
    for suites in DOMAINS.values()
    for suite, size in suites.items()
}
INSTANCES = [name for names in SUITES.values() for name in names]


def domain_named(name: str) -> Domain[Any]:
    domain: Domain[Any] = import_module(f".{name}.domain", __package__).DOMAIN
    return domain


def all_domains() -> Iterator[Domain[Any]]:
    return map(domain_named, DOMAINS)


def domain_of(problem: object) -> Domain[Any]:
    """The domain in whose folder the problem's class is defined."""
    for cls in type(problem).__mro__:
        package, _, rest = cls.__module__.partition(".")
        if package == __package__ and (folder := rest.partition(".")[0]) in DOMAINS:
            return domain_named(folder)
    raise InputError(f"expected a problem, such as planc.load returns, found {shown(problem)}")


def find_instance(name: str) -> tuple[Domain[Any], str, int] | None:
    """The domain, suite and number behind a name such as advising-2018/07 (or /7)."""
    if canonical_name(name) not in INSTANCES:
        return None
    suite, _, number = name.partition("/")
    return next(domain_named(key) for key, suites in DOMAINS.items() if suite in suites), suite, int(number)


def canonical_name(name: str) -> str:
    """advising-2018/7 is advising-2018/07. Any other name stays."""
    suite, _, number = name.partition("/")
    padded = f"{suite}/{number.zfill(2)}"
    return padded if padded in SUITES.get(suite, ()) else name


def expand_suites(inputs: Iterable[str]) -> list[str]:
    return [name for given in inputs for name in SUITES.get(given.rstrip("/"), [given])]
