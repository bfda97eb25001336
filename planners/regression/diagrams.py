"""The bdd engine: a decision diagram for each class of reachable positions."""

import errno
import os
from collections import defaultdict
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Self

from oxidd.util import DDDMPFile

from .diagram_space import Diagram, DiagramSpace
from .reachable import AfterPly, Positions, Reachable
from .rounds import cycle_without_value, regress_in_rounds
from .solution import Rule, WholeSolution
from .task import Point, Task
from .verdict import Verdict
from .watch import Watch

Classes = dict[str, dict[Verdict, Diagram]]  # by state
_LAST_LINE = b".end\n"


class DiagramSolution(WholeSolution):
    engine = "bdd"
    unit = "nodes"

    def __init__(self, task: Task, positions: int, space: DiagramSpace) -> None:
        super().__init__(task, positions)
        self._space = space
        self._classes: dict[str, list[tuple[Verdict, Diagram]]] = {name: [] for name in task.states}

    @classmethod
    def solve(cls, task: Task, watch: Watch, after_ply: AfterPly | None = None) -> Self:
        reachable = Reachable(task, watch, after_ply)
        solution = cls(task, sum(reachable.counts), reachable.space)
        for classes in (
            _by_layers(reachable, watch) if reachable.graded else [_Fixpoint(reachable).run(watch)]
        ):
            for name, of_state in classes.items():
                solution._classes[name] += of_state.items()
        del reachable
        return solution._measured()

    @classmethod
    def read(cls, task: Task, positions: int, path: Path, watch: Watch) -> Self:
        solution, names = cls(task, positions, DiagramSpace(task, watch)), list(task.states)
        with DDDMPFile(path) as file:
            labels = file.root_names or []
            for label, diagram in zip(labels, solution._space.manager.import_dddmp(file), strict=True):
                state, verdict = str(label).split("/")
                solution._classes[names[int(state)]].append((task.parse(verdict), diagram))
        return solution._measured()

    def write(self, path: Path) -> None:
        roots = [
            (diagram, f"{state}/{self.task.spell(verdict)}")
            for state, classes in enumerate(self._classes.values())
            for verdict, diagram in classes
        ]
        self._space.manager.export_dddmp_with_names(path, roots)
        with path.open("rb") as file:  # oxidd ignores a failure of its last write
            file.seek(max(0, path.stat().st_size - len(_LAST_LINE)))
            if file.read() != _LAST_LINE:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def rules(self) -> Iterator[Rule]:
        space = self._space
        classes: Classes = {name: defaultdict(lambda: space.nothing) for name in self._classes}
        for name, pairs in self._classes.items():
            for verdict, diagram in pairs:
                classes[name][verdict] |= space.without_twins(diagram)
        for name, state in self.task.states.items():
            moves = {
                move: space.relations(effect for effect in state.effects if effect.move == move)
                for move in dict.fromkeys(effect.move for effect in state.effects)
            }
            for verdict in sorted(classes[name], key=lambda v: (v.plies is None, v.plies, v.rewards)):
                rest = classes[name][verdict]
                for move, relations in moves.items() if verdict.plies != 0 else ():
                    playing = rest & space.union(
                        space.through(space.swapped(diagram), relation, in_twins=True)
                        for target, relation in relations.items()
                        for after, diagram in classes[target].items()
                        if after.one_earlier() == verdict
                    )
                    yield from (Rule(name, cube, (), verdict, move) for cube in space.cubes(playing))
                    rest &= ~playing
                yield from (Rule(name, cube, (), verdict, None) for cube in space.cubes(rest))

    def _look_up(self, state: str, point: Point) -> Verdict | None:
        assignment = self._space.assignment(point)
        return next((verdict for verdict, diagram in self._classes[state] if diagram.eval(assignment)), None)

    def _measured(self) -> Self:
        self._space.manager.gc()
        self.size = self._space.manager.num_inner_nodes()
        return self


def _by_layers(reachable: Reachable, watch: Watch) -> Iterator[Classes]:
    """Backward induction. Odd layers live in the twins, which saves renaming every class."""
    space, total, done = reachable.space, sum(reachable.counts), 0
    later: Classes = {}
    while reachable.layers:
        layer = reachable.layers.pop()
        ply = len(reachable.layers)
        watch.report(f"regressing to ply {ply}", done, total)
        done += reachable.counts[ply]
        placed = space.swapped if ply % 2 else lambda diagram: diagram
        current: Classes = {}
        for name, positions in layer.items():
            over, running = reachable.split(name, positions)
            classes = current[name] = {Verdict(rewards, 0): placed(ended) for rewards, ended in over.items()}
            unsettled = placed(running)
            relations = {target: placed(relation) for target, relation in reachable.relations[name].items()}
            verdicts = {verdict for target in relations for verdict in later.get(target, ())}
            ranked = reachable.task.best_first(name, verdicts)
            for verdict in ranked:
                found = unsettled  # all that is left for the worst verdict, often the largest class
                if verdict != ranked[-1]:
                    found &= space.union(
                        space.through(later[target][verdict], relation, in_twins=ply % 2 == 0)
                        for target, relation in relations.items()
                        if verdict in later.get(target, ())
                    )
                if found.satisfiable():
                    classes[verdict.one_earlier()] = found
                    unsettled &= ~found
        yield (later := current)


class _Fixpoint:
    """For games in which a position can occur at several plies."""

    def __init__(self, reachable: Reachable) -> None:
        self._reachable = reachable
        self._task, self._space = reachable.task, reachable.space
        self._classes: Classes = {}
        self._unsettled: Positions = {}
        self._unregressed: Positions = {}  # those too that are settled, but not yet part of any round
        for name in self._task.states:
            positions = self._space.union(layer[name] for layer in reachable.layers if name in layer)
            self._unregressed[name] = positions
            over, self._unsettled[name] = reachable.split(name, positions)
            self._classes[name] = {Verdict(rewards, 0): ended for rewards, ended in over.items()}
        reachable.layers.clear()

    def run(self, watch: Watch) -> Classes:
        regress_in_rounds(self._task, self._regress, watch)
        for name, positions in self._unsettled.items():
            if positions.satisfiable():
                if not self._task.zero_sum:
                    raise cycle_without_value()
                self._classes[name][self._task.endless] = positions
        return self._classes

    def _regress(self, verdicts: Collection[Verdict]) -> set[Verdict]:
        sources = {
            verdict: {name: classes[verdict] for name, classes in self._classes.items() if verdict in classes}
            for verdict in verdicts
        }
        for source in sources.values():
            for name, positions in source.items():
                self._unregressed[name] &= ~positions
        settled, predecessors = set(), self._reachable.predecessors
        for name, classes in self._classes.items():
            waiting = None  # positions with a move whose turn has not come, and which may be better
            for verdict in self._task.best_first(name, verdicts):
                found = self._unsettled[name] & predecessors(name, sources[verdict])
                if found.satisfiable() and not self._task.takes_at_once(name, verdict):
                    waiting = predecessors(name, self._unregressed) if waiting is None else waiting
                    found &= ~waiting
                if found.satisfiable():
                    earlier = verdict.one_earlier()
                    settled.add(earlier)
                    classes[earlier] = classes.get(earlier, self._space.nothing) | found
                    self._unsettled[name] &= ~found
        return settled
