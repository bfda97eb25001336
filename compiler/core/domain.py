"""What a domain gives the API and the command line. Each folder's domain.py exports one as DOMAIN."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Literal, Protocol, TypeVar

from ..errors import InputError
from ..files.source import Source
from ..planners.runtime.exhaustion import lack_of_room_for_kernels
from .options import Options
from .policy import Policy
from .result import Result, Status
from .simulation import Simulation

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .compiled import Compiled
    from .policies.dynamics import Dynamics


class Problem(Protocol):
    """A frozen dataclass, defined in its domain's folder."""

    @property
    def name(self) -> str: ...


P = TypeVar("P", bound=Problem)


@dataclass(frozen=True)
class Advice:
    """The best move from a situation: JSON keys, and the same for people."""

    keys: Mapping[str, Any]
    text: str


class StandInError(InputError):
    """A refusal of something that the domain's stand-in takes."""


class Domain(Generic[P]):
    """Importing a domain.py must stay cheap, since every one may be asked about a file.

    The API checks engines and encodings against the tuples below, and options against the folder's
    options.toml, before it calls a method.
    """

    name: str
    objective: Literal["reward", "cost"] = "reward"
    value_noun: str | None = None  # what people call the value, if not the objective
    engines: tuple[str, ...] = ()  # besides "auto"
    encodings: tuple[str, ...] = ()  # the default first
    picture_engine: str | None = None  # what `auto` means for a picture; None where there is none
    simulators: tuple[str, ...] = ()
    # The folder, and the engine, of a domain that takes these problems with their rules from a domain file.
    stand_in: str | None = None
    # The modules whose dataclasses make up a problem. With none, the domain's policies cannot be saved.
    model_modules: tuple[str, ...] = ()
    without_saving = "have no policy that can be saved"

    def instance_file(self, suite: str, number: int) -> Path:
        """The file behind a catalogue name."""
        raise NotImplementedError

    def recognises(self, source: Source) -> bool:
        """Whether the file is meant for this domain, even if it has mistakes."""
        return False

    def takes_domain_file(self, source: Source) -> bool:
        """Whether the file is in a language that has domain files, so that --domain applies."""
        return False

    def brings_other_rules(self, source: Source) -> bool:
        """Whether its domain file differs from the rules in the code, so the stand-in must read it."""
        return False

    def brings_these_rules(self, source: Source) -> bool:
        """Whether its domain file says the same, so the stand-in may read what this domain refuses."""
        return False

    def companion(self, source: Source) -> Source | None:
        """The other file that `read` needs, if any. A benchmark sends it to its workers."""
        return None

    def read(self, source: Source, **keywords: Any) -> P:
        """The problem, named `source.name`."""
        raise NotImplementedError

    def as_rddl(self, problem: P) -> Source:
        """The problem as an instance with its domain for companion, for the stand-in."""
        raise NotImplementedError

    def solve(self, problem: P, options: Options) -> Result:
        """A limit or an unsolvable problem is a Result too. The API fills in `seconds`."""
        raise NotImplementedError

    def noun_for_value(self, result: Result) -> str:
        return self.value_noun or result.objective

    def describe(self, problem: P, result: Result) -> str:
        """The answer as plain text for people; the command line adds status, value and bounds below it."""
        raise NotImplementedError

    def compile(self, problem: P, options: Options) -> "Compiled":
        raise self._cannot(problem, "do not compile to PDDL: solve them directly")

    def has_pddl(self, result: Result) -> bool:
        """Whether the problem behind this result compiles."""
        return bool(self.encodings)

    def simulate(self, problem: P, result: Result, episodes: int, seed: int, simulator: str) -> Simulation:
        raise NotImplementedError

    def describe_simulation(self, simulation: Simulation) -> str:
        """The simulation's `extras` for people."""
        return ""

    def advise(self, problem: P, options: Options, **situation: Any) -> Advice:
        raise self._cannot(problem, "have no next move to ask for")

    def dynamics(self, problem: P) -> "Dynamics":
        """Switches on `evaluate` and `to_mdp`."""
        raise self._cannot(problem, "cannot be listed state by state: advising, degrees, RDDL and PPDDL can")

    def restore_policy(self, problem: P, data: Mapping[str, Any]) -> Policy[P]:
        """From `Policy.data`. Raises ValueError or LookupError if the data does not fit the problem."""
        raise NotImplementedError

    def draw(self, problem: P, result: Result) -> "Figure":
        """Called only where there is a `picture_engine`. The result may hold no answer."""
        raise NotImplementedError

    def floor(self, problem: P) -> float:
        """The value of doing nothing, which scores 0."""
        raise self._cannot(problem, "have no value for doing nothing: give a floor column")

    def _memout_before_kernels(self, problem: P, options: Options, engine: str) -> Result | None:
        """For a domain whose solver loads numba on import: the result, if there is no room for that."""
        if "numba" in sys.modules or not (reason := lack_of_room_for_kernels(options.budget)):
            return None
        options.notify(reason)
        return Result(
            instance=problem.name,
            domain=self.name,
            engine=engine if options.engine == "auto" else options.engine,
            status=Status.MEMOUT,
            objective=self.objective,
            extras={"reason": reason},
        )

    def _cannot(self, problem: P, reason: str) -> InputError:
        return InputError(f"{self.name} problems {reason}", problem.name)
