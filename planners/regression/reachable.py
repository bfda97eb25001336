"""The forward pass: which positions can arise, ply by ply."""

from ..errors import EngineError
from .automaton import Move, Rewards
from .diagram_space import Diagram, DiagramSpace
from .task import State, Task
from .watch import Watch

Positions = dict[str, Diagram]  # by state
_MAX_ENDING_NODES = (
    2**18
)  # all the endings of a large game can outgrow its positions, if joined in one diagram


class Reachable:
    def __init__(self, task: Task, watch: Watch) -> None:
        self.task = task
        self.space = DiagramSpace(task, watch)
        self.relations: dict[str, dict[str, Diagram]] = {}  # by source and target
        self._endings: dict[str, list[tuple[Diagram, Rewards]]] = {}
        self._ambiguous: Positions = {}
        for name, state in task.states.items():
            self.relations[name] = self.space.relations(state.effects)
            movable, self._ambiguous[name] = self._where_moves_apply(state)
            self._endings[name] = [*self._joined_endings(state), (~movable, state.stuck)]
        self.layers: list[Positions] = []  # by the first ply at which they occur
        self.counts: list[int] = []
        self.graded = True  # whether each occurs at that ply alone, which rules out cycles
        self._explore(watch)
        watch.found_all = True

    def split(self, name: str, positions: Diagram) -> tuple[dict[Rewards, Diagram], Diagram]:
        """The positions in which the game is over, by their rewards, and the others."""
        over: dict[Rewards, Diagram] = {}
        for condition, rewards in self._endings[name]:
            self.space.checkpoint()
            if (ended := positions & condition).satisfiable():
                over[rewards] = over.get(rewards, self.space.nothing) | ended
                positions &= ~ended
        return over, positions

    def _where_moves_apply(self, state: State) -> tuple[Diagram, Diagram]:
        """Where some effect applies, and where two of one move do."""
        space = self.space
        applies: dict[Move, Diagram] = {}
        twice = space.nothing
        for effect in state.effects:
            self.space.checkpoint()
            precondition, others = space.cube(effect.precondition()), applies.get(effect.move, space.nothing)
            twice |= precondition & others
            applies[effect.move] = precondition | others
        return space.union(applies.values()), twice

    def _joined_endings(self, state: State) -> list[tuple[Diagram, Rewards]]:
        joined: list[tuple[Diagram, Rewards]] = []
        for masks, rewards in state.endings:
            self.space.checkpoint()
            condition = self.space.cube(masks)
            if joined and joined[-1][1] == rewards and joined[-1][0].node_count() < _MAX_ENDING_NODES:
                condition |= joined.pop()[0]
            joined.append((condition, rewards))
        return joined

    def _explore(self, watch: Watch) -> None:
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
        for masks in self.space.cubes(running & self._ambiguous[name]):
            point = tuple(masks.get(group, 1).bit_length() - 1 for group in range(len(self.task.groups)))
            self.task.automaton.successors(self.task.position(name, point))
            raise EngineError("the diagrams and the automaton disagree on a move")
