"""Typing slips that PDDL reads as parts of names, so that they would show up only on some other line."""

from collections.abc import Collection, Iterable

from ..errors import InputError
from .sexpressions import Word
from .syntax import Syntax

COMMA = "names separated by spaces, without commas"
DASH = "a space on each side of the dash before a type"


def slip_behind(
    missing: Word, user: Syntax, declared: Iterable[tuple[Word, Syntax]], types: Collection[str]
) -> InputError | None:
    """The slip that explains why a name is unknown, where it is used or where it was to be declared."""
    if "," in missing:
        return user.expected(COMMA, missing)
    for word, syntax in declared:
        if missing in word.split(","):
            return syntax.expected(COMMA, word)
        if word.startswith(f"{missing}-") and word[len(missing) + 1 :] in ("", "object", *types):
            return syntax.expected(DASH, word)
    return None
