"""What can be told of a Fast Downward search from its text. Whatever is not recognised proves nothing."""

import ast
import re
from collections.abc import Mapping

from ..errors import InputError, shown
from .presets import Preset

# As Fast Downward documents them. Each refuses the conditional effects that it cannot handle. h^m ignores
# them instead, and so is not listed.
_ADMISSIBLE = frozenset(
    {"blind", "hmax", "lmcut", "cegar", "merge_and_shrink", "landmark_cost_partitioning"}
    | {"pdb", "cpdbs", "ipdb", "zopdbs"}
)
_HARMLESS_OPTIONS = ("pruning", "max_time", "description", "verbosity")
_UNKNOWN = frozenset({"unknown"})

Heuristics = frozenset[str]


def preset_for_search(text: str) -> Preset:
    search = "".join(text.split())
    if not re.match(r"[A-Za-z_]\w*\(", search) or not (search.isascii() and search.isprintable()):
        raise InputError(f"expected a search such as astar(lmcut()), found {shown(text)}")
    # The syntax is Python's, but for numbers such as 2M.
    as_python = re.sub(r"\b(\d+)[kmg]\b", r"\1", search.lower())
    try:
        heuristics = _guiding_astar(ast.parse(as_python, mode="eval").body, {})
    except (SyntaxError, RecursionError, MemoryError):
        heuristics = _UNKNOWN
    if "lm_zg" in as_python:  # its authors are not sure of it under conditional effects
        heuristics = _UNKNOWN
    return Preset(
        search,
        admissible=heuristics <= _ADMISSIBLE,
        admissible_with_axioms=heuristics == {"blind"},
        anytime="iterated(" in as_python,
    )


def _guiding_astar(search: ast.expr, named: Mapping[str, Heuristics]) -> Heuristics:
    """The heuristics, if the search is A* on the true costs and without a bound."""
    match search:
        case ast.Call(ast.Name("let"), [ast.Name(name), value, body], []):
            return _guiding_astar(body, {**named, name: _heuristics(value, named)})
        case ast.Call(ast.Name("astar"), evaluators, options) if len(evaluators) <= 2:
            for option in options:
                if option.arg in ("eval", "lazy_evaluator"):
                    evaluators = [*evaluators, option.value]
                elif option.arg not in _HARMLESS_OPTIONS and ast.unparse(option) != "cost_type=normal":
                    return _UNKNOWN
            return _all_heuristics(evaluators, named)
    return _UNKNOWN


def _heuristics(evaluator: ast.expr, named: Mapping[str, Heuristics]) -> Heuristics:
    match evaluator:
        case ast.Name(name):
            return named.get(name, _UNKNOWN)
        case ast.Call(ast.Name("max"), [ast.List(parts)], []):
            return _all_heuristics(parts, named)
        case ast.Call(ast.Name(name)):
            return frozenset({name})
    return _UNKNOWN


def _all_heuristics(evaluators: list[ast.expr], named: Mapping[str, Heuristics]) -> Heuristics:
    return frozenset(name for part in evaluators for name in _heuristics(part, named)) or _UNKNOWN
