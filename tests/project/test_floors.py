"""Each floor imports only from those below it, and no import closes a cycle. Every import counts, also one
inside a function or for type checking."""

import ast
from importlib.util import resolve_name

import networkx as nx

from planc.catalogue import DOMAINS

from . import PACKAGE_OF, ROOT

FLOORS = [
    {"planners", "templates"},
    {"errors"},
    {"files"},
    {"core"},
    {"pddl", "rddl"},
    set(DOMAINS),
    {"api", "catalogue", "interpreting", "loading"},
    {"benchmarking", "scoring"},
    {"cli"},
    {"", "__main__"},
]
FRONT_DOOR = FLOORS[6]  # the one floor whose parts may import each other
FLOOR_OF = {part: number for number, parts in enumerate(FLOORS) for part in parts}
PATH_OF = {
    package if path.stem == "__init__" else f"{package}.{path.stem}": path
    for path, package in PACKAGE_OF.items()
}


def imported_by(text, package):
    names = set()
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            inner = [f"{module}.{alias.name}" for alias in node.names]
            names |= {name if name in PATH_OF else module for name in inner}
    return names & PATH_OF.keys()


IMPORTS = nx.DiGraph(
    {name: imported_by(path.read_text(), PACKAGE_OF[path]) for name, path in PATH_OF.items()}
)


def part_of(module):
    return f"{module}.".split(".")[1]


def may_import(importer, imported):
    above, below = part_of(importer), part_of(imported)
    return above == below or FLOOR_OF[above] > FLOOR_OF[below] or {above, below} <= FRONT_DOOR


def test_hidden_imports_are_seen():
    text = "def solve():\n    from .. import api\n    from ..dice.model import DiceGame"
    found = imported_by(text, "planc.snakes")
    assert found == {"planc.api", "planc.dice.model"}
    assert not any(may_import("planc.snakes.course", module) for module in found)


def test_each_floor_imports_only_from_below():
    assert [edge for edge in IMPORTS.edges if not may_import(*edge)] == []


def test_no_import_closes_a_cycle():
    assert [group for group in nx.strongly_connected_components(IMPORTS) if len(group) > 1] == []


def test_every_part_has_a_floor_and_few_modules_lie_loose():
    assert {part_of(module) for module in PATH_OF} == FLOOR_OF.keys()
    assert len(list((ROOT / "compiler").glob("*.py"))) <= 8
    assert len(list((ROOT / "planners").glob("*.py"))) <= 6
