"""An RDDL instance with its domain."""

from dataclasses import dataclass, field, replace

from ..core.suites import suite_and_number
from ..files.source import Source
from ..planners.numbers import whole_number
from ..rddl.domain_files import competition_domain, domain_beside, given_domain, wanted_name
from ..rddl.domain_reader import read_domain
from ..rddl.instance import MAX_HORIZON, Instance, read_any_instance
from ..rddl.syntax import DomainFile
from ..rddl.vocabulary import Vocabulary


@dataclass(frozen=True)
class RddlProblem:
    name: str
    domain: DomainFile = field(repr=False)
    instance: Instance = field(repr=False)

    def __post_init__(self) -> None:
        if self.instance.horizon > MAX_HORIZON:
            source = self.instance.source
            line = source.line_of(r"^[^/\n]*\bhorizon\b")
            raise source.error(f"expected a horizon of at most {MAX_HORIZON:,}, found more", line)
        Vocabulary(self.domain, self.instance)  # checks each against the other

    @property
    def horizon(self) -> int:
        return self.instance.horizon


def read_problem(source: Source, horizon: int | None = None) -> RddlProblem:
    instance = read_any_instance(source)
    if horizon is not None:
        instance = replace(instance, horizon=whole_number(horizon, "a horizon", 0, MAX_HORIZON))
    domain = read_domain(_domain_of(source))
    if domain.name != instance.domain:
        source.warn(f"it names the domain {instance.domain}, and {domain.source.name} holds {domain.name}")
    return RddlProblem(source.name, domain, instance)


def _domain_of(source: Source) -> Source:
    if found := given_domain(source) or domain_beside(source):
        return found
    name, line = wanted_name(source), source.line_of(r"^[^/\n]*\bdomain\s*=")
    if not (found := competition_domain(name)):
        message = f"expected the domain {name} in this file or beside it, found none: use --domain FILE"
        raise source.error(message, line)
    if not suite_and_number(source.name):
        source.warn(f"no domain file lies beside it, so the competition's {name} is used")
    return found
