"""Boards from problem files of the literal model: the authors' own, and those that planc writes."""

import re
from collections import Counter, defaultdict

from ..errors import expected_one_of
from ..files.source import Source
from ..pddl.sexpressions import Expression, Group, Word
from ..pddl.syntax import Syntax
from .board import BLOCKED, DEFAULT_DEBT, EMPTY, GOLD, MAX_CELLS, MAX_NUMBER, SILVER, START, Board
from .geometry import OPPOSITE, TILES, Cell, beside
from .literal import GRID_PREDICATES, OPEN_PREDICATES

_SECTIONS = (":domain", ":requirements", ":objects", ":init", ":goal", ":metric")
_TILE_TYPES = {f"tile_{tile.lower()}": tile for tile in TILES}
_COST_FUNCTIONS = {f"cost_{tile.lower()}": tile for tile in (*TILES, "debt")}
_PREDICATES: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(GRID_PREDICATES.values(), ("cell", "cell")),
    **dict.fromkeys((*OPEN_PREDICATES.values(), "has_tile", "has_silver"), ("cell",)),
    "has_debt": ("debt",),
    "used": ("tile",),
    "first_tile_positioned": (),
}


def is_pddl_board(source: Source) -> bool:
    is_problem = source.line_of(r"(?i)\(\s*problem\s")
    return bool(is_problem and source.line_of(r"(?i)\(\s*(is_above|is_right|has_tile)\s|tile-paths-literal"))


def read_pddl_board(source: Source) -> Board:
    return _Reader(source).board()


