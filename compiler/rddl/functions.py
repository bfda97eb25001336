"""RDDL's operators, functions and discrete distributions, in terms of a circuit."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from ..planners.factored.circuit import ONE, ZERO, Circuit, Node, Op

Build = Callable[..., Node]  # from a circuit and the arguments

MAX_TRIALS = 1000
SUM_TOLERANCE = 1e-3  # chances in the competitions' files sum to 1 only roughly, and are scaled

# fmt: off
CONTINUOUS = (
    "Normal", "Uniform", "Exponential", "Weibull", "Gamma", "Beta", "Pareto", "Student", "Gumbel", "Laplace",
    "Cauchy", "Gompertz", "ChiSquare", "Kumaraswamy", "Dirichlet", "MultivariateNormal",
    "MultivariateStudent",
)
# fmt: on
UNBOUNDED = ("Poisson", "Geometric", "NegativeBinomial")


def _plain(op: Op, circuit: Circuit, *arguments: Node) -> Node:
    return circuit.apply(op, *arguments)


def _difference(circuit: Circuit, left: Node, right: Node) -> Node:
    return circuit.sum((left, circuit.minus(right)))


def _at_most(circuit: Circuit, left: Node, right: Node) -> Node:
    return circuit.negation(circuit.less(right, left))


def bernoulli(circuit: Circuit, chance: Node) -> Node:
    chance = circuit.apply(Op.CHANCE, chance)
    return circuit.draw([(_difference(circuit, ONE, chance), ZERO), (chance, ONE)])


def binomial(circuit: Circuit, trials: Node, chance: Node) -> Node:
    """The number of trials is a constant."""
    count, chance = int(circuit.values[trials]), circuit.apply(Op.CHANCE, chance)
    miss, number = _difference(circuit, ONE, chance), circuit.constant
    return circuit.draw(
        (
            circuit.product(
                (
                    circuit.apply(Op.POWER, chance, number(hits)),
                    circuit.apply(Op.POWER, miss, number(count - hits)),
                    number(float(math.comb(count, hits))),
                )
            ),
            number(hits),
        )
        for hits in range(count + 1)
    )


def discrete(circuit: Circuit, weights: Sequence[Node], values: Sequence[Node], normalised: bool) -> Node:
    total = circuit.sum(weights)
    if normalised:
        low, high = (circuit.constant(1 + sign * SUM_TOLERANCE) for sign in (-1, 1))
        near = circuit.all((circuit.less(low, total), circuit.less(total, high)))
        total = circuit.choose(near, total, circuit.constant(math.nan))
    chances = [
        weight if weight == ZERO else circuit.apply(Op.CHANCE, circuit.apply(Op.DIVIDE, weight, total))
        for weight in weights
    ]
    return circuit.draw(zip(chances, values, strict=True))


def best_of(circuit: Circuit, scores: Sequence[Node], values: Sequence[Node], highest: bool) -> Node:
    """The first of the values with the best score."""
    best = circuit.apply(Op.MAX if highest else Op.MIN, *scores)
    chosen = values[-1]
    for score, value in zip(scores[-2::-1], values[-2::-1], strict=True):
        chosen = circuit.choose(circuit.equal(score, best), value, chosen)
    return chosen


OPERATORS: dict[str, Build] = {
    "+": lambda c, *terms: c.sum(terms),
    "*": lambda c, *factors: c.product(factors),
    "/": partial(_plain, Op.DIVIDE),
    "neg": Circuit.minus,
    "~": Circuit.negation,
    "<=>": lambda c, x, y: c.equal(c.truth(x), c.truth(y)),
    "==": Circuit.equal,
    "~=": lambda c, x, y: c.negation(c.equal(x, y)),
    "<": Circuit.less,
    ">": lambda c, x, y: c.less(y, x),
    "<=": _at_most,
    ">=": lambda c, x, y: _at_most(c, y, x),
}

_SAME_NAME = (Op.FLOOR, Op.ROUND, Op.EXP, *(op for op in Op if Op.SQRT <= op <= Op.TANH))
# Each with its number of arguments; 0 stands for two or more.
FUNCTIONS: dict[str, tuple[int, Build]] = {
    **{op.name.lower(): (1, partial(_plain, op)) for op in _SAME_NAME},
    "abs": (1, lambda c, x: c.apply(Op.MAX, x, c.minus(x))),
    "sgn": (1, lambda c, x: _difference(c, c.less(ZERO, x), c.less(x, ZERO))),
    "ceil": (1, lambda c, x: c.minus(c.apply(Op.FLOOR, c.minus(x)))),
    "ln": (1, partial(_plain, Op.LOG)),
    "lngamma": (1, partial(_plain, Op.LOG_GAMMA)),
    "gamma": (1, lambda c, x: c.apply(Op.EXP, c.apply(Op.LOG_GAMMA, x))),
    "div": (2, lambda c, x, y: c.apply(Op.FLOOR, c.apply(Op.DIVIDE, x, y))),
    "mod": (2, partial(_plain, Op.MODULO)),
    "fmod": (2, partial(_plain, Op.MODULO)),
    "pow": (2, partial(_plain, Op.POWER)),
    "log": (2, lambda c, x, base: c.apply(Op.DIVIDE, c.apply(Op.LOG, x), c.apply(Op.LOG, base))),
    "hypot": (2, lambda c, x, y: c.apply(Op.SQRT, c.sum((c.product((x, x)), c.product((y, y)))))),
    "min": (0, partial(_plain, Op.MIN)),
    "max": (0, partial(_plain, Op.MAX)),
    "Bernoulli": (1, bernoulli),
    "Binomial": (2, binomial),
}
