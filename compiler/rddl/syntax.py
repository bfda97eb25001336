"""An RDDL domain as it is written, before an instance gives it objects."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..files.source import Source

Value = bool | float | str
INVARIANTS = ("end", "enforce", "ignore")  # what a state invariant may do; the first is the default


@dataclass(frozen=True)
class Expression:
    """Brackets are gone, `&` is `^`, and the deltas are their argument. Equal expressions ignore lines.

    | kind | text | parts |
    | number, variable | the number or ?name | |
    | name | a fluent, an object or an @value | its arguments |
    | operator | such as +, ^, <=, if or "neg" | its operands |
    | function | such as min or Bernoulli | its arguments |
    | aggregate | such as sum or forall | its body; the variables are `bound` |
    | switch | | the subject, then a label and a result for each case; the default's label is "default" |
    | discrete | Discrete or UnnormDiscrete | a label and a chance for each value |
    """

    kind: str
    text: str
    parts: tuple["Expression", ...] = ()
    bound: tuple[tuple[str, str], ...] = ()  # variables and their types
    line: int = field(default=0, compare=False)
    depth: int = field(default=1, compare=False)


@dataclass(frozen=True)
class Fluent:
    name: str
    parameters: tuple[str, ...]
    kind: str  # such as state-fluent
    range: str
    default: Value | None
    line: int = field(compare=False)


@dataclass(frozen=True)
class Type:
    parent: str | None  # "object" or another type, and None for an enumeration
    values: tuple[str, ...]
    line: int = field(compare=False)


@dataclass(frozen=True)
class Definition:
    """A line of `cpfs`."""

    parameters: tuple[str, ...]
    body: Expression
    line: int = field(compare=False)


@dataclass(frozen=True)
class DomainFile:
    """Two are equal when they say the same in the same way, whatever their names, layout and comments."""

    source: Source = field(compare=False)
    name: str = field(compare=False)
    types: Mapping[str, Type]
    fluents: Mapping[str, Fluent]
    definitions: Mapping[str, Definition]  # a state fluent's is under its name with a prime
    reward: Expression
    rules: tuple[Expression, ...]  # action preconditions and state-action constraints
    invariants: tuple[Expression, ...]
    terminations: tuple[Expression, ...]
