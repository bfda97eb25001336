"""From the text of an RDDL domain to its syntax."""

from functools import lru_cache
from typing import Any

from ..errors import expected_one_of, shown
from ..files.source import Source
from .grammar import parse_domain
from .syntax import Definition, DomainFile, Expression, Fluent, Type, Value

MAX_DEPTH = 150
KINDS = ("non-fluent", "state-fluent", "action-fluent", "interm-fluent", "derived-fluent", "observ-fluent")
_CHAINS = ("expression", "implication", "disjunction", "conjunction", "comparison", "sum", "product")
_NAMED_VALUES: dict[str, Value] = {"true": True, "false": False, "pos-inf": 1e999, "neg-inf": -1e999}


@lru_cache(maxsize=4)
def read_domain(source: Source) -> DomainFile:
    name, *sections = parse_domain(source).children
    entries: dict[str, list[Any]] = {}
    for section in sections:
        key, children = section.data, section.children
        if key == "conditions":
            key, *children = children
        entries.setdefault(str(key), []).extend(children)

    def expressions(*keys: str) -> tuple[Expression, ...]:
        return tuple(_expression(source, tree) for key in keys for tree in entries.get(key, ()))

    def by_name(key: str) -> dict[str, list[Any]]:
        found: dict[str, list[Any]] = {}
        for token, *rest in (entry.children for entry in entries.get(key, ())):
            if token in found:
                message = f"expected {token} once, found it on line {found[token][0].line} too"
                raise source.error(message, token.line)
            found[str(token)] = [token, *rest]
        return found

    rewards = expressions("reward")
    if len(rewards) != 1:
        line = rewards[1].line if rewards else name.line
        raise source.error(f"expected one 'reward = ...;' in the domain, found {len(rewards)}", line)
    return DomainFile(
        source,
        str(name),
        {key: _type(*entry) for key, entry in by_name("types").items()},
        {key: _fluent(source, *entry) for key, entry in by_name("fluents").items()},
        {
            key: Definition(tuple(map(str, variables.children)), _expression(source, body), token.line)
            for key, (token, variables, body) in by_name("definitions").items()
        },
        rewards[0],
        expressions("action-preconditions", "state-action-constraints"),
        expressions("state-invariants"),
        expressions("termination"),
    )


def _type(name: Any, content: Any) -> Type:
    if isinstance(content, str):
        return Type(str(content), (), name.line)
    return Type(None, tuple(dict.fromkeys(map(str, content.children))), name.line)


def _fluent(source: Source, name: Any, parameters: Any, kind: Any, range_: Any, *properties: Any) -> Fluent:
    if kind not in KINDS:
        raise source.error(expected_one_of("a kind of fluent", str(kind), KINDS), kind.line)
    default: Value | None = None
    for key, minus, token in (entry.children for entry in properties):
        if key not in ("default", "level"):
            raise source.error(f"expected default or level, found {shown(str(key))}", key.line)
        if minus and token.type != "NUMBER":
            raise source.error(f"expected a number after '-', found {shown(str(token))}", key.line)
        if key == "default" and token.type == "NUMBER":
            default = -float(token) if minus else float(token)
        elif key == "default":
            default = _NAMED_VALUES.get(token.lower(), token.lstrip("$"))
    return Fluent(str(name), tuple(map(str, parameters.children)), str(kind), str(range_), default, name.line)


def _expression(source: Source, tree: Any) -> Expression:
    built: dict[int, Any] = {}
    for part in tree.iter_subtrees():  # children first, and without recursion
        built[id(part)] = _built(str(part.data), [built.get(id(child), child) for child in part.children])
    expression: Expression = built[id(tree)]
    if expression.depth > MAX_DEPTH:
        message = f"expected an expression nested at most {MAX_DEPTH} deep, found {expression.depth}"
        raise source.error(message, expression.line)
    return expression


def _made(kind: str, text: str, token: Any, *parts: Expression, bound: Any = ()) -> Expression:
    return Expression(kind, text, parts, bound, token.line, 1 + max((p.depth for p in parts), default=0))


def _chain(first: Expression, *rest: Any) -> Expression:
    """A run of + and -, of *, of ^ or of | is one expression, so that a long one is not a deep one."""
    operands, current = [first], ""
    for token, operand in zip(rest[::2], rest[1::2], strict=True):
        text = {"&": "^", "-": "+"}.get(token, str(token))
        if current and (text != current or text not in "+*^|"):
            operands = [_made("operator", current, first, *operands)]
        operands.append(_made("operator", "neg", token, operand) if token == "-" else operand)
        current = text
    return _made("operator", current, first, *operands)


def _built(rule: str, children: list[Any]) -> Any:
    if rule in _CHAINS:
        return _chain(*children)
    token, *rest = children
    match rule:
        case "number":
            return _made("number", repr(float(token)), token)
        case "variable":
            return _made("variable", str(token), token)
        case "name" if token in ("KronDelta", "DiracDelta") and len(rest) == 1:
            return rest[0]
        case "name" | "function":
            return _made(rule, token.lstrip("$"), token, *rest)
        case "prefix":
            return (
                rest[0] if token == "+" else _made("operator", "~" if token == "~" else "neg", token, *rest)
            )
        case "condition":  # a run of `else if` is one expression too
            test, then, otherwise = rest
            tail = otherwise.parts if (otherwise.kind, otherwise.text) == ("operator", "if") else [otherwise]
            return _made("operator", "if", token, test, then, *tail)
        case "aggregate":
            return _made(rule, token.rstrip("_ \t\n"), token, rest[-1], bound=tuple(rest[:-1]))
        case "typed":
            return str(token), str(rest[0])
        case "case":
            return (token if isinstance(token, Expression) else _made("name", "default", token)), rest[0]
        case "outcome":
            return _made("name", token.lstrip("$"), token), rest[0]
        case "switch":
            return _made(rule, "", token, rest[0], *(part for case in rest[1:] for part in case))
        case _:
            parts = (part for outcome in rest[1:] for part in outcome)
            return _made(rule, str(token), token, *parts, bound=(("", str(rest[0])),))
