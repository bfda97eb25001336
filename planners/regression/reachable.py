"""The forward pass: which positions can arise, ply by ply."""

from collections.abc import Callable

from ..errors import EngineError
from .automaton import Move, Rewards
from .diagram_space import Diagram, DiagramSpace
from .task import State, Task
from .watch import Watch

Positions = dict[str, Diagram]  # by state
AfterPly = Callable[["Reachable"], None]  # called with each new layer, and when they are complete
_MAX_ENDING_NODES = 2**18  # joined in one diagram, all the endings of a large game can outgrow its positions
_FIRST_NODES_A_GROUP = 128  # on smaller sets, the endings are tried one by one
_ENDINGS_A_STEP = 16  # trying so many on a set is about as much work as one step from it


class Reachable:
    def __init__(self, task: Task, watch: Watch, after_ply: AfterPly | None = None) -> None:
        self.task = task
        self.space = DiagramSpace(task, watch)
        self.relations: dict[str, dict[str, Diagram]] = {}  # by source and target
        self._endings: dict[str, list[tuple[Diagram, Rewards]]] = {}
        self._joined_to = dict.fromkeys(task.states, _FIRST_NODES_A_GROUP * len(task.groups))
        self._ambiguous: dict[str, list[Diagram]] = {}
        for name, state in task.states.items():
            self.relations[name] = self.space.relations(state.effects)
            movable, self._ambiguous[name] = self._where_moves_apply(state)
            self._endings[name] = [(self.space.cube(masks), rewards) for masks, rewards in state.endings]
            self._endings[name].append((~movable, state.stuck))
        self.layers: list[Positions] = []  # by the first ply at which they occur
        self.counts: list[int] = []
        self.graded = True  # whether each occurs at that ply alone, which rules out cycles
        self.complete = False
        self._explore(watch, after_ply)
        self.complete = watch.found_all = True
        if after_ply:
            after_ply(self)

    def split(self, name: str, positions: Diagram) -> tuple[dict[Rewards, Diagram], Diagram]:
        """The positions in which the game is over, by their rewards, and the others."""
        if self._joined_to[name] < _MAX_ENDING_NODES and len(self._endings[name]) > 2:
            self._join_endings(name, min(4 * positions.node_count(), _MAX_ENDING_NODES))
        self.space.spend(positions, 1 + len(self._endings[name]) // _ENDINGS_A_STEP)
        over: dict[Rewards, Diagram] = {}
        for condition, rewards in self._endings[name]:
            self.space.checkpoint()
            if (ended := positions & condition).satisfiable():
                over[rewards] = over.get(rewards, self.space.nothing) | ended
                positions &= ~ended
        return over, positions

    def predecessors(self, name: str, positions: Positions) -> Diagram:
        """Where a move from this state leads into the positions, whether or not that can arise."""
        return self.space.union(
            self.space.through(self.space.swapped(positions[target]), relation, in_twins=True)
            for target, relation in self.relations[name].items()
            if target in positions
        )

    def _where_moves_apply(self, state: State) -> tuple[Diagram, list[Diagram]]:
        """Where some effect applies, and for each move where two do. The union of those can be huge."""
        space = self.space
        applies: dict[Move, Diagram] = {}
        twice: dict[Move, Diagram] = {}
        for effect in state.effects:
            self.space.checkpoint()
            precondition, others = space.cube(effect.precondition()), applies.get(effect.move, space.nothing)
            twice[effect.move] = twice.get(effect.move, space.nothing) | precondition & others
            applies[effect.move] = precondition | others
        return space.union(applies.values()), [each for each in twice.values() if each.satisfiable()]

    def _join_endings(self, name: str, nodes: int) -> None:
        """Into diagrams of about this size. Larger ones would take longer to make than they save."""
        if nodes < min(4 * self._joined_to[name], _MAX_ENDING_NODES):
            return
        *endings, stuck = self._endings[name]
        joined: list[tuple[Diagram, Rewards]] = []
        for condition, rewards in endings:
            self.space.checkpoint()
            if joined and joined[-1][1] == rewards and joined[-1][0].node_count() < nodes:
                condition |= joined.pop()[0]
            joined.append((condition, rewards))
        self._endings[name] = [*joined, stuck]
        self._joined_to[name] = nodes

    def _explore(self, watch: Watch, after_ply: AfterPly | None) -> None:
        task, space = self.task, self.space
        root = task.point(task.root)
        assert root is not None
        layer = {task.root.state: space.cube({group: 1 << value for group, value in enumerate(root)})}
        seen = dict.fromkeys(task.states, space.nothing)
        while layer:
            self.layers.append(layer)
            self.counts.append(sum(map(space.count, layer.values())))
            watch.positions_found += self.counts[-1]
            watch.report(f"finding the positions at ply {len(self.layers)}")
            if after_ply:
                after_ply(self)
            successors: Positions = {}
            for name, positions in layer.items():
                seen[name] |= positions
                _, running = self.split(name, positions)
                self._refuse_ambiguity(name, running)
                for target, relation in self.relations[name].items():
                    image = space.swapped(space.through(running, relation, in_twins=False))
                    successors[target] = successors.get(target, space.nothing) | image
            fresh = {name: positions & ~seen[name] for name, positions in successors.items()}
            self.graded &= fresh == successors
            layer = {name: positions for name, positions in fresh.items() if positions.satisfiable()}

    def _refuse_ambiguity(self, name: str, running: Diagram) -> None:
        """The automaton itself names the transitions at fault, given a position that shows it."""
        for masks in self.space.cubes(self.space.union(running & each for each in self._ambiguous[name])):
            point = tuple(masks.get(group, 1).bit_length() - 1 for group in range(len(self.task.groups)))
            self.task.automaton.successors(self.task.position(name, point))
            raise EngineError("the diagrams and the automaton disagree on a move")
