"""PDDL's brackets: a file as nested lists of lower-cased words, each of which knows its line."""

import re
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING

from ..errors import shown
from ..files.source import Source

if TYPE_CHECKING:
    import lark

MAX_NESTING = 100
MAX_TOKENS = 2_000_000  # each takes some 250 bytes

# A question mark always starts a word, since planners read (at?x) as (at ?x).
_TOKENS = r"""
start: (OPEN | CLOSE | WORD)*
OPEN: "("
CLOSE: ")"
WORD: /[^\s();][^\s();?]*/
%ignore /(\s+|;[^\n]*)+/
"""


class Word(str):
    line: int


class Group(list["Expression"]):
    """What stands between two brackets. `line` is that of the opening one."""

    line: int

    @property
    def head(self) -> str:
        """The first word, or "" if there is none."""
        return self[0] if self and isinstance(self[0], Word) else ""


Expression = Word | Group


def read_expressions(source: Source) -> Group:
    """The file's top-level expressions. Comments run from a semicolon to the end of the line."""
    if next(islice(re.finditer(r"[()]|[^\s()][^\s()?]*", source.text), MAX_TOKENS, None), None):
        raise source.error(f"expected at most {MAX_TOKENS:,} words and brackets, found more")
    open_groups = [_group(1)]
    for token in _lexer().lex(source.text):
        line = token.line or 1
        if token.type == "WORD":
            word = Word(token.lower())
            word.line = line
            open_groups[-1].append(word)
        elif token.type == "OPEN":
            if len(open_groups) > MAX_NESTING:
                raise source.error(f"expected brackets nested at most {MAX_NESTING} deep, found more", line)
            open_groups[-1].append(group := _group(line))
            open_groups.append(group)
        elif len(open_groups) > 1:
            open_groups.pop()
        else:
            raise source.error("expected '(' or the end of the file, found a ')' that closes nothing", line)
    if len(open_groups) > 1:
        unclosed = open_groups[-1]
        raise source.error(
            f"expected a ')' to close {quoted(unclosed)}, found the end of the file", unclosed.line
        )
    return open_groups[0]


def quoted(expression: Expression) -> str:
    """An expression, short enough for a one-line message."""
    if isinstance(expression, Word):
        return shown(str(expression))
    words = [item if isinstance(item, Word) else "(...)" for item in expression[:30]]
    return shown(f"({' '.join(words)})")


def _group(line: int) -> Group:
    group = Group()
    group.line = line
    return group


@cache
def _lexer() -> "lark.Lark":
    import lark

    return lark.Lark(_TOKENS, parser=None, lexer="basic")
