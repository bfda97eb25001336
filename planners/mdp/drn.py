"""An MDP in DRN, the explicit format of the Storm model checker."""

import re
from collections.abc import Iterator

import numpy as np

from .arrays import Mask
from .model import MDP


def storm_property(mdp: MDP) -> str:
    """Whose value in the initial state is the optimum."""
    best = "max" if mdp.objective == "reward" else "min"
    if mdp.horizon:
        return f"R{best}=? [C<={mdp.horizon}]"
    return "Rmax=? [C]" if best == "max" else 'Rmin=? [F "end"]'


def drn_lines(mdp: MDP, title: str, goals: Mask | None = None) -> Iterator[str]:
    """State 0 is the initial one. The `goals` get the label "goal".

    One more state, labelled "end", follows those without actions. A discount is the chance not to go there.
    """
    parts, discount = mdp.description, float(mdp.discount)
    matrix, end = parts.transitions.copy(), parts.transitions.shape[1]
    matrix.sum_duplicates()
    yield from (f"// {_one_line(title)}", f"// The optimum is the value of: {storm_property(mdp)}")
    yield from ("@type: MDP", "@parameters", "", "@reward_models", mdp.objective)
    yield from ("@nr_states", str(end + 1), "@nr_choices", str(matrix.shape[0] + 1), "@model")
    starts, first, payoffs = matrix.indptr.tolist(), np.asarray(parts.first).tolist(), parts.payoffs.tolist()
    for state in range(end):
        yield f"state {state} [0]{' init' * (state == 0)}{' goal' * bool(goals is not None and goals[state])}"
        if state < len(mdp.states):
            yield f"//[{_one_line(mdp.states[state])}]"
        for row in range(first[state], first[state + 1]):
            name = (
                "stop" if parts.actions[row] is None else re.sub(r"[\s\[\]]+", "_", str(parts.actions[row]))
            )
            yield f"\taction {name} [{payoffs[row] + 0.0!r}]"
            span = slice(starts[row], starts[row + 1])
            outcomes = zip(matrix.indices[span].tolist(), matrix.data[span].tolist(), strict=True)
            yield from (f"\t\t{after} : {chance * discount!r}" for after, chance in outcomes if discount)
            if ending := 1 - discount if span.start < span.stop else 1:
                yield f"\t\t{end} : {ending!r}"
    yield from (f"state {end} [0] end", "\taction stop [0]", f"\t\t{end} : 1")


def _one_line(name: object) -> str:
    return " ".join(str(name).split())
