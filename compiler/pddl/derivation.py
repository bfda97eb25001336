"""How derived predicates depend on each other."""

from collections.abc import Sequence
from dataclasses import dataclass

from .formulas import literals
from .task import Axiom


@dataclass(frozen=True)
class Stratum:
    """Predicates that are defined through each other, and so are derived together."""

    predicates: frozenset[str]
    axioms: tuple[Axiom, ...]
    reads: frozenset[str]  # the predicates in the axioms' bodies

    @property
    def is_recursive(self) -> bool:
        return not self.predicates.isdisjoint(self.reads)


def strata(axioms: Sequence[Axiom]) -> list[Stratum]:
    """Each comes after all that it reads."""
    if not axioms:
        return []
    import networkx as nx

    graph = nx.DiGraph()
    graph.add_nodes_from(axiom.head.predicate for axiom in axioms)
    for axiom in axioms:
        read = (literal.predicate for literal in literals(axiom.body))
        graph.add_edges_from((name, axiom.head.predicate) for name in read if name in graph)
    groups = nx.condensation(graph)
    members: dict[int, list[Axiom]] = {group: [] for group in nx.topological_sort(groups)}
    for axiom in axioms:
        members[groups.graph["mapping"][axiom.head.predicate]].append(axiom)
    return [
        Stratum(
            frozenset(axiom.head.predicate for axiom in group),
            tuple(group),
            frozenset(literal.predicate for axiom in group for literal in literals(axiom.body)),
        )
        for group in members.values()
    ]


def needed_for(predicates: set[str], ordered: Sequence[Stratum]) -> list[Stratum]:
    """The strata that these predicates rest on, in order."""
    wanted, needed = set(predicates), []
    for stratum in reversed(ordered):
        if not stratum.predicates.isdisjoint(wanted):
            wanted |= stratum.reads
            needed.append(stratum)
    return needed[::-1]
