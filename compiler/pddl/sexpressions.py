"""PDDL's brackets: a file as nested lists of lower-cased words, each of which knows its line."""

import re
from collections.abc import Iterator

from ..errors import shown
from ..files.source import Source

MAX_NESTING = 100
MAX_TOKENS = 2_000_000  # each takes some 250 bytes

# A question mark always starts a word, since planners read (at?x) as (at ?x). So does the
# second colon in :requirements:strips.
_TOKEN = re.compile(r"[()]|:[^\s()?:]*|[^\s()][^\s()?]*")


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
    open_groups = [_group(1)]
    for count, (token, line) in enumerate(_tokens(source.text)):
        if count == MAX_TOKENS:
            raise source.error(f"expected at most {MAX_TOKENS:,} words and brackets, found more")
        if token not in "()":
            word = Word(token)
            word.line = line
            open_groups[-1].append(word)
        elif token == "(":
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


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    for number, line in enumerate(text.lower().split("\n"), 1):
        for token in _TOKEN.finditer(line.partition(";")[0]):
            yield token[0], number
