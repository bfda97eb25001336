"""The planners that have names."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preset:
    """A Fast Downward configuration, and what is known of it."""

    search: str | None = None
    alias: str | None = None
    admissible: bool = False  # A* under a heuristic that never overestimates, on a task without axioms
    admissible_with_axioms: bool = False
    complete: bool = False  # it discards only true dead ends, so running out of states proves something
    anytime: bool = False  # it goes on after its first plan


PRESETS = {
    "lmcut": Preset("astar(lmcut())", admissible=True, complete=True),
    "hmax": Preset("astar(hmax())", admissible=True, complete=True),
    "blind": Preset("astar(blind())", admissible=True, admissible_with_axioms=True, complete=True),
    "ff-greedy": Preset("let(hff,ff(),lazy_greedy([hff],preferred=[hff]))", complete=True),
    "ff-astar": Preset("astar(ff())", complete=True),
    "cea": Preset("astar(cea())"),
    "lama-first": Preset(alias="lama-first", complete=True),
    "lama": Preset(alias="seq-sat-lama-2011", complete=True, anytime=True),
}
DEFAULT_PRESET = "lmcut"
PLANNERS = (*PRESETS, "symk", "pyperplan")
