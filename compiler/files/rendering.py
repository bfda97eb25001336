"""Templates, and users' names as safe identifiers in them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import templates

if TYPE_CHECKING:
    import jinja2

# fmt: off
_PDDL_WORDS = frozenset({
    "always", "and", "assign", "at", "decrease", "define", "domain", "either", "exists", "forall", "imply",
    "increase", "maximize", "minimize", "not", "number", "object", "or", "over", "preference", "problem",
    "sometime", "total-cost", "total-time", "undefined", "when",
})
# fmt: on


def render(template: str, /, **context: Any) -> str:
    """Renders templates/<template>. Names ending in .html.j2 are escaped."""
    return _environment().get_template(template).render(context)


def identifiers(names: Iterable[str], reserved: Iterable[str] = ()) -> dict[str, str]:
    """A distinct lower-case ASCII identifier for each name, clear of PDDL's words and of `reserved`."""
    used = {*_PDDL_WORDS, *reserved}
    last_number: dict[str, int] = {}
    result = {}
    for name in names:
        unique = stem = identifier(name)
        while unique in used:
            last_number[stem] = last_number.get(stem, 1) + 1
            unique = f"{stem}-{last_number[stem]}"
        used.add(unique)
        result[name] = unique
    return result


def identifier(name: str) -> str:
    stem = re.sub(r"[^a-z0-9_]+", "-", _ascii(name).lower()).strip("-_")[:60].rstrip("-_")
    return stem if stem[:1].isalpha() else f"x{stem}"


def _ascii(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


def _comment(text: object) -> str:
    """One line of printable ASCII: some planners refuse anything else, even in a comment."""
    return " ".join(re.sub(r"[^ -~]", " ", _ascii(str(text))).split())


@cache
def _environment() -> "jinja2.Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(templates.__file__).parent),
        autoescape=jinja2.select_autoescape(["html.j2"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(comment=_comment, identifier=identifier)
    return environment
