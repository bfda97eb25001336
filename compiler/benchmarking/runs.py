"""What is to be run: every input under every configuration."""

import hashlib
import json
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from itertools import product
from typing import Any

from .. import catalogue
from ..core.declaration import Stage
from ..core.suites import expand_suites
from ..errors import InputError, InputWarning, expected_one_of
from ..files.source import Source
from ..loading import flag_of, open_input, recognise, with_files
from ..planners.classical.presets import PLANNERS


@dataclass(frozen=True)
class Settings:
    engine: str = "auto"
    encoding: str | None = None
    planner: str | None = None
    seed: int = 0
    time_limit: float | None = None
    memory_limit: int | None = None


@dataclass(frozen=True)
class Run:
    """Holds its input's text, so that a worker needs no shared disk."""

    instance: str
    settings: Settings
    keywords: dict[str, Any]  # the domain's own options
    text: str = ""
    suffix: str = ""
    companion: tuple[str, str] | None = None  # the name and text of the file that goes with it
    files: dict[str, tuple[str, str]] = field(default_factory=dict)  # the text and ending of their files
    refusal: str | None = None  # why the input cannot be read
    draws: bool = False
    sheets: dict[str, tuple[str, str]] = field(default_factory=dict)  # a workbook's second one, by its name

    @cached_property
    def input_key(self) -> str:
        others = (*self.files.items(), *self.sheets.items())
        return _digest(self.instance, self.text, self.companion, self.keywords, *others)

    @property
    def key(self) -> str:
        """The same for the same content and settings: an edited file is a new run."""
        return _digest(self.input_key, asdict(self.settings))

    @property
    def source(self) -> Source:
        source = self._opened(self.instance, self.text, self.suffix)
        return replace(source, companion=Source(*self.companion) if self.companion else None)

    def _opened(self, name: str, text: str, suffix: str) -> Source:
        return Source(
            name, text, suffix, second_sheet=Source(*self.sheets[name]) if name in self.sheets else None
        )

    def options(self, *stages: Stage) -> dict[str, Any]:
        """The keywords of these stages, with the files that were sent along."""
        declared = catalogue.declaration_of(recognise(self.source, self.keywords)).at(*stages)
        given = {key: value for key, value in self.keywords.items() if key in declared}
        return with_files(given, declared, lambda name: self._opened(name, *self.files[name]))


def configurations(
    engines: Sequence[str], encodings: Sequence[str], planners: Sequence[str], common: Settings
) -> list[Settings]:
    """Their product. A name that no domain knows is a typing mistake, and is refused before anything runs."""
    domains = list(catalogue.all_domains())
    for what, given, known in (
        ("an engine", engines, ["auto", *(engine for domain in domains for engine in domain.engines)]),
        ("an encoding", encodings, [encoding for domain in domains for encoding in domain.encodings]),
        ("a planner", planners, PLANNERS),
    ):
        for name in given:
            if name not in known:
                raise InputError(expected_one_of(what, name, dict.fromkeys(known)))
    default: Sequence[str | None] = [None]
    return [
        replace(common, engine=engine, encoding=encoding, planner=planner)
        for engine, encoding, planner in product(
            engines or ["auto"], encodings or default, planners or default
        )
    ]


def plan_runs(inputs: Iterable[str], grid: Sequence[Settings], keywords: dict[str, Any]) -> list[Run]:
    given = {key: value for key, value in keywords.items() if value is not None}
    domain_file = given.pop("domain", None)
    runs = [run for name in expand_suites(inputs) for run in _runs_of(name, domain_file, grid, given)]
    for key in given:
        if not any(key in run.keywords or run.refusal for run in runs):
            warnings.warn(f"ignored {flag_of(key)}, which applies to no input", InputWarning, stacklevel=2)
    return list({run.key: run for run in runs}.values())


def _runs_of(
    name: str, domain_file: str | None, grid: Sequence[Settings], keywords: dict[str, Any]
) -> Iterator[Run]:
    files: dict[str, tuple[str, str]] = {}

    opened: list[Source] = []

    def send_along(path: str) -> str:
        opened.append(file := Source.read(path))
        files[path] = (file.text, file.suffix)
        return path

    try:
        source = open_input(name, domain_file)
        domain = recognise(source, keywords)
        declared = catalogue.declaration_of(domain).at("read", "compile", "solve")
        own = with_files({key: keywords[key] for key in keywords if key in declared}, declared, send_along)
        reading = {key: value for key, value in own.items() if declared[key].stage == "read"}
        others = {
            s.engine: source.companion or recognise(source, reading, s.engine).companion(source) for s in grid
        }
    except InputError as error:
        yield Run(name, grid[0], {}, refusal=str(error))
        return
    sheets = {
        file.name: (sheet.name, sheet.text) for file in (source, *opened) if (sheet := file.second_sheet)
    }
    # Encodings and planners multiply only the runs that use PDDL.
    with_pddl = ("auto", "fast-downward") if "fast-downward" in domain.engines else ()
    fitting = [s if s.engine in with_pddl else replace(s, encoding=None, planner=None) for s in grid]
    if not domain.encodings:
        fitting = [replace(settings, encoding=None) for settings in fitting]
    for place, settings in enumerate(dict.fromkeys(fitting)):
        companion = (other.name, other.text) if (other := others[settings.engine]) else None
        yield Run(
            source.name,
            settings,
            own,
            source.text,
            source.suffix,
            companion,
            files,
            draws=place == 0,
            sheets=sheets,
        )


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]
