"""What the rest of an episode is worth after an action: a network with one hidden layer, and its fitting.

Its inputs are the features of outlook.py. The steps that are left shift the hidden layer, and blend the
weights of the output. Most features are 0, and a row of weights is used only where its feature is not.
"""

from typing import Any, NamedTuple

import numpy as np

from ...runtime.jit import helper, inlined, kernel
from ...runtime.lanes import add_product, load, spread, store

Array = Any
HIDDEN = 128
CLOCKS = 4  # functions of the steps that are left
_LEAK = np.float32(0.05)
_MOST_OUTPUT = 20.0
BATCH = 64
_FIRST_WEIGHTS = 0.3  # their standard deviation
_FORGET_DRIFT, _FORGET_SQUARES = np.float32(0.1), 0.005
_FORGET_LEVEL, _CENTRING = 0.003, 0.3
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


class Network(NamedTuple):
    weights: (
        Array  # [row, hidden]: the clocks' rows of the output, their rows of the input, then the features'
    )
    levels: Array  # [step], added to the output
    scale: Array  # one number. An output of x is worth `scale * sinh(x)`, so large values may err by more
    clocks: Array  # [step, output or input, clock]

    def copy(self) -> "Network":
        return Network(self.weights.copy(), self.levels.copy(), self.scale.copy(), self.clocks)

    def approach(self, other: "Network", share: float) -> None:
        for name in ("weights", "levels", "scale"):
            own = getattr(self, name)
            own += (getattr(other, name) - own) * share


class Pace(NamedTuple):
    """The rates of learning."""

    output: float
    clocks: float
    features: float


class Samples(NamedTuple):
    """Steps that were played, in slots that are each filled at one go."""

    sizes: Array  # [slot]
    starts: Array  # [slot, sample]: its first entry, and where the last one ends
    features: Array  # [slot, entry]
    amounts: Array  # [slot, entry]
    steps: Array  # [slot, sample]
    targets: Array  # [slot, sample]


class Trainer(NamedTuple):
    """Adam, which passes over the rows that a batch did not read."""

    slopes: Array  # like the weights
    drifts: Array  # like the weights: the running mean of the slopes
    squares: Array  # like the weights: the running mean of the squared slopes
    updates: Array  # [row]
    touched: Array  # [row]
    visits: Array  # [step]
    centres: Array  # [step]: the running mean of the output
    hidden: Array
    output: Array


def new_network(features: int, horizon: int, misses_reward: bool, random: np.random.Generator) -> Network:
    """It outputs 0, so its policy takes the best reward of each step."""
    left = np.arange(horizon)[::-1]
    soon, later, share = -np.expm1(-left / 2), -np.expm1(-left / 8), left / max(horizon, 1)
    always = np.ones(horizon)
    clocks = [[soon, later, share, always * misses_reward], [1 - soon, 1 - later, 4 * share - 2, always]]
    weights = random.normal(0, _FIRST_WEIGHTS, (2 * CLOCKS + features, HIDDEN)).astype(np.float32)
    weights[:CLOCKS] = 0
    return Network(
        weights,
        np.zeros(horizon),
        np.zeros(1),
        np.ascontiguousarray(np.transpose(clocks, (2, 0, 1)), np.float32),
    )


def new_trainer(network: Network) -> Trainer:
    rows = len(network.weights)
    slopes, drifts, squares = np.zeros((3, rows, HIDDEN), np.float32)
    (visits, centres), (hidden, output) = (
        np.zeros((2, len(network.levels))),
        np.zeros((2, HIDDEN), np.float32),
    )
    return Trainer(
        slopes, drifts, squares, np.zeros(rows), np.zeros(rows, np.bool_), visits, centres, hidden, output
    )


@inlined
def scrambled(key: Any, number: Any) -> Any:
    """SplitMix64: a new key, whose bits look independent of those for any other key or number."""
    mixed = np.uint64(key) + (np.uint64(number) + np.uint64(1)) * _GOLDEN
    mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return mixed ^ mixed >> np.uint64(31)


@inlined
def uniform(key: Any, number: Any) -> Any:
    return np.int64(scrambled(key, number) >> np.uint64(11)) * 2.0**-53


@inlined
def feature_row(weights: Array, feature: Any) -> Any:
    return load(weights, (2 * CLOCKS + feature) * HIDDEN, HIDDEN)


@inlined
def start_at(network: Network, step: int, output: Array) -> Any:
    """Writes this step's weights of the output, and returns the hidden layer before any feature."""
    blend = hidden = spread(0, HIDDEN)
    for clock in range(CLOCKS):
        blend = add_product(
            blend, network.clocks[step, 0, clock], load(network.weights, clock * HIDDEN, HIDDEN)
        )
    store(output, 0, blend)
    for clock in range(CLOCKS):
        hidden = add_product(
            hidden, network.clocks[step, 1, clock], feature_row(network.weights, clock - CLOCKS)
        )
    return hidden


@helper.using(fastmath=True)
def _output(hidden: Array, output: Array) -> Any:
    total = np.float32(0)
    for unit in range(HIDDEN):
        total += output[unit] * (hidden[unit] if hidden[unit] > 0 else _LEAK * hidden[unit])
    return np.float64(total)


