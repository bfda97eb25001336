"""The lists engine: AUTRE's decision lists (Murtagh and Utgoff), with a sound step for the losing side.

A class promises that the winner gets at least its verdict, or that the game is drawn within its plies.
Classes are listed in the order found, so the first that holds is exact. One move into a class settles a win.
Anything else needs a class for every move, or the move's absence, and is the conjunction of them all.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple, Self

from .automaton import Move, Rewards
from .cubes import CubeIndex, CubeSpace, Formula
from .reachable import AfterPly, Reachable
from .rounds import cycle_without_value, regress_in_rounds
from .solution import Rule, WholeSolution
from .task import Effect, Point, Task
from .verdict import Verdict
from .watch import Watch


class Entry(NamedTuple):
    formula: Formula
    verdict: Verdict
    move: Move | None


class ListSolution(WholeSolution):
    engine = "lists"
    unit = "classes"

    def __init__(self, task: Task, positions: int, lists: dict[str, list[Entry]]) -> None:
        super().__init__(task, positions)
        self._space, self._lists = CubeSpace(task), lists
        self.size = sum(map(len, lists.values()))

    @classmethod
    def solve(cls, task: Task, watch: Watch, after_ply: AfterPly | None = None) -> Self:
        positions = sum(Reachable(task, watch, after_ply).counts)  # lists cannot tell what is reachable
        regression = _Regression(task, watch)
        regress_in_rounds(task, regression.regress, watch)
        solution = cls(task, positions, regression.lists)
        if not solution.covers(task.root):
            raise cycle_without_value()
        return solution

    @classmethod
    def read(cls, task: Task, positions: int, path: Path, watch: Watch) -> Self:
        lists: dict[str, list[Entry]] = {name: [] for name in task.states}
        with path.open(encoding="utf-8") as file:
            for state, verdict, move, *words in map(json.loads, file):
                cube, *exceptions = (int(word, 16) for word in words)
                lists[state].append(Entry(Formula(cube, tuple(exceptions)), task.parse(verdict), move))
        return cls(task, positions, lists)

    def write(self, path: Path) -> None:
        with path.open("w", encoding="utf-8") as file:
            for state, entries in self._lists.items():
                for (cube, exceptions), verdict, move in entries:
                    words = (f"{each:x}" for each in (cube, *exceptions))
                    file.write(json.dumps([state, self.task.spell(verdict), move, *words]) + "\n")

    def rules(self) -> Iterator[Rule]:
        masks = self._space.masks
        for state, entries in self._lists.items():
            for (cube, exceptions), verdict, move in entries:
                yield Rule(state, masks(cube), [masks(exception) for exception in exceptions], verdict, move)

    def _look_up(self, state: str, point: Point) -> Verdict | None:
        position = self._space.position(point)
        for formula, verdict, _ in self._lists[state]:
            if formula.cube & position == position and formula.holds(position):
                return verdict
        return self.task.endless if self.task.zero_sum else None


class _Regression:
    def __init__(self, task: Task, watch: Watch) -> None:
        self._task, self._watch, self._space = task, watch, CubeSpace(task)
        self.lists: dict[str, list[Entry]] = {name: [] for name in task.states}
        self._plain = {name: CubeIndex() for name in task.states}  # the entries without exceptions
        self._endings: dict[str, dict[Rewards, list[int]]] = {name: defaultdict(list) for name in task.states}
        # For each state, by a successor's verdict: where a move leads into one of its classes.
        self._options: dict[str, dict[Verdict, list[Entry]]] = {
            name: defaultdict(list) for name in task.states
        }
        self._arriving: dict[str, list[tuple[str, Effect]]] = defaultdict(list)
        self._preconditions: dict[str, dict[Move, list[int]]] = {
            name: defaultdict(list) for name in task.states
        }
        for name, state in task.states.items():
            for effect in state.effects:
                self._arriving[effect.target].append((name, effect))
                self._preconditions[name][effect.move].append(self._space.cube(effect.precondition()))
        for name in task.states:
            self._list_final_classes(name)

    def regress(self, verdicts: Collection[Verdict]) -> set[Verdict]:
        found = []
        for name in self._task.states:
            for verdict in sorted(verdicts):
                for formula, move in self._new_classes(name, verdict):
                    found.append((name, self._append(name, formula, verdict.one_earlier(), move)))
        # Only now, so that nothing in this round builds on what it has just settled.
        for name, entry in found:
            self._offer(name, entry)
        return {entry.verdict for _, entry in found}

    def _list_final_classes(self, name: str) -> None:
        space, state = self._space, self._task.states[name]
        for masks, rewards in state.endings:
            cube = space.cube(masks)
            self._offer(name, self._append(name, Formula(cube), Verdict(rewards, 0), None))
            self._endings[name][rewards].append(cube)
        preconditions = [cube for cubes in self._preconditions[name].values() for cube in cubes]
        stuck = space.conjunction([Formula(space.everything, tuple(preconditions))])
        if stuck and self._uncovered(name, [[stuck]]):
            self._offer(name, self._append(name, stuck, Verdict(state.stuck, 0), None))

    def _new_classes(self, name: str, verdict: Verdict) -> Iterator[tuple[Formula, Move | None]]:
        """Of the positions whose best move leads to this verdict."""
        space, mover, options = self._space, self._task.states[name].mover, self._options[name]
        if not (triggers := sorted(options.get(verdict, ()), key=_specificity)):
            return
        lists = [[entry.formula for entry in triggers]]
        if not self._task.takes_at_once(name, verdict):
            worse = [v for v in options if v.appeal(mover) < verdict.appeal(mover)]
            by_move = {
                move: [absent] if (absent := space.formula(space.everything, cubes)) else []
                for move, cubes in self._preconditions[name].items()
            }
            for entry in (*triggers, *sorted((e for v in worse for e in options[v]), key=_specificity)):
                assert entry.move is not None
                by_move[entry.move].append(entry.formula)
            lists += by_move.values()
        for choice in self._uncovered(name, lists):
            self._watch.check()
            formula = space.conjunction(
                formulas[index] for formulas, index in zip(lists, choice, strict=True)
            )
            assert formula is not None
            # In a lost class, the move that holds out longest differs from position to position.
            yield formula, triggers[choice[0]].move if verdict.rewards[mover] >= 0 else None

    def _uncovered(self, name: str, lists: list[list[Formula]]) -> list[list[int]]:
        from .cases import new_conjunctions  # loads numba, which a saved solution does not need

        return new_conjunctions(
            self._space, lists, [entry.formula for entry in self.lists[name]], self._watch
        )

    def _append(self, name: str, formula: Formula, verdict: Verdict, move: Move | None) -> Entry:
        """Lists a class without the exceptions that earlier entries imply, and returns it whole."""
        cube, plain = formula.cube, self._plain[name]
        exceptions = tuple(each for each in formula.exceptions if not plain.subsumes(each & cube))
        if not exceptions:
            plain.add(cube)
        self.lists[name].append(Entry(Formula(cube, exceptions), verdict, move))
        return Entry(formula, verdict, move)

    def _offer(self, name: str, entry: Entry) -> None:
        """Regresses a class through every move into its state. Out of its list, it must exclude endings."""
        self._watch.check()
        (cube, exceptions), verdict, _ = entry
        # An ending with the same rewards keeps a class's promise, unless that promise has to be exact.
        harmless = verdict.rewards if self._task.zero_sum or verdict.plies == 0 else None
        endings = (
            each for rewards, cubes in self._endings[name].items() if rewards != harmless for each in cubes
        )
        if formula := self._space.formula(cube, (*exceptions, *endings)):
            for source, effect in self._arriving[name]:
                if before := self._space.regress(formula, effect.steps):
                    self._options[source][verdict].append(Entry(before, verdict, effect.move))


def _specificity(entry: Entry) -> tuple[int, int]:
    return -entry.formula.cube.bit_count(), len(entry.formula.exceptions)
