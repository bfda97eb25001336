"""The grammar of RDDL, in the dialects of the 2011, 2014 and 2018 competitions and of pyRDDLGym.

Operators bind as in pyRDDLGym: `~` and `-` most tightly, and the body of `if` or of an aggregation runs as
far to the right as it can.
"""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any

from ..errors import shown
from ..files.source import Source

if TYPE_CHECKING:
    import lark

MAX_ITEMS = 500_000
MAX_DOMAIN_CHARACTERS = 2_000_000

_INSTANCES = r"""
start: block*
block: (INSTANCE | NON_FLUENTS) NAME "{" _entry* "}" ";"?
_entry: setting | objects | facts
setting: (NAME | NON_FLUENTS) "=" (NAME | NUMBER) ";"
objects: "objects" "{" members* "}" ";"?
members: NAME ":" "{" _names? "}" ";"
facts: (NON_FLUENTS | INIT_STATE) "{" fact* "}" ";"?
fact: [NOT] NAME arguments ["=" (NAME | NUMBER)] ";"
arguments: ("(" _names? ")")?
_names: (NAME | NUMBER) ("," (NAME | NUMBER))*
INSTANCE: "instance"
NON_FLUENTS: "non-fluents"
INIT_STATE: "init-state"
NOT: "~"
NAME: /(@|\$?[^\W\d])[\w-]*/
NUMBER: /[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/
"""

_DOMAIN = r"""
start: "domain" NAME "{" (_section ";"?)* "}" ";"?
_section: requirements | types | fluents | definitions | reward | conditions
_list{item}: item ("," item)*
requirements: "requirements" "="? "{" _list{NAME}? "}"
types: "types" "{" type* "}"
type: NAME ":" (NAME | values) ";"
values: "{" _list{LITERAL}? "}"
fluents: "pvariables" "{" fluent* "}"
fluent: NAME names ":" "{" NAME "," NAME ("," property)* "}" ";"
names: ("(" _list{NAME}? ")")?
property: NAME "=" [MINUS] (NAME | LITERAL | NUMBER)
definitions: ("cpfs" | "cdfs") "{" definition* "}"
definition: NAME variables "=" expression ";"
variables: ("(" _list{VARIABLE}? ")")?
reward: "reward" "=" expression ";"
!conditions: ("action-preconditions" | "state-action-constraints" | "state-invariants" | "termination") _body
_body: "{" (expression ";")* "}"

?expression: implication (EQUIVALENT implication)*
?implication: disjunction (IMPLIES disjunction)*
?disjunction: conjunction (OR conjunction)*
?conjunction: comparison ((AND | AMPERSAND) comparison)*
?comparison: sum (COMPARES sum)*
?sum: product ((PLUS | MINUS) product)*
?product: unary ((TIMES | DIVIDED) unary)*
?unary: atom | (NOT | MINUS | PLUS) unary -> prefix
?atom: NUMBER -> number
    | VARIABLE -> variable
    | LITERAL -> name
    | NAME ("(" _list{expression}? ")")? -> name
    | NAME "[" _list{expression} "]" -> function
    | "(" expression ")"
    | "[" expression "]"
    | IF expression "then" expression "else" expression -> condition
    | AGGREGATE "{" _list{typed} "}" expression -> aggregate
    | SWITCH "(" expression ")" "{" _list{case} ","? "}" -> switch
    | (DISCRETE | UNNORMALISED) "(" NAME "," _list{outcome} ")" -> discrete
typed: VARIABLE ":" NAME
case: "case" expression ":" expression | (DEFAULT | OTHERWISE) ":" expression
outcome: (LITERAL | NAME) ":" expression

IF: "if"
SWITCH: "switch"
DEFAULT: "default"
OTHERWISE: "otherwise"
DISCRETE: "Discrete"
UNNORMALISED: "UnnormDiscrete"
EQUIVALENT.2: "<=>"
IMPLIES: "=>"
OR: "|"
AND: "^"
AMPERSAND: "&"
COMPARES: /==|~=|<=|>=|<|>/
PLUS: "+"
MINUS: "-"
TIMES: "*"
DIVIDED: "/"
NOT: /~(?!=)/
AGGREGATE.2: /[A-Za-z]+\s*_(?=\s*\{)/
NAME: /[^\W\d]([\w-]*\w)?'?/
LITERAL: /[@$][\w-]*\w/
VARIABLE: /\?[\w-]*\w/
NUMBER: /(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?/
"""
_WORDS = {"NAME": "a name", "NUMBER": "a number", "VARIABLE": "a ?variable", "LITERAL": "an @value"}
_OVER_VECTORS = re.compile(r"\b(cholesky|p?inverse|Dirichlet|Multinomial|Multivariate\w+)\s*\[")
_COMMENT = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_SEMICOLON = re.compile(r"\s*;")
_BLOCK = re.compile(r"\b(domain|instance|non-fluents|policy)\s+([\w-]+)\s*\{|[{}]")