@helper.using(fastmath=True)
def _output_of_shift(hidden: Array, output: Array, shift: Array) -> Any:
    """To the first order, so that a shift whose mean is 0 is worth 0 on average."""
    total = np.float32(0)
    for unit in range(HIDDEN):
        total += output[unit] * (shift[unit] if hidden[unit] > 0 else _LEAK * shift[unit])
    return np.float64(total)


@helper
def _link(scale: float, output: float) -> tuple[float, float]:
    """The worth of an output, and its slope."""
    growth = np.exp(min(max(output, -_MOST_OUTPUT), _MOST_OUTPUT))
    return scale * (growth - 1 / growth) / 2, scale * (growth + 1 / growth) / 2


@inlined
def worth(scale: float, hidden: Array, output: Array) -> float:
    return _link(scale, _output(hidden, output))[0]


@inlined
def worth_of_shift(scale: float, hidden: Array, output: Array, shift: Array) -> Any:
    return _link(scale, _output(hidden, output))[1] * _output_of_shift(hidden, output, shift)


@inlined
def _add_slope(slopes: Array, touched: Array, row: Any, amount: Any, slope: Any) -> None:
    store(slopes, row * HIDDEN, add_product(load(slopes, row * HIDDEN, HIDDEN), amount, slope))
    touched[row] = True


@inlined
def _error(network: Network, trainer: Trainer, step: int, output: float, target: float) -> Any:
    """Its weight depends on the estimate and not on the target, so the fit is still to the mean.

    The output is also drawn toward a mean of 0 in each step. The level makes up for that, and the network is
    left with the differences between states, which are far smaller than their values.
    """
    estimate, steepness = _link(network.scale[0], output)
    error = (target - network.levels[step] - estimate) / steepness
    trainer.visits[step] += 1
    share = 1 / trainer.visits[step] + _FORGET_LEVEL
    network.levels[step] += share * error * network.scale[0]
    trainer.centres[step] += share * (output - trainer.centres[step])
    return np.float32(error - _CENTRING * trainer.centres[step])


@inlined
def _study(network: Network, trainer: Trainer, samples: Samples, slot: int, sample: Any) -> None:
    step, hidden, output = samples.steps[slot, sample], trainer.hidden, trainer.output
    entries = range(samples.starts[slot, sample], samples.starts[slot, sample + 1])
    total = start_at(network, step, output)
    for entry in entries:
        total = add_product(
            total, samples.amounts[slot, entry], feature_row(network.weights, samples.features[slot, entry])
        )
    store(hidden, 0, total)
    error = _error(network, trainer, step, _output(hidden, output), samples.targets[slot, sample])
    for unit in range(HIDDEN):
        slope = error if hidden[unit] > 0 else error * _LEAK
        hidden[unit], output[unit] = hidden[unit] * slope, output[unit] * slope
    slopes, touched = trainer.slopes, trainer.touched
    for clock in range(CLOCKS):
        _add_slope(slopes, touched, clock, network.clocks[step, 0, clock], load(hidden, 0, HIDDEN))
        _add_slope(slopes, touched, CLOCKS + clock, network.clocks[step, 1, clock], load(output, 0, HIDDEN))
    back = load(output, 0, HIDDEN)
    for entry in entries:
        _add_slope(
            slopes, touched, 2 * CLOCKS + samples.features[slot, entry], samples.amounts[slot, entry], back
        )


@helper.using(fastmath=True)
def _descend(weights: Array, slopes: Array, drifts: Array, squares: Array, rate: Any, forget: Any) -> None:
    for unit in range(HIDDEN):
        slope = slopes[unit]
        squares[unit] += forget * (slope * slope + np.float32(1e-10) - squares[unit])
        drifts[unit] += _FORGET_DRIFT * (slope + np.float32(1e-20) - drifts[unit])  # never denormal
        weights[unit] += rate * drifts[unit] / np.sqrt(squares[unit])
        slopes[unit] = 0


@kernel.using(nogil=True)
def fit(network: Network, trainer: Trainer, samples: Samples, slots: Array, key: int, pace: Pace) -> Any:
    """Studies a random sample from each of `slots`. Returns how many rows of weights that went through."""
    work: Any = 0
    for turn in range(len(slots)):
        slot = slots[turn]
        sample = np.int64(uniform(np.uint64(key), turn) * samples.sizes[slot])
        _study(network, trainer, samples, slot, sample)
        work += 4 * CLOCKS + np.int64(samples.starts[slot, sample + 1] - samples.starts[slot, sample])
        for row in range(len(trainer.touched) if turn % BATCH == BATCH - 1 else 0):
            if trainer.touched[row]:
                trainer.touched[row], trainer.updates[row], work = False, trainer.updates[row] + 1, work + 3
                forget = np.float32(max(1 / trainer.updates[row], _FORGET_SQUARES))
                rate = pace.output if row < CLOCKS else pace.clocks if row < 2 * CLOCKS else pace.features
                moments = trainer.slopes[row], trainer.drifts[row], trainer.squares[row]
                _descend(network.weights[row], *moments, np.float32(rate), forget)
    return work
