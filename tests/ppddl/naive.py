"""PPDDL by the book: tasks as nested tuples, every state listed, and linear programs.

An effect is an atom, ("not", atom), ("and", ...), ("when", condition, effect), ("forall", "?x", effect),
("probabilistic", chance, effect, ...) or ("cost", amount). An atom is a tuple of words.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from heapq import heappop, heappush
from itertools import count, product

import numpy as np
from scipy.optimize import linprog

NOTHING = frozenset()


@dataclass(frozen=True)
class NaiveTask:
    objects: tuple
    predicates: tuple  # each as an atom with variables
    actions: tuple  # parameters, precondition, effect
    start: tuple  # an effect, on the empty state
    goal: tuple
    goal_reward: int | None = None  # with one, costs are written as lost reward

    def __repr__(self):
        return self.text

    @cached_property
    def text(self):
        def written(part):
            if not isinstance(part, tuple):
                return str(part)
            if part[0] == "cost" and self.goal_reward is None:
                return f"(increase (total-cost) {part[1]})"
            if part[0] == "cost":
                return f"({'decrease' if part[1] >= 0 else 'increase'} (reward) {abs(part[1])})"
            if part[0] in ("forall", "exists"):
                return f"({part[0]} ({part[1]}) {written(part[2])})"
            return f"({' '.join(map(written, part))})"

        actions = "".join(
            f"\n  (:action a{number} :parameters ({' '.join(parameters)})"
            f" :precondition {written(needs)} :effect {written(effect)})"
            for number, (parameters, needs, effect) in enumerate(self.actions)
        )
        metric = f"(:goal-reward {self.goal_reward}) (:metric maximize (reward))"
        if self.goal_reward is None:
            metric = "(:metric minimize (total-cost))" if self.has_costs else ""
        return (
            f"(define (domain d) (:requirements :adl :probabilistic-effects :rewards)"
            f" (:constants {' '.join(self.objects)}) (:predicates {' '.join(map(written, self.predicates))})"
            f"{' (:functions (total-cost))' * (self.goal_reward is None)}{actions})\n"
            f"(define (problem p) (:domain d) (:init {' '.join(map(written, self.start[1:]))})"
            f" (:goal {written(self.goal)}) {metric})\n"
        )

    @property
    def has_costs(self):
        return "'cost'" in repr(self.actions)

    def holds(self, condition, state, binding):
        head, *rest = condition
        if head in ("and", "or"):
            return (all if head == "and" else any)(self.holds(part, state, binding) for part in rest)
        if head == "not":
            return not self.holds(rest[0], state, binding)
        if head in ("forall", "exists"):
            cases = (self.holds(rest[1], state, binding | {rest[0]: item}) for item in self.objects)
            return (all if head == "forall" else any)(cases)
        atom = tuple(binding.get(word, word) for word in condition)
        return atom[1] == atom[2] if head == "=" else atom in state

    def outcomes(self, effect, state, binding):
        """The chance of each (adds, deletes, cost)."""
        head, *rest = effect
        found = defaultdict(Fraction)
        if head == "when":
            return self.outcomes(rest[1] if self.holds(rest[0], state, binding) else ("and",), state, binding)
        if head == "probabilistic":
            for chance, inner in [*zip(rest[::2], rest[1::2], strict=True), (1 - sum(rest[::2]), ("and",))]:
                for outcome, share in self.outcomes(inner, state, binding).items() if chance else ():
                    found[outcome] += chance * share
            return found
        if head in ("and", "forall"):
            parts = [(part, binding) for part in rest]
            if head == "forall":
                parts = [(rest[1], binding | {rest[0]: item}) for item in self.objects]
            found[NOTHING, NOTHING, 0] = Fraction(1)
            for part, bound in parts:
                before, found = found, defaultdict(Fraction)
                for (one, p), (two, q) in product(before.items(), self.outcomes(part, state, bound).items()):
                    found[one[0] | two[0], one[1] | two[1], one[2] + two[2]] += p * q
            return found
        if head == "cost":
            return {(NOTHING, NOTHING, rest[0]): Fraction(1)}
        atoms = frozenset([tuple(binding.get(word, word) for word in (rest[0] if head == "not" else effect))])
        return {(NOTHING, atoms, 0) if head == "not" else (atoms, NOTHING, 0): Fraction(1)}

    def successors(self, effect, state, binding):
        """Each as (chance, state, cost)."""
        return [
            (chance, state - deletes | adds, cost if self.has_costs else 1)
            for (adds, deletes, cost), chance in self.outcomes(effect, state, binding).items()
        ]

    @cached_property
    def starts(self):
        return [(chance, state) for chance, state, _ in self.successors(self.start, NOTHING, {})]

    def is_goal(self, state):
        return self.holds(self.goal, state, {})

    @cached_property
    def moves(self):
        """For each reachable state, the successors under each action. A goal ends the run."""
        moves, pending = {}, [state for _, state in self.starts]
        while pending:
            if (state := pending.pop()) in moves:
                continue
            moves[state] = {}
            for number, (parameters, needs, effect) in enumerate(() if self.is_goal(state) else self.actions):
                for items in product(self.objects, repeat=len(parameters)):
                    if self.holds(needs, state, binding := dict(zip(parameters, items, strict=True))):
                        moves[state][f"a{number}", *items] = after = self.successors(effect, state, binding)
                        pending += [successor for _, successor, _ in after]
        return moves

    def at_start(self, values):
        return sum(float(chance) * values[state] for chance, state in self.starts)


def least_values(task, at_goal, on_stopping, reward, allowed=lambda state, move: True):
    """The best expected total reward of a policy that ends, by the least solution of Bellman's inequalities.

    None if the reward can grow for ever. `on_stopping` gives None where the agent may not stop.
    """
    index = {state: place for place, state in enumerate(task.moves)}
    rows, limits = [np.zeros(len(index))], [0.0]
    for state, moves in task.moves.items():
        for move in (move for move in moves.values() if allowed(state, move)):
            rows.append(np.zeros(len(index)))
            rows[-1][index[state]] -= 1
            for chance, after, _ in move:
                rows[-1][index[after]] += float(chance)
            limits.append(-sum(float(chance) * reward(after, float(cost)) for chance, after, cost in move))
    ranges = [(at_goal, at_goal) if task.is_goal(state) else (on_stopping(state), None) for state in index]
    tight = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}
    found = linprog(np.ones(len(index)), rows, limits, bounds=ranges, options=tight)
    assert found.status in (0, 2), found.message
    return dict(zip(index, found.x, strict=True)) if found.status == 0 else None


def goal_chances(task):
    return least_values(task, 1, lambda _: 0, lambda *_: 0)


def probability(task):
    return task.at_start(goal_chances(task))


def cost_to_goal(task):
    """Of the runs that arrive, among the policies with the highest chance. None if that is 0."""
    chances = goal_chances(task)
    if task.at_start(chances) < 1e-12:
        return None

    def keeps_the_chance(state, move):
        return sum(float(chance) * chances[after] for chance, after, _ in move) >= chances[state] * (1 - 1e-9)

    # A cost counts as often as the run goes on to arrive.
    weighted = least_values(
        task,
        0,
        lambda state: 0 if chances[state] < 1e-12 else None,
        lambda after, cost: -cost * chances[after],
        keeps_the_chance,
    )
    return -task.at_start(weighted) / task.at_start(chances)


def cost_giving_up(task, price):
    return -task.at_start(least_values(task, 0, lambda _: -price, lambda _, cost: -cost))


def reward(task):
    """None if it can grow for ever."""
    values = least_values(task, task.goal_reward or 0, lambda _: 0, lambda _, cost: -cost)
    return values and task.at_start(values)


def within(task, horizon, at_goal, on_stopping, worth_of_cost):
    """The best (total, weighted cost) with so many actions, in fractions. The second breaks ties."""
    values = {state: (at_goal if task.is_goal(state) else on_stopping, 0) for state in task.moves}
    stopped = dict(values)
    for _ in range(horizon):
        values = {
            state: max(
                [stopped[state], *(_backed_up(move, values, worth_of_cost) for move in moves.values())]
            )
            for state, moves in task.moves.items()
        }
    return [sum(chance * values[state][part] for chance, state in task.starts) for part in (0, 1)]


def _backed_up(move, values, worth_of_cost):
    return (
        sum(chance * (values[after][0] + worth_of_cost * cost) for chance, after, cost in move),
        sum(chance * (values[after][1] - cost * values[after][0]) for chance, after, cost in move),
    )


def classical_cost(task, fold):
    """The cheapest run. With `fold`, an action is paid for until it changes the state."""
    ties, done = count(), set()
    queue = [(Fraction(0), next(ties), state) for _, state in task.starts]
    while queue:
        so_far, _, state = heappop(queue)
        if task.is_goal(state):
            return so_far
        for move in task.moves[state].values() if state not in done else ():
            idle = [(chance, cost) for chance, after, cost in move if after == state and fold]
            for _, after, cost in (outcome for outcome in move if outcome[1] != state):
                waiting = sum(p * c for p, c in idle) / (1 - sum(p for p, _ in idle)) if idle else 0
                heappush(queue, (so_far + cost + waiting, next(ties), after))
        done.add(state)
    return math.inf
