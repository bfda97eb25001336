"""The hot loop of the tracked part of a split."""

from ..mdp.jit import kernel
from ..mdp.process import Floats, Integers


@kernel
def spend_free_slots(values: Floats, rows: Floats, padded: Floats, jumps: Integers) -> None:
    """Fills each state's row, by free slots and then stock, from its values a semester later.

    A slot adds `jump` to the stock with chance 1 / jump, for the best jump. That goes into `jumps` if given.
    """
    width = values.shape[1]
    for state in range(len(values)):
        for stock in range(width):
            rows[state, stock] = values[state, stock]
        for start in range(width, rows.shape[1], width):
            fewer, row = rows[state, start - width : start], rows[state, start:]
            for stock in range(width):
                padded[stock] = row[stock] = fewer[stock]
            for stock in range(width, len(padded)):
                padded[stock] = fewer[width - 1]
            for jump in range(1, len(padded) - width + 1):
                ahead, chance = padded[jump:], 1 / jump
                for stock in range(width):
                    value = padded[stock] + chance * (ahead[stock] - padded[stock])
                    if len(jumps) and value < row[stock]:
                        jumps[state, start + stock] = jump
                    row[stock] = value if value < row[stock] else row[stock]


@kernel
def offer_course(
    rows: Floats,
    states: Integers,
    children: Integers,
    bonus: Floats,
    fee: float,
    chances: Floats,
    works: Integers,
    prices: Floats,
    blocked: Floats,
    scratch: Floats,
    choices: Integers,
) -> None:
    """Lets each of `states` spend a slot on one course. The offer taken, plus one, goes into `choices`."""
    span = len(scratch)
    width = rows.shape[1] - span
    for index in range(len(states)):
        own, passed = rows[states[index]], rows[children[index]]
        for cell in range(span):
            scratch[cell] = own[cell]
        for offer in range(len(chances)):
            chance, work = chances[offer] + bonus[index], works[offer]
            cost = fee + chance * prices[offer]
            best, failed, barred = own[width + work :], scratch[work:], blocked[offer, work:]
            for cell in range(span - work):
                value = cost + barred[cell] + chance * passed[cell] + (1 - chance) * failed[cell]
                if len(choices) and value < best[cell]:
                    choices[states[index], width + work + cell] = offer + 1
                best[cell] = value if value < best[cell] else best[cell]
            for cell in range(width - 1, span, width):  # a full stock never runs down
                value = cost + chance * passed[cell] + (1 - chance) * scratch[cell]
                if value < own[width + cell]:
                    own[width + cell] = value
                    if len(choices):
                        choices[states[index], width + cell] = offer + 1
