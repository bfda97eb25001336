"""Small random ADL tasks as nested tuples, and a naive solver for them that shares no code with planc."""

import heapq
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, product

from planc.planners.classical.task import PddlTask

MEMBERS = {"thing": ["a", "b", "c"], "small": ["a", "b"], "big": ["c"], "none": []}
PREDICATES = {"f": 0, "g": 0, "p": 1, "q": 1, "r": 2, "fixed": 1, "link": 2}
DERIVED = {"low": 1, "mid": 2, "top": 0}  # each may use those before it, also negated
ARITY = PREDICATES | DERIVED
CHANGING = ["f", "g", "p", "p", "q", "r"]


@dataclass
class RandomTask:
    actions: dict  # name: (parameters, precondition, effect)
    init: frozenset
    weights: dict
    goal: tuple
    metric: bool
    axioms: tuple = ()  # each a name, parameters and a body

    @property
    def pddl(self):
        actions = "\n".join(
            text((":action", name, ":parameters", parameters, ":precondition", pre, ":effect", effect))
            for name, (parameters, pre, effect) in self.actions.items()
        )
        predicates = " ".join(
            text((name, *(f"?v{i} - thing" for i in range(arity))))
            for name, arity in (ARITY if self.axioms else PREDICATES).items()
        )
        axioms = "\n".join(text((":derived", (name, *head), body)) for name, head, body in self.axioms)
        weights = " ".join(f"(= (weight {item}) {value})" for item, value in self.weights.items())
        facts = " ".join(map(text, sorted(self.init)))
        metric = "(:metric minimize (total-cost))" if self.metric else ""
        return PddlTask(
            f"""(define (domain d) (:requirements :adl :action-costs) (:types small big none - thing)
            (:constants a b - small c - big) (:predicates {predicates})
            (:functions (total-cost) (weight ?x - thing)) {axioms} {actions})""",
            f"""(define (problem t) (:domain d) (:init {facts} {weights}
            (= (total-cost) 0)) (:goal {text(self.goal)}) {metric})""",
        )

    def with_derived(self, state):
        facts = set(state)
        for predicate in DERIVED:
            while news := {
                (name, *binding.values())
                for name, parameters, body in self.axioms
                if name == predicate
                for binding in bindings(parameters, {})
                if (name, *binding.values()) not in facts and holds(body, facts, binding)
            }:
                facts |= news
        return facts

    def is_goal(self, state):
        return holds(self.goal, self.with_derived(state), {})

    def successors(self, state):
        facts = self.with_derived(state)
        for name, (parameters, precondition, effect) in self.actions.items():
            for binding in bindings(parameters, {}):
                if holds(precondition, facts, binding):
                    changes = list(fired(effect, facts, binding))
                    amounts = [
                        self.weights.get(x[1]) if x[0] == "weight" else x for k, x in changes if k == "cost"
                    ]
                    if self.metric and None in amounts:
                        continue
                    after = (state - {x for k, x in changes if k == "del"}) | {
                        x for k, x in changes if k == "add"
                    }
                    yield (name, *binding.values()), sum(map(Fraction, amounts)) if self.metric else 1, after

    def optimum(self):
        found = cheapest(self.init, self.successors, self.is_goal)
        return found and found[0]

    def cost_of(self, plan):
        state, total = self.init, 0
        for step in plan:
            [(cost, state)] = [(cost, after) for name, cost, after in self.successors(state) if name == step]
            total += cost
        assert self.is_goal(state)
        return total


def cheapest(start, successors, is_goal):
    """Dijkstra's algorithm: the cost and the plan, or None."""
    queue, done, pushed = [(0, 0, start, ())], set(), 0
    while queue:
        cost, _, state, plan = heapq.heappop(queue)
        if state in done:
            continue
        if is_goal(state):
            return cost, plan
        done.add(state)
        for step, price, after in successors(state):
            pushed += 1
            heapq.heappush(queue, (cost + price, pushed, after, (*plan, step)))
    return None


def text(tree):
    return tree if isinstance(tree, str) else f"({' '.join(map(text, tree))})"


def bindings(declaration, outer):
    for objects in product(*(MEMBERS[kind] for kind in declaration[2::3])):
        yield {**outer, **dict(zip(declaration[::3], objects, strict=True))}


def ground(atom, binding):
    return tuple(binding.get(word, word) for word in atom)


def holds(formula, state, binding):
    match formula:
        case ("and" | "or" as head, *parts):
            return (all if head == "and" else any)(holds(part, state, binding) for part in parts)
        case ("not", part):
            return not holds(part, state, binding)
        case ("imply", premise, conclusion):
            return not holds(premise, state, binding) or holds(conclusion, state, binding)
        case ("forall" | "exists" as head, variables, body):
            return (all if head == "forall" else any)(
                holds(body, state, b) for b in bindings(variables, binding)
            )
        case ("=", left, right):
            return binding.get(left, left) == binding.get(right, right)
    return ground(formula, binding) in state


