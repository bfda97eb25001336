"""The domains, and how to find the one behind a problem or a name."""

from collections.abc import Iterator
from importlib import import_module
from typing import Any

from .core.domain import Domain
from .core.suites import SUITE_SIZES, suite_and_number
from .errors import InputError, shown

# Their folders, in the order in which they are asked whether a file is theirs.
DOMAINS = (
    "advising",
    "degree",
    "dice",
    "tiles",
    "snakes",
    "blackjack",
    "games",
    "strips",
    "general",
)
# A language's own model is a problem of the domain that solves any file in it.
_DOMAIN_OF_LANGUAGE = {"pddl": "strips"}


def domain_named(name: str) -> Domain[Any]:
    domain: Domain[Any] = import_module(f".{name}.domain", __package__).DOMAIN
    return domain


def all_domains() -> Iterator[Domain[Any]]:
    return map(domain_named, DOMAINS)


def domain_of(problem: object) -> Domain[Any]:
    """The domain in whose folder the problem's class is defined."""
    for cls in type(problem).__mro__:
        package, folder, *_ = f"{cls.__module__}.".split(".")
        folder = _DOMAIN_OF_LANGUAGE.get(folder, folder)
        if package == __package__ and folder in DOMAINS:
            return domain_named(folder)
    raise InputError(f"expected a problem, such as planc.load returns, found {shown(problem)}")


def find_instance(name: str) -> tuple[Domain[Any], str, int] | None:
    """The domain, suite and number behind a name such as advising-2018/07 (or /7)."""
    if not (found := suite_and_number(name)):
        return None
    suite, number = found
    return next(domain_named(key) for key, suites in SUITE_SIZES.items() if suite in suites), suite, number
