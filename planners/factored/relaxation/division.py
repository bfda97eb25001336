"""Divides a task into parts: each term of the reward goes to one, and each variable has one owner."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import networkx as nx
import numpy as np

from ...runtime.effort import Effort
from ..circuit import ZERO, Node
from ..layout import Floats
from ..task import Task
from .diagram import DiagramBuilder, Literal, OverflowingError, Part
from .market import Trader
from .residuals import Mask, Residuals
from .rewriting import limit_on_changes, reward_terms, with_guarded_actions, without_ending

_MOST_WORK_AN_EDGE = 300.0
_NO_HOME = -1
_SMALL_EDGES, _BYTES_A_UNIT = 1000, 40
_SECONDS_A_UNIT = 6e-7  # of the builder's work, on the machine of reference


class _Block(NamedTuple):
    """State variables that are tracked together or not at all."""

    mask: Mask
    states: int


class Division:
    def __init__(self, task: Task, poll: Callable[[], None]) -> None:
        """The task must be pruned. `poll` is called often, and may raise."""
        changes = limit_on_changes(task)
        task, rules = with_guarded_actions(task)
        if task.ends != ZERO:
            rules = []
        task = without_ending(task)
        terms = reward_terms(task.circuit, task.reward)
        self.residuals = residuals = Residuals(task.circuit, (*task.states, *task.actions), task.draws)
        self._horizon, self._effort, self._states = task.horizon, Effort(), len(task.states)
        self._state_mask = sum(residuals.fields[: self._states])
        self._action_mask = sum(residuals.fields[self._states : residuals.first_draw])
        self._rules = [rule for rule in (*task.rules, changes) if residuals.reads[rule] & self._action_mask]
        self._shared_rules = sorted(
            {rule for rule in (*rules, changes) if len(self._actions_of(rule)) > 1},
            key=lambda rule: (-len(self._actions_of(rule)), rule),
        )
        self.terms, self._patience, self._poll = terms, _MOST_WORK_AN_EDGE, poll
        self.left_out: list[Node] = []  # terms that no part can hold
        self.traders: list[Trader] = []
        self._blocks: dict[int, _Block] = {}  # of each state variable that has an owner
        self._failed: set[Mask] = set()  # what was too much to track

    def start(self, most_edges: float, effort: Effort) -> None:
        """The smallest parts. `most_edges` limits each."""
        for stage, share in ((self._track_blocks, 0.6), (self._add_rules, 0.4), (self._place_terms, 1.0)):
            self._effort = effort.share(share)
            stage(most_edges)
        self._give_owners()

    def _track_blocks(self, most_edges: float) -> None:
        residuals = self.residuals
        blocks = sorted(
            self._candidate_blocks(), key=lambda block: -block.bit_count()
        )  # the small ones first
        while blocks:
            block = blocks.pop()
            members = list(residuals.members(block))
            part = Part(tracked=block, owned=block)
            trader = self._trader(part, most_edges)
            if not trader and len(members) > 1:
                blocks += [residuals.fields[variable] for variable in members]
            elif trader := trader or self._without_draws(part, most_edges):
                self.traders.append(trader)
                self._blocks |= dict.fromkeys(members, _Block(block, trader.diagram.graph.states))

    def _add_rules(self, most_edges: float) -> None:
        residuals, owned = self.residuals, 0
        for rule in self._shared_rules:
            chosen = residuals.reads[rule] & self._action_mask
            if trader := self._trader(Part(chosen=chosen, owned=chosen & ~owned, rule=rule), most_edges):
                self.traders.append(trader)
                owned |= chosen

    def _candidate_blocks(self) -> Iterator[Mask]:
        """Variables of one fluent that all read each other often say one thing, such as where a robot is."""
        residuals, graph = self.residuals, nx.DiGraph()
        states = residuals.variables[: self._states]
        fluents: Counter[str] = Counter()
        for variable, mask in zip(states, residuals.fields, strict=False):
            fluents[variable.name.partition("(")[0]] += mask
        for place, variable in enumerate(states):
            kin = residuals.read_by(variable.expressions) & fluents[variable.name.partition("(")[0]]
            graph.add_node(place)
            graph.add_edges_from((place, parent) for parent in residuals.members(kin))
        for block in nx.strongly_connected_components(graph):
            yield sum(residuals.fields[variable] for variable in block)

    def _place_terms(self, most_edges: float) -> None:
        """A term goes to an owner of what it reads, of a state variable if it can; or else stands alone."""
        residuals = self.residuals
        owner = {v: n for n, trader in enumerate(self.traders) for v in residuals.members(trader.part.owned)}
        homes: dict[int, list[Node]] = {}
        for term in self.terms:
            reads = residuals.reads[term]
            owners = {owner[v] for v in residuals.members(reads & self._state_mask or reads) if v in owner}
            home = min(
                owners, key=lambda n: (len(homes.get(n, ())), self.traders[n].size, n), default=_NO_HOME
            )
            homes.setdefault(home, []).append(term)
        alone = homes.pop(_NO_HOME, [])
        for home, terms in homes.items():
            old = self.traders[home]
            if trader := self._trader(old.part._replace(terms=tuple(terms)), old.size + most_edges):
                self.traders[home] = trader
            else:
                alone += terms
        for term in alone:
            part = Part(terms=(term,))
            if trader := self._trader(part, most_edges) or self._without_draws(part, most_edges):
                self.traders.append(trader)
            else:
                self.left_out.append(term)

    def _give_owners(self) -> None:
        """The agent owns what no part does."""
        residuals, owned = self.residuals, sum(trader.part.owned for trader in self.traders)
        for variable in sorted({v for trader in self.traders for v, _ in trader.diagram.literals}):
            if not owned & (mask := residuals.fields[variable]):
                builder = DiagramBuilder(residuals, Part(chosen=mask, owned=mask), np.inf, lambda _: None)
                self.traders.append(Trader(Part(chosen=mask, owned=mask), builder.build(1)))

    def grow(self, room: float, effort: Effort) -> bool:
        """Lets parts track one more block each, the dearest first, while the edges have room to grow."""
        self._effort, self._patience, has_grown = effort, _MOST_WORK_AN_EDGE, False
        for _, trader, block in sorted(self._wishes(), key=lambda wish: -wish[0]):
            if effort.expired():
                break
            if trader not in self.traders or trader.size * (block.states - 1) / 2 > room:
                continue
            tracked = trader.part.tracked | block.mask
            held = [
                other for other in self.traders if other.part.tracked and not other.part.tracked & ~tracked
            ]
            merged = held if trader.part.tracked else [trader, *held]
            size = sum(other.size for other in merged)
            owned = sum(other.part.owned for other in merged)
            terms = tuple(term for other in merged for term in other.part.terms)
            part = Part(tracked, 0, owned, terms, draws=all(other.part.draws for other in merged))
            if grown := self._trader(part, size + min(room, 4 * block.states * size)):
                grown.prices = self._inherited(part, merged)
                self.traders = [other for other in self.traders if other not in merged] + [grown]
                room, has_grown = room + size - grown.size, True
            else:
                self._failed.add(tracked)
        self._give_owners()
        return has_grown

    def _wishes(self) -> Iterator[tuple[float, Trader, _Block]]:
        """For each part, the block on which it spends most for the edges that tracking it would take."""
        for trader in self.traders:
            tracked, spent = trader.part.tracked, dict[_Block, float]()
            for variable, amount in trader.spending.items():
                block = self._blocks.get(variable)
                if block and not block.mask & tracked and tracked | block.mask not in self._failed:
                    spent[block] = spent.get(block, 0.0) + amount / block.states / trader.size
            if spent and not trader.part.chosen:
                block = max(spent, key=spent.__getitem__)
                yield spent[block], trader, block

    def _inherited(self, part: Part, merged: Iterable[Trader]) -> dict[Literal, Floats]:
        """Prices under which the new part is worth no more than the old ones together."""
        prices: dict[Literal, Floats] = {}
        for trader in merged:
            for (variable, code), price in trader.prices.items():
                if code or not part.tracked & self.residuals.fields[variable]:
                    prices[variable, code] = prices.get((variable, code), 0) + price
                else:
                    for other in range(1, self.residuals.variables[variable].size):
                        prices[variable, other] = prices.get((variable, other), 0) - price
        return prices

    def _actions_of(self, rule: Node) -> list[int]:
        return list(self.residuals.members(self.residuals.reads[rule] & self._action_mask))

    def _without_draws(self, part: Part, most_edges: float) -> Trader | None:
        has_draws = self.residuals.first_draw < len(self.residuals.variables)
        return self._trader(part._replace(draws=False), most_edges) if has_draws else None

    def _trader(self, part: Part, most_edges: float) -> Trader | None:
        """None if the part is too large, or the effort is spent."""
        residuals, effort, patience = self.residuals, self._effort, self._patience * most_edges

        def spend(work: int) -> None:
            nonlocal patience
            residuals.work += work
            if residuals.work > 2000:
                self._poll()
                effort.spend(_SECONDS_A_UNIT * residuals.work)
                patience, residuals.work = patience - residuals.work, 0
                if patience < 0 or effort.expired():
                    raise OverflowingError

        if effort.expired():
            return None
        if most_edges > _SMALL_EDGES and effort.budget.free_memory() < _BYTES_A_UNIT * patience:
            return None
        if not part.chosen:
            nexts = (x for v in residuals.members(part.tracked) for x in residuals.variables[v].expressions)
            drawn = (x for draw in residuals.variables[residuals.first_draw :] for x in draw.expressions)
            actions = residuals.read_by((*part.terms, *nexts, *drawn)) & self._action_mask
            rules = [rule for rule in self._rules if residuals.reads[rule] & actions]
            part = part._replace(rule=residuals.noted(residuals.circuit.all(rules)))
        try:
            return Trader(part, DiagramBuilder(residuals, part, most_edges, spend).build(self._horizon))
        except (OverflowingError, RecursionError):
            if patience < 0:  # others are likely to be as hopeless
                self._patience = max(_MOST_WORK_AN_EDGE / 8, self._patience / 2)
            return None
