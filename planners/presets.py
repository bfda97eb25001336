"""The planners that have names."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Preset:
    """A Fast Downward configuration. All are complete, so an exhausted search proves unsolvability."""

    search: str | None = None
    alias: str | None = None
    admissible: bool = False  # A* under a heuristic that never overestimates


PRESETS = {
    "lmcut": Preset("astar(lmcut())", admissible=True),
    "hmax": Preset("astar(hmax())", admissible=True),
    "ff-greedy": Preset("let(hff,ff(),lazy_greedy([hff],preferred=[hff]))"),
    "ff-astar": Preset("astar(ff())"),
    "lama": Preset(alias="seq-sat-lama-2011"),
}
DEFAULT_PRESET = "lmcut"
PLANNERS = (*PRESETS, "symk", "pyperplan")
