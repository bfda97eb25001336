"""RDDL's operators, functions and discrete distributions, in terms of a circuit."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from ..planners.factored.circuit import ONE, ZERO, Circuit, Node, Op

Build = Callable[..., Node]  # from a circuit and the arguments

MAX_COUNT = 1000
SUM_TOLERANCE = 1e-3  # chances in the competitions' files sum to 1 only roughly, and are scaled

# fmt: off
CONTINUOUS = (
    "Normal", "Uniform", "Exponential", "Weibull", "Gamma", "Beta", "Pareto", "Student", "Gumbel", "Laplace",
    "Cauchy", "Gompertz", "ChiSquare", "Kumaraswamy", "Dirichlet", "MultivariateNormal",
    "MultivariateStudent",
)
# fmt: on


def _plain(op: Op, circuit: Circuit, *arguments: Node) -> Node:
    return circuit.apply(op, *arguments)


def _difference(circuit: Circuit, left: Node, right: Node) -> Node:
    return circuit.sum((left, circuit.minus(right)))


def _of_whole_numbers(op: Op, circuit: Circuit, left: Node, right: Node) -> Node:
    """`div` or `mod`. By 0, both give 0, as in pyRDDLGym."""
    result = circuit.apply(op, left, right)
    return circuit.choose(right, circuit.apply(Op.FLOOR, result) if op is Op.DIVIDE else result, ZERO)


def times(circuit: Circuit, first: Node, second: Node) -> Node:
    """0 if the first is 0, whatever the second. Otherwise, what is undefined stays so."""
    weighed = circuit.weigh(first, second)
    return (
        weighed
        if circuit.finite[first]
        else circuit.choose(second, weighed, _difference(circuit, first, first))
    )


def bernoulli(circuit: Circuit, chance: Node) -> Node:
    chance = circuit.apply(Op.CHANCE, chance)
    return circuit.draw([(_difference(circuit, ONE, chance), ZERO), (chance, ONE)])


def binomial(circuit: Circuit, most: int, trials: Node, chance: Node) -> Node:
    """For at most that many trials."""
    number, chance = circuit.constant, circuit.apply(Op.CHANCE, chance)
    is_count = circuit.all((circuit.at_most(ZERO, trials), is_whole(circuit, trials)))
    trials = circuit.apply(Op.MIN, trials, number(most))
    miss, options = _difference(circuit, ONE, chance), []
    ways = circuit.choose(is_count, ONE, number(math.nan))
    for hits in range(most + 1):
        misses = circuit.sum((trials, number(-hits)))
        powers = circuit.apply(Op.POWER, chance, number(hits)), circuit.apply(Op.POWER, miss, misses)
        options.append((circuit.weigh(ways, circuit.product(powers), any_order=True), number(hits)))
        ways = circuit.apply(Op.DIVIDE, circuit.product((ways, misses)), number(hits + 1))
    return circuit.draw(options)


def is_whole(circuit: Circuit, node: Node) -> Node:
    return ONE if circuit.whole[node] else circuit.equal(node, circuit.apply(Op.FLOOR, node))


def _poisson(circuit: Circuit, count: int, rate: Node) -> Node:
    logarithm = circuit.weigh(circuit.constant(count), circuit.apply(Op.LOG, rate))
    terms = logarithm, circuit.minus(rate), circuit.constant(-math.lgamma(count + 1))
    return circuit.apply(Op.EXP, circuit.sum(terms))


def _negative_binomial(circuit: Circuit, failures: int, successes: Node, chance: Node) -> Node:
    chance, number = circuit.apply(Op.CHANCE, chance), circuit.constant
    throws = circuit.apply(Op.LOG_GAMMA, circuit.sum((successes, number(failures))))
    orders = circuit.sum((circuit.apply(Op.LOG_GAMMA, successes), number(math.lgamma(failures + 1))))
    ways = circuit.apply(Op.EXP, _difference(circuit, throws, orders))
    misses = circuit.apply(Op.POWER, _difference(circuit, ONE, chance), number(failures))
    return circuit.product((ways, circuit.apply(Op.POWER, chance, successes), misses))


def _geometric(circuit: Circuit, throws: int, chance: Node) -> Node:
    return _negative_binomial(circuit, throws - 1, ONE, chance) if throws else ZERO


def cut_off(chance_of: Build, circuit: Circuit, highest: int, *parameters: Node) -> Node:
    """A draw of 0 or more, in which `highest` stands for all values from there on."""
    *chances, least = (
        circuit.apply(Op.CHANCE, chance_of(circuit, count, *parameters)) for count in range(highest + 1)
    )
    # The subtraction can round a rare outcome to an impossible one.
    rest = circuit.apply(Op.MAX, _difference(circuit, ONE, circuit.sum(chances)), least)
    return circuit.draw(zip([*chances, rest], map(circuit.constant, range(highest + 1)), strict=True))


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
    "/": partial(_plain, Op.DIVIDE),
    "neg": Circuit.minus,
    "~": Circuit.negation,
    "<=>": lambda c, x, y: c.equal(c.truth(x), c.truth(y)),
    "==": Circuit.equal,
    "~=": lambda c, x, y: c.negation(c.equal(x, y)),
    "<": Circuit.less,
    ">": lambda c, x, y: c.less(y, x),
    "<=": Circuit.at_most,
    ">=": lambda c, x, y: c.at_most(y, x),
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
    "div": (2, partial(_of_whole_numbers, Op.DIVIDE)),
    "mod": (2, partial(_of_whole_numbers, Op.MODULO)),
    "fmod": (2, partial(_plain, Op.MODULO)),
    "pow": (2, partial(_plain, Op.POWER)),
    "log": (2, lambda c, x, base: c.apply(Op.DIVIDE, c.apply(Op.LOG, x), c.apply(Op.LOG, base))),
    "hypot": (2, lambda c, x, y: c.apply(Op.SQRT, c.sum((c.product((x, x)), c.product((y, y)))))),
    "min": (0, partial(_plain, Op.MIN)),
    "max": (0, partial(_plain, Op.MAX)),
    "Bernoulli": (1, bernoulli),
    "Binomial": (2, binomial),
    "Poisson": (1, partial(cut_off, _poisson)),
    "Geometric": (1, partial(cut_off, _geometric)),
    "NegativeBinomial": (2, partial(cut_off, _negative_binomial)),
}
COUNTS = (
    "Binomial",
    "Poisson",
    "Geometric",
    "NegativeBinomial",
)  # their highest value precedes the arguments
