"""Which file holds the domain of a PDDL problem."""

import re
from pathlib import Path

from ..files.source import Source

_DOMAIN = re.compile(r"\(\s*define\s*\(\s*domain\b")
_PROBLEM = re.compile(r"\(\s*define\s*\(\s*problem\b")


def is_pddl(source: Source) -> bool:
    opening = re.match(r"(?:\s|;.*+)*+\(\s*define\b", source.text, re.IGNORECASE)
    return source.suffix in (".pddl", ".ppddl") or bool(opening)


def code_of(source: Source) -> str:
    """In lower case, and without comments."""
    return re.sub(";.*", "", source.text).lower()


def domain_of(source: Source) -> Source:
    """The file that was given, or else the problem's own if it holds a domain, or else the one beside it."""
    if source.companion:
        return source.companion
    if _DOMAIN.search(code := code_of(source)) and _PROBLEM.search(code):
        return source
    path = Path(source.name)
    stems = (f"{path.stem}-domain", f"domain-{path.stem}", f"domain_{path.stem}", "domain")
    for name in (stem + suffix for suffix in (path.suffix, ".pddl") for stem in stems):
        if path.with_name(name).is_file():
            return Source.read(path.with_name(name))
    raise source.error(
        "expected a PDDL problem with domain.pddl beside it, found none: use planc plan DOMAIN PROBLEM"
    )


def domain_to_send(source: Source) -> Source | None:
    return None if (domain := domain_of(source)) is source else domain