@lru_cache(maxsize=4)
def without_comments(text: str) -> str:
    """Lines keep their numbers."""
    return _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text)


@lru_cache(maxsize=4)
def split_domain(text: str) -> tuple[str | None, str]:
    """The first domain block if there is one, and the rest. Both keep their line numbers."""
    text = without_comments(text)
    start, depth, end = None, 0, len(text)
    for mark in _BLOCK.finditer(text):
        if start is None and mark[1] == "domain":
            start, depth = mark.start(), 0
        depth += -1 if mark[0] == "}" else 1
        if start is not None and mark.start() > start and (mark[1] or depth == 0):
            end = mark.start() if mark[1] else mark.end()
            break
    if start is None:
        return None, text
    before, block, after = text[:start], text[start:end], re.sub(r"\A(\s*);", r"\1", text[end:])
    return "\n" * before.count("\n") + block, before + "\n" * block.count("\n") + after


def blocks_of(text: str) -> Iterator[tuple[str, str, slice]]:
    """The kind, name and place of each outermost block, in a text without comments."""
    opening, depth = None, 0
    for mark in _BLOCK.finditer(text):
        opening = opening if depth else mark
        depth += -1 if mark[0] == "}" else 1
        if not depth and opening and opening[1]:
            closing = _SEMICOLON.match(text, mark.end()) or mark
            yield opening[1], opening[2], slice(opening.start(), closing.end())


def parse_instances(source: Source) -> Any:
    """The tree of the instance and non-fluents blocks."""
    text = split_domain(source.text)[1]
    if text.count(";") + text.count(",") > MAX_ITEMS:
        raise source.error(f"expected at most {MAX_ITEMS:,} statements and list items, found more")
    return _parse(source, text, _parser(_INSTANCES))


def parse_domain(source: Source) -> Any:
    """The tree of the domain block."""
    text = split_domain(source.text)[0]
    if text is None:
        raise source.error("expected an RDDL domain, 'domain NAME { ... }', found none")
    if len(text) - text.count(" ") > MAX_DOMAIN_CHARACTERS:
        raise source.error(f"expected a domain of at most {MAX_DOMAIN_CHARACTERS:,} characters, found more")
    return _parse(source, text, _parser(_DOMAIN))


def _parse(source: Source, text: str, parser: "lark.Lark") -> Any:
    import lark

    try:
        return parser.parse(text)
    except lark.UnexpectedToken as error:
        found = "the end of the file" if error.token.type == "$END" else shown(str(error.token))
        expected, line = error.accepts or error.expected, error.line
    except lark.UnexpectedCharacters as error:
        found, expected, line = repr(error.char), error.allowed, error.line
    if over_vectors := _OVER_VECTORS.search(text.split("\n")[line - 1]):
        message = (
            f"expected functions of single values, found {over_vectors[1]}, which takes a vector or matrix"
        )
        raise source.error(message, line)
    raise source.error(f"expected {_terminals(parser, expected)}, found {found}", line)


def _terminals(parser: "lark.Lark", names: set[str]) -> str:
    words = {t.name: f"'{t.pattern.value}'" for t in parser.terminals if t.pattern.type == "str"} | _WORDS
    if "AGGREGATE" in names:
        return "an expression"
    if "TIMES" in names:
        closers = ("COLON", "COMMA", "RPAR", "RSQB", "RBRACE", "SEMICOLON", "THEN", "ELSE")
        return " or ".join(["an operator", *(words[name] for name in closers if name in names)])
    return " or ".join(sorted(words[name] for name in names if name in words)) or "the end of the file"


@cache
def _parser(grammar: str) -> "lark.Lark":
    import lark

    return lark.Lark(grammar + r"%ignore /\s+/", parser="lalr")
