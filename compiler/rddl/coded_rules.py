"""Domains whose fast engines have a competition's rules in their code, and never read a domain file."""

from contextlib import suppress

from ..core.domain import Domain, P
from ..errors import InputError
from ..files.source import Source
from .domain_files import competition_domain, domain_beside, given_domain, say_the_same, wanted_name
from .instance import declared_domain


class CodedRules(Domain[P]):
    stand_in = "general"

    def takes_domain_file(self, source: Source) -> bool:
        return declared_domain(source) is not None

    def brings_other_rules(self, source: Source) -> bool:
        name, given = wanted_name(source), given_domain(source)
        if official := competition_domain(name):
            return given is not None and not say_the_same(given, official)
        return bool(given or domain_beside(source))

    def brings_these_rules(self, source: Source) -> bool:
        """Names a domain file beside the instance that differs."""
        if given_domain(source):
            return True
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
