"""The domains, and how to find the one behind a problem or a name."""

from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from .core.declaration import Declaration
from .core.domain import Domain
from .core.suites import SUITE_SIZES, suite_and_number
from .errors import InputError, shown

# Their folders, in the order in which they are asked whether a file is theirs.
# Those that declare the file's ending are asked first.
DOMAINS = (
    "degree",
    "advising",
    "dice",
    "tiles",
    "snakes",
    "blackjack",
    "games",
    "ppddl",
    "strips",
    "general",
)


@cache
def declaration(folder: str) -> Declaration:
    return Declaration.read(Path(__file__).with_name(folder))


def declarations() -> list[Declaration]:
    return list(map(declaration, DOMAINS))


def declaration_of(domain: Domain[Any]) -> Declaration:
    return declaration(type(domain).__module__.split(".")[1])


def domain_named(name: str) -> Domain[Any]:
    domain: Domain[Any] = import_module(f".{name}.domain", __package__).DOMAIN
    return domain


def all_domains() -> Iterator[Domain[Any]]:
    return map(domain_named, DOMAINS)


def domain_of(problem: object) -> Domain[Any]:
    """The domain in whose folder the problem's class is defined."""
    for cls in type(problem).__mro__:
        package, folder, *_ = f"{cls.__module__}.".split(".")
        for declared in declarations() if package == __package__ else ():
            if folder in (declared.folder, declared.language):
                return domain_named(declared.folder)
    raise InputError(f"expected a problem, such as planc.load returns, found {shown(problem)}")


def find_instance(name: str) -> tuple[Domain[Any], str, int] | None:
    """The domain, suite and number behind a name such as advising-2018/07 (or /7)."""
    if not (found := suite_and_number(name)):
        return None
    suite, number = found
    return next(domain_named(key) for key, suites in SUITE_SIZES.items() if suite in suites), suite, number
