"""A plain enumerating solver that shares no code with the engines, and random automata to try them on."""

import itertools
import math

from hypothesis import strategies as st

from planc.games import Ending, Game, Position, Transition
from planc.planners.regression.watch import Watch
from planc.planners.runtime.budget import Budget


def unlimited():
    return Watch(Budget(), lambda *_: None)


def holds(condition, values):
    return all(
        values[name] in wanted if isinstance(wanted, list | tuple) else values[name] == wanted
        for name, wanted in condition.items()
    )


def expand(game, position):
    """The moves of a position; or none, and its goal (None for a draw that has no goal)."""
    state, values = position.state, dict(zip(game.variables, position.values, strict=True))
    if state in game.goals:
        return {}, state
    for ending in game.endings:
        if ending.state == state and holds(ending.when, values):
            return {}, ending.goal
    moves = {
        each.move: Position(each.target, tuple(each.post.get(name, values[name]) for name in values))
        for each in game.transitions
        if each.source == state and holds(each.pre, values)
    }
    return moves, game.stuck.get(state)


def enumerate_positions(game):
    graph, stack = {}, [game.position]
    while stack:
        if (position := stack.pop()) not in graph:
            graph[position] = expand(game, position)
            stack += graph[position][0].values()
    return graph


def solve_naively(game):
    """Each position's (rewards, plies) and best moves: ever deeper minimax, until nothing changes."""
    graph, draw = enumerate_positions(game), (0,) * len(game.agents)
    verdicts = dict.fromkeys(graph, (draw, math.inf))
    while True:
        deeper, best = {}, {}
        for position, (moves, goal) in graph.items():
            if not moves:
                rewards = tuple(game.goals[goal][agent] for agent in game.agents) if goal else draw
                deeper[position], best[position] = (rewards, 0), []
                continue
            me = game.agents.index(game.states[position.state])
            scored = []
            for after in moves.values():
                rewards, plies = verdicts[after]
                mine = rewards[me]
                scored.append((mine, mine - sum(rewards), -plies if mine > 0 else plies, rewards, plies + 1))
            deeper[position] = max(scored)[3:]
            best[position] = [move for move, score in zip(moves, scored, strict=True) if score == max(scored)]
        if deeper == verdicts:
            return {p: ((r, None if n == math.inf else n), best[p]) for p, (r, n) in verdicts.items()}
        verdicts = deeper


def has_cycle(game):
    graph = enumerate_positions(game)
    left = set(graph)
    while ends := {position for position in left if left.isdisjoint(graph[position][0].values())}:
        left -= ends
    return bool(left)


@st.composite
def games(draw, zero_sum=True):
    """Dense enough for long plays. Half are drawn without cycles: there, moves only raise values."""
    random = draw(st.randoms(use_true_random=True))
    agents = ["a", "b"][: random.choice([1, 2, 2, 2]) if zero_sum else 2]
    variables = {
        f"v{i}": list(range(random.choice([1, 2, 3, 4, 4, 5, 5])))
        for i in range(random.choice([0, 1, 2, 3, 3, 3, 4, 4, 4]))
    }
    states = {f"s{i}": agents[i % len(agents)] for i in range(random.randint(1, 3))}
    stakes = [random.choice([-2, -1, -1, 0, 0.5, 1, 1, 2]) for _ in range(random.randint(1, 4))]
    goals = {
        f"g{i}": dict(zip(agents, (stake, -stake if zero_sum else random.randint(-1, 2)), strict=False))
        for i, stake in enumerate(stakes)
    }
    rising = random.random() < 0.5

    def some(table, most):
        return random.sample(list(table), random.randint(0, min(most, len(table))))

    def subset(name):
        return random.sample(variables[name], random.randint(1, len(variables[name])))

    transitions = []
    for state, move in itertools.product(states, range(random.randint(2, 4))):
        if not variables:
            transitions.append(Transition(move, state, random.choice([*states, *goals])))
            continue
        main = random.choice(list(variables))
        others = some([name for name in variables if name != main], 1)
        for value in variables[main]:
            results = variables[main][value + 1 : value + 3] if rising else variables[main]
            if results and random.random() < 0.9:
                pre = {name: subset(name) for name in others if random.random() < 0.3} | {main: value}
                post = {name: random.choice(variables[name]) for name in others if not rising}
                target = random.choice(list(goals if random.random() < 0.04 else states))
                transitions.append(
                    Transition(move, state, target, pre, post | {main: random.choice(results)})
                )
    endings = [
        Ending(random.choice(list(states)), random.choice(list(goals)), when)
        for _ in range(random.randint(0, 5))
        if (when := {name: random.choice(variables[name][1:] or [0]) for name in some(variables, 3)})
    ]
    return Game(
        agents=agents,
        variables=variables,
        initial=dict.fromkeys(variables, 0),
        states=states,
        start="s0",
        goals=goals,
        transitions=transitions,
        endings=endings,
        stuck={state: random.choice(list(goals)) for state in some(states, 3)},
    )