def fired(effect, state, binding):
    match effect:
        case ("and", *parts):
            for part in parts:
                yield from fired(part, state, binding)
        case ("when", condition, inside):
            if holds(condition, state, binding):
                yield from fired(inside, state, binding)
        case ("forall", variables, inside):
            for inner in bindings(variables, binding):
                yield from fired(inside, state, inner)
        case ("increase", _, amount):
            yield "cost", amount if isinstance(amount, str) else ground(amount, binding)
        case ("not", atom):
            yield "del", ground(atom, binding)
        case _:
            yield "add", ground(effect, binding)


def random_task(seed, derived=False, recursive=False, conditional_effects=0):
    """The goal is where a random walk ends, and a random condition that usually holds there."""
    maker = _Maker(seed)
    axioms = maker.axioms(recursive) if derived or recursive else ()
    chance = maker.chance
    atoms = [(name, *row) for name, arity in PREDICATES.items() for row in product("abc", repeat=arity)]
    task = RandomTask(
        {
            f"act{number}": maker.action(conditional_effects * (number < 2))
            for number in range(chance.randint(3, 4))
        },
        frozenset(atom for atom in atoms if chance.random() < 0.4),
        {item: chance.choice(["0", "2", "3", "1.5"]) for item in "abc" if chance.random() < 0.9},
        ("and",),
        chance.random() < 0.8,
        axioms,
    )
    walk = [task.init]
    for _ in range(6):
        walk.append(
            chance.choice(
                [after for *_, after in task.successors(walk[-1]) if after not in walk] or walk[-1:]
            )
        )
    end = walk[-1]
    changed = [atom for atom in atoms if any((atom in state) != (atom in end) for state in walk)]
    wanted = [atom if atom in end else ("not", atom) for atom in changed]
    facts = task.with_derived(end)
    extra = next(c for _ in count() if holds(c := maker.condition([], 3), facts, {}) or chance.random() < 0.2)
    task.goal = ("and", *wanted, extra)
    return task


class _Maker:
    def __init__(self, seed):
        self.chance = random.Random(seed)
        self.readable = list(PREDICATES)

    def term(self, scope):
        return self.chance.choice([*scope * 4, "a", "c"])

    def atom(self, names, scope):
        name = self.chance.choice(names)
        return (name, *(self.term(scope) for _ in range(ARITY[name])))

    def declaration(self, name):
        return (name, "-", self.chance.choices(list(MEMBERS), [8, 8, 2, 1])[0])

    def condition(self, scope, depth):
        kinds = ["atom", "atom", "not", "="] + ["and", "or", "or", "imply", "forall", "exists"] * (depth > 0)
        match kind := self.chance.choice(kinds):
            case "atom":
                return self.atom(self.readable, scope)
            case "not":
                return ("not", self.condition(scope, depth - 1))
            case "=":
                return ("=", self.term(scope), self.term(scope))
            case "forall" | "exists":
                variable = self.chance.choice(["?x", "?u", "?v"])  # so that some hide others
                return (kind, self.declaration(variable), self.condition([*scope, variable], depth - 1))
        return (kind, self.condition(scope, depth - 1), self.condition(scope, depth - 1))

    def effect(self, scope, nested=True):
        match self.chance.choice(["add", "add", "del", "del", "move", "cost"] + ["when", "forall"] * nested):
            case "add":
                return self.atom(CHANGING, scope)
            case "del":
                return ("not", self.atom(CHANGING, scope))
            case "move":
                name = self.chance.choice("pqr")
                return ("and", self.atom([name], scope), ("not", self.atom([name], scope)))
            case "cost":
                return self.cost(scope)
            case "when":
                return ("when", self.condition(scope, 1), self.effect(scope, False))
        inner = [*scope, "?e"]
        return (
            "forall",
            self.declaration("?e"),
            ("when", self.condition(inner, 0), self.effect(inner, False)),
        )

    def cost(self, scope):
        return (
            "increase",
            ("total-cost",),
            self.chance.choice(["0", "1", "4", ("weight", self.term(scope))]),
        )

    def axioms(self, recursive):
        axioms = []
        for name, arity in DERIVED.items():
            scope = ["?x", "?y"][:arity]
            bodies = [self.condition(scope, 1) for _ in range(self.chance.randint(1, 2))]
            if recursive and arity:
                quantifier, connective = self.chance.choice([("exists", "and")] * 2 + [("forall", "imply")])
                step = (self.chance.choice(["r", "link"]), "?x", "?u"), (name, "?u", *scope[1:])
                bodies.append((quantifier, self.declaration("?u"), (connective, *step)))
            axioms += [(name, self.declarations(scope), body) for body in bodies]
            self.readable += [name] * 3
        return tuple(axioms)

    def declarations(self, scope):
        return tuple(word for name in scope for word in self.declaration(name))

    def action(self, conditional_effects):
        scope = ["?x", "?y"][: self.chance.randint(0, 2)]
        parameters = self.declarations(scope)
        effects = [self.effect(scope) for _ in range(self.chance.randint(1, 2))]
        effects += [
            ("when", self.condition(scope, 0), self.effect(scope, False)) for _ in range(conditional_effects)
        ]
        precondition = ("or", self.condition(scope, 3), self.condition(scope, 0))
        return parameters, precondition, ("and", *effects, self.cost(scope))
