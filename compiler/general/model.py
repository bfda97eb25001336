"""An RDDL instance with its domain."""

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from ..core.suites import suite_and_number
from ..errors import InputError, expected_one_of
from ..files.source import Source
from ..planners.numbers import whole_number
from ..planners.runtime.budget import Budget
from ..rddl.domain_files import (
    competition_domain,
    domain_beside,
    domains_beside,
    given_domain,
    say_the_same,
    wanted_name,
)
from ..rddl.domain_reader import read_domain
from ..rddl.instance import MAX_HORIZON, Instance, read_any_instance, with_one_instance
from ..rddl.syntax import INVARIANTS, DomainFile
from ..rddl.vocabulary import Vocabulary

if TYPE_CHECKING:
    from ..rddl.grounding import Grounded

_MOST_NAMED = 5


@dataclass(frozen=True)
class RddlProblem:
    name: str
    domain: DomainFile = field(repr=False)
    instance: Instance = field(repr=False)
    invariants: str = INVARIANTS[0]

    def __post_init__(self) -> None:
        if self.invariants not in INVARIANTS:
            raise InputError(expected_one_of("a value of --invariants", self.invariants, INVARIANTS))
        if self.instance.horizon > MAX_HORIZON:
            source = self.instance.source
            line = source.line_of(r"^[^/\n]*\bhorizon\b")
            raise source.error(f"expected a horizon of at most {MAX_HORIZON:,}, found more", line)
        Vocabulary(self.domain, self.instance)  # checks each against the other

    @property
    def horizon(self) -> int:
        return self.instance.horizon

    @property
    def essence(self) -> tuple[object, ...]:
        """For the fingerprint. The order of declarations counts, since a policy numbers fluents by it."""
        orders = map(tuple, (self.domain.fluents, self.domain.types, self.instance.objects))
        return *orders, self.domain, self.instance, self.invariants

    def grounded(self, budget: Budget | None = None) -> "Grounded":
        from ..rddl.grounding import ground  # loads numpy

        return ground(self.domain, self.instance, budget, self.invariants)


def read_problem(
    source: Source, horizon: int | None = None, instance: str | None = None, invariants: str = INVARIANTS[0]
) -> RddlProblem:
    read = read_any_instance(with_one_instance(source, instance))
    if horizon is not None:
        read = replace(read, horizon=whole_number(horizon, "a horizon", 0, MAX_HORIZON))
    domain = read_domain(_domain_of(read.source))
    if domain.name != read.domain:
        source.warn(f"it names the domain {read.domain}, and {domain.source.name} holds {domain.name}")
    return RddlProblem(source.name, domain, read, invariants)


def _differ(first: Source, second: Source) -> bool:
    try:
        return not say_the_same(first, second)
    except InputError:
        return True


def _domain_of(source: Source) -> Source:
    if found := given_domain(source):
        return found
    if found := domain_beside(source):
        if others := [other.name for other in domains_beside(source) if _differ(other, found)]:
            fit = ", ".join(others[:_MOST_NAMED]) + ", ..." * (len(others) > _MOST_NAMED)
            source.warn(f"the domain in {found.name} is used, though {fit} would fit too: see --domain")
        return found
    name, line = wanted_name(source), source.line_of(r"^[^/\n]*\bdomain\s*=")
    if not (found := competition_domain(name)):
        message = f"expected the domain {name} in this file or beside it, found none: use --domain FILE"
        raise source.error(message, line)
    if not suite_and_number(source.name):
        source.warn(f"no domain file lies beside it, so the competition's {name} is used")
    return found
