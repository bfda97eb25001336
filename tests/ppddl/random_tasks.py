"""Small random PPDDL tasks, with dead ends, free cycles, nested draws and a random start."""

from fractions import Fraction
from random import Random

from hypothesis import strategies as st

from .naive import NaiveTask

OBJECTS = ("x", "y")
PREDICATES = (("p",), ("q",), ("r",), ("s", "?a"), ("fixed", "?a"))
CHANCES = [(1, 2), (1, 3), (9, 10), (1, 5), (1, 1)]


def tasks(rewards=False, gains=False):
    return st.integers(0, 2**32).map(lambda seed: random_task(seed, rewards, gains))


def random_task(seed, rewards=False, gains=False):
    """Most draws have no way to the goal, so most of those are drawn again."""
    random = Random(seed)
    while True:
        task = _any_task(random, rewards, gains)
        if random.random() < 0.03 or (len(task.moves) > 5 and any(map(task.is_goal, task.moves))):
            return task


def _any_task(random, rewards, gains):
    costs = random.choice([[0, 1, 2, 5], [0, 0, 3], [1, 4], [1, 4] if rewards else []]) + [-1] * gains

    def atom(terms, predicates=PREDICATES):
        name, *arguments = random.choice(predicates)
        return (name, *(random.choice(terms + terms + OBJECTS) for _ in arguments))

    def condition(terms, depth):
        kind = random.choice(
            ["atom"] * 4 + ["not"] * 3 + ["and", "or", "forall", "exists", "="] * (depth > 0)
        )
        if kind in ("and", "or"):
            return (kind, condition(terms, depth - 1), condition(terms, depth - 1))
        if kind in ("forall", "exists"):
            return (kind, name := f"?v{len(terms)}", condition((*terms, name), depth - 1))
        if kind == "=":
            return ("=", random.choice(terms or OBJECTS), random.choice(OBJECTS))
        return atom(terms) if kind == "atom" else ("not", atom(terms))

    def draw(make):
        left, parts = Fraction(1), []
        for _ in range(random.randint(1, 2)):
            parts += [chance := left * Fraction(*random.choice(CHANCES)), make()]
            left -= chance
        return ("probabilistic", *parts)

    def effect(terms, depth):
        nested = ["draw"] * 5 + ["and"] * 3 + ["when", "when", "forall"]
        kind = random.choice(["add"] * 3 + ["delete"] * 2 + ["cost"] * bool(costs) + nested * (depth > 0))
        if kind == "draw":
            return draw(lambda: effect(terms, depth - 1))
        if kind == "and":
            return ("and", *(effect(terms, depth - 1) for _ in range(random.randint(2, 3))))
        if kind == "when":
            return ("when", condition(terms, 1), effect(terms, depth - 1))
        if kind == "forall" and len(terms) < 2:
            return ("forall", name := f"?v{len(terms)}", effect((*terms, name), depth - 1))
        if kind == "cost":
            return ("cost", random.choice(costs))
        return atom(terms, PREDICATES[:-1]) if kind == "add" else ("not", atom(terms, PREDICATES[:-1]))

    def action():
        parameters = random.choice([(), ("?v0",)])
        needs = ("and", *(condition(parameters, 1) for _ in range(random.choice([0, 1, 1, 2]))))
        price = [("cost", random.choice(costs))] if costs else []
        # A risk that the goal's own fact is lost for good makes dead ends common.
        risk = [draw(lambda: ("not", ("alive",)))] if random.random() < 0.3 else []
        return parameters, needs, ("and", effect(parameters, random.randint(1, 3)), *price, *risk)

    facts = [("alive",), *(atom(()) for _ in range(random.randint(0, 2)))]
    if random.random() < 0.25:
        facts.append(draw(lambda: ("and", atom(()), atom(()))))
    wanted = atom((), [each for each in PREDICATES[:-1] if each not in facts])
    return NaiveTask(
        OBJECTS,
        (*PREDICATES, ("alive",)),
        tuple(action() for _ in range(random.randint(3, 6))),
        ("and", *facts),
        ("and", ("alive",), wanted, condition((), 1)),
        random.choice([0, 4, 30]) if rewards else None,
    )