class _Reader:
    """Whatever a board cannot say, such as a wall between two cells, is refused."""

    def __init__(self, source: Source) -> None:
        self.source, self.syntax = source, Syntax(source)
        self.sections = self._sections()
        self.types = self._objects()
        self.facts: dict[str, dict[tuple[Word, ...], Group]] = defaultdict(dict)
        self.costs: dict[str, int] = {}
        for fact in self.sections[":init"][1:]:
            if isinstance(fact, Group) and fact.head == "=":
                self._read_cost(fact)
            else:
                fact, predicate, arguments = self._atom(fact)
                self.facts[predicate][arguments] = fact

    def board(self) -> Board:
        if self.sections[":metric"][1:] != ["minimize", ["total-cost"]]:
            raise self.syntax.expected("(:metric minimize (total-cost))", self.sections[":metric"])
        gold = self._goal_cells()
        symbols = {cell: self._symbol(name, name in gold) for name, cell in self._positions().items()}
        if START not in symbols.values():
            for fact in self.facts["first_tile_positioned"].values():
                raise self.syntax.expected("a starting tile to go with this fact", fact)
        stock = Counter(
            _TILE_TYPES[kind]
            for name, kind in self.types.items()
            if kind in _TILE_TYPES and not self._holds("used", name)
        )
        costs = {tile: cost for tile, cost in self.costs.items() if tile in TILES}
        debt = self.costs.get("debt", DEFAULT_DEBT)
        return Board(name=self.source.name, grid=self._grid(symbols), stock=stock, costs=costs, debt=debt)

    def _sections(self) -> dict[str, Group]:
        _, sections = self.syntax.definition("problem", _SECTIONS)
        for name in _SECTIONS[2:]:
            if not sections[name]:
                line = self.source.line_of(r"(?i)^[^;\n]*\(\s*define")
                raise self.source.error(f"expected a section ({name} ...), found none", line)
        return {name: found[0] for name, found in sections.items() if found}

    def _objects(self) -> dict[Word, str]:
        types: dict[Word, str] = {}
        for word, kind in self.syntax.typed_list(self.sections[":objects"][1:]):
            if not isinstance(word, Word) or word in types:
                raise self.syntax.expected("the name of a new object", word)
            if kind is None:
                raise self.syntax.expected("a type for each object", word)
            if not isinstance(kind, Word) or kind not in ("cell", "debt", *_TILE_TYPES):
                raise self.syntax.expected("cell, debt, or a tile type such as tile_3", kind)
            types[word] = kind
        return types

    def _atom(self, fact: Expression) -> tuple[Group, str, tuple[Word, ...]]:
        if not isinstance(fact, Group):
            raise self.syntax.expected("a fact in brackets", fact)
        if fact.head not in _PREDICATES:
            raise self.source.error(expected_one_of("a predicate", str(fact.head), _PREDICATES), fact.line)
        wanted = _PREDICATES[fact.head]
        arguments = tuple(word for word in fact[1:] if isinstance(word, Word))
        kinds = tuple(self.types.get(word, "").partition("_")[0] for word in arguments)
        if kinds != wanted or len(fact) != len(wanted) + 1:
            raise self.syntax.expected(f"({' '.join((fact.head, *wanted))}) with declared objects", fact)
        return fact, fact.head, arguments

    def _read_cost(self, fact: Group) -> None:
        match fact[1:]:
            case [["total-cost"], "0"]:
                return
            case [[Word() as function], Word() as number] if function in _COST_FUNCTIONS:
                if not re.fullmatch("[0-9]{1,9}", number) or int(number) > MAX_NUMBER:
                    raise self.syntax.expected(
                        f"a whole number from 0 to {MAX_NUMBER:,} as {function}", number
                    )
                if self.costs.setdefault(_COST_FUNCTIONS[function], int(number)) != int(number):
                    raise self.syntax.expected(f"one value of {function}", number)
            case _:
                raise self.syntax.expected("(= (total-cost) 0), or a cost such as (= (cost_3) 6)", fact)

    def _goal_cells(self) -> set[Word]:
        section = self.sections[":goal"]
        if len(section) != 2 or not isinstance(goal := section[1], Group):
            raise self.syntax.expected("one goal", section)
        cells, cleared = set[Word](), set[tuple[Word, ...]]()
        for part in goal[1:] if goal.head == "and" else [goal]:
            match part:
                case ["has_tile", _]:
                    cells.update(self._atom(part)[2])
                case ["not", Group(head="has_debt") as debt]:
                    cleared.add(self._atom(debt)[2])
                case ["not", ["started_paying"]] if not self.facts["has_debt"]:
                    pass
                case _:
                    raise self.syntax.expected("(has_tile cell) or (not (has_debt debt)) in the goal", part)
        debts, silver = self.facts["has_debt"], self.facts["has_silver"]
        for arguments, fact in debts.items():
            if arguments not in cleared:
                raise self.syntax.expected("the goal to clear every debt", fact)
        if len(debts) != len(silver):
            message = f"expected one debt for each of the {len(silver)} silver cells, found {len(debts)}"
            raise self.source.error(message, self.sections[":init"].line)
        return cells

    def _symbol(self, name: Word, is_gold: bool) -> str:
        has_tile, is_silver = self._holds("has_tile", name), self._holds("has_silver", name)
        open_sides = sum(self._holds(predicate, name) for predicate in OPEN_PREDICATES.values())
        if open_sides and not (has_tile and open_sides == 4):
            raise self.syntax.expected("open sides only on a starting tile F, which has all four", name)
        if is_silver and (is_gold or has_tile):
            raise self.syntax.expected("silver only on a cell with no gold and no tile", name)
        if has_tile:
            return START if open_sides else BLOCKED
        return GOLD if is_gold else SILVER if is_silver else EMPTY

    def _positions(self) -> dict[Word, Cell]:
        """Walks is_above and is_right from the first cell."""
        names = [name for name, kind in self.types.items() if kind == "cell"]
        if not names:
            raise self.syntax.expected("objects of type cell", self.sections[":objects"])
        links: dict[Word, list[tuple[int, Word, Group]]] = defaultdict(list)
        for side, predicate in GRID_PREDICATES.items():
            for (first, second), fact in self.facts[predicate].items():
                links[second].append((side, first, fact))
                links[first].append((OPPOSITE[side], second, fact))
        positions, occupants, queue = {names[0]: (0, 0)}, {(0, 0): names[0]}, names[:1]
        for name in queue:
            for side, other, fact in links[name]:
                cell = beside(positions[name], side)
                if other not in positions:
                    queue.append(other)
                if positions.setdefault(other, cell) != cell or occupants.setdefault(cell, other) != other:
                    raise self.syntax.expected("facts that fit one grid", fact)
        for name in names:
            if name not in positions:
                raise self.syntax.expected(
                    f"every cell to be joined to {names[0]} by is_above or is_right", name
                )
        for name in names:
            for side, predicate in GRID_PREDICATES.items():
                neighbour = occupants.get(beside(positions[name], side))
                if neighbour and not self._holds(predicate, neighbour, name):
                    message = f"expected ({predicate} {neighbour} {name}) for these neighbours, found none"
                    raise self.source.error(message, self.sections[":init"].line)
        return {name: positions[name] for name in names}  # these words carry the line that declares them

    def _grid(self, symbols: dict[Cell, str]) -> list[str]:
        """Holes in the grid are blocked."""
        rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*symbols, strict=True))
        if len(rows) * len(columns) > MAX_CELLS:
            raise self.source.error(
                f"expected at most {MAX_CELLS:,} cells, found {len(rows) * len(columns):,}"
            )
        return ["".join(symbols.get((row, column), BLOCKED) for column in columns) for row in rows]

    def _holds(self, predicate: str, *arguments: Word) -> bool:
        return arguments in self.facts[predicate]
