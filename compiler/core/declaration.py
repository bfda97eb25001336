"""What a domain declares in its options.toml: its files and its options.

It is data, and not code, so that the command line is built without importing any domain.
"""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

# An option goes to the domain's reader, to compiling and solving, to solving alone, or to `advise`.
Stage = Literal["read", "compile", "solve", "situation"]
STAGES: tuple[Stage, ...] = ("read", "compile", "solve", "situation")


@dataclass(frozen=True, kw_only=True)
class Declared:
    """One option. Domains that share a keyword give it the same type, and each its own help."""

    keyword: str
    stage: Stage
    help: str
    # A file reaches the domain as a Source. A list may be repeated, and arrives joined by commas.
    # `on` is a flag that gives True, and `off` is the flag --no-KEYWORD, which gives False.
    type: Literal["text", "int", "float", "file", "list", "on", "off"] = "text"
    many: bool = False  # may be repeated, and arrives as a list
    metavar: str | None = None
    alias: str | None = None  # a second flag
    selects: str | None = None  # the value that makes any file this domain's

    @property
    def flag(self) -> str:
        return ("--no-" if self.type == "off" else "--") + self.keyword.replace("_", "-")


@dataclass(frozen=True, kw_only=True)
class Declaration:
    folder: str
    title: str  # as in "Options for ..."
    files: Mapping[str, str] = field(default_factory=dict)  # what a file holds, by its usual endings
    language: str | None = None  # the language folder whose own model is a problem of this domain
    options: tuple[Declared, ...] = ()

    @classmethod
    def read(cls, folder: Path) -> "Declaration":
        tables = tomllib.loads((folder / "options.toml").read_text(encoding="utf-8"))
        options = tuple(
            Declared(keyword=keyword, stage=stage, **fields)
            for stage in STAGES
            for keyword, fields in tables.pop(stage, {}).items()
        )
        return cls(folder=folder.name, options=options, **tables)

    def at(self, *stages: Stage) -> dict[str, Declared]:
        return {option.keyword: option for option in self.options if option.stage in stages}


def options_of(declarations: Iterable[Declaration], *stages: Stage) -> Iterator[Declared]:
    return (option for declaration in declarations for option in declaration.at(*stages).values())
