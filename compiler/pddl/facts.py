"""A set of facts, with all that axioms derive from it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence

from .derivation import Stratum, needed_for, strata
from .formulas import (
    FALSE,
    Formula,
    Junction,
    Literal,
    Words,
    all_of,
    bind,
    join,
    literals,
    quantify,
)
from .queries import NEW, Queries
from .task import Axiom, Task

Rows = dict[Words, None]  # a set that keeps its order, so that answers repeat


class Facts(Queries):
    """A predicate is derived when it is first asked about, and again only if what it reads has changed."""

    def __init__(
        self, task: Task, facts: Iterable[Literal], axioms: Sequence[Axiom] = (), effort: float = math.inf
    ) -> None:
        super().__init__(task, effort)
        self._rows: dict[str, Rows] = defaultdict(dict)
        self._indexes: dict[str, dict[tuple[int, ...], dict[Words, list[Words]]]] = defaultdict(dict)
        for fact in facts:
            self._rows[fact.predicate][fact.arguments] = None
        self._strata = strata(axioms)
        self._stale = {axiom.head.predicate for axiom in axioms}
        self._given = {name: dict(self._rows[name]) for name in self._stale}
        self._later_bodies: dict[int, Formula] = {}

    def change(self, changes: Sequence[Literal]) -> None:
        """An add outlasts a delete."""
        for fact in sorted(changes, key=lambda fact: fact.positive):
            if fact.positive:
                self._rows[fact.predicate][fact.arguments] = None
            else:
                self._rows[fact.predicate].pop(fact.arguments, None)
        changed = {fact.predicate for fact in changes}
        for name in changed:
            self._indexes.pop(name, None)
        for stratum in self._strata:
            if not stratum.reads.isdisjoint(changed):
                changed |= stratum.predicates
                self._stale |= stratum.predicates

    def _contains(self, predicate: str, row: Words) -> bool:
        if predicate in self._stale:
            self._refresh(predicate)
        return row in self._rows[predicate]

    def _matching(self, predicate: str, positions: tuple[int, ...], key: Words) -> Sequence[Words]:
        if predicate in self._stale:
            self._refresh(predicate)
        indexes = self._indexes[predicate]
        if positions not in indexes:
            indexes[positions] = {}
            _extend(indexes[positions], positions, self._rows[predicate])
        return indexes[positions].get(key, ())

    def _refresh(self, predicate: str) -> None:
        for stratum in needed_for({predicate}, self._strata):
            if not stratum.predicates.isdisjoint(self._stale):
                self._derive(stratum)

    def _derive(self, stratum: Stratum) -> None:
        """The least fixed point. After the first round, only what uses a new fact is tried."""
        self._stale -= stratum.predicates
        for name in stratum.predicates:
            self._replace(name, dict(self._given[name]))
        bodies = [axiom.body for axiom in stratum.axioms]
        while True:
            news: dict[str, Rows] = {name: {} for name in stratum.predicates}
            for (head, parameters, *_), body in zip(stratum.axioms, bodies, strict=True):
                for binding in self.solutions(parameters, body):
                    if (row := bind(head.arguments, binding)) not in self._rows[head.predicate]:
                        news[head.predicate][row] = None
            for name, rows in news.items():
                self._rows[name].update(rows)
                for positions, index in self._indexes[name].items():
                    _extend(index, positions, rows)
                self._replace(NEW + name, rows)
            if not stratum.is_recursive or not any(news.values()):
                return
            bodies = [self._later_body(axiom, stratum) for axiom in stratum.axioms]

    def _later_body(self, axiom: Axiom, stratum: Stratum) -> Formula:
        if id(axiom) not in self._later_bodies:
            self._later_bodies[id(axiom)] = _through_a_new_fact(axiom.body, stratum.predicates)
        return self._later_bodies[id(axiom)]

    def _replace(self, predicate: str, rows: Rows) -> None:
        self._rows[predicate] = rows
        self._indexes.pop(predicate, None)


def _extend(index: dict[Words, list[Words]], positions: tuple[int, ...], rows: Rows) -> None:
    for row in rows:
        index.setdefault(tuple([row[position] for position in positions]), []).append(row)


def _through_a_new_fact(formula: Formula, growing: frozenset[str]) -> Formula:
    """Implies the formula, and holds wherever the last round has made the formula true."""
    if all(literal.predicate not in growing for literal in literals(formula)):
        return FALSE
    if isinstance(formula, Literal):
        return Literal(NEW + formula.predicate, formula.arguments)
    if isinstance(formula, Junction):
        parts = formula.parts
        news = [_through_a_new_fact(part, growing) for part in parts]
        if formula.conjunctive:
            news = [all_of(new, *parts[:place], *parts[place + 1 :]) for place, new in enumerate(news)]
        return join(False, news)
    if formula.universal:
        return formula
    return quantify(False, formula.variables, _through_a_new_fact(formula.body, growing))
