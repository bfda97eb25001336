"""Gives a command the options that the domains declare, and groups them by domain in --help."""

from collections.abc import Sequence
from dataclasses import dataclass, make_dataclass
from functools import cached_property
from types import GenericAlias
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from ..catalogue import DOMAINS, declaration
from ..core.declaration import Declared, Stage, options_of

_TYPES: dict[str, tuple[Any, str | None]] = {
    "text": (str, "NAME"),
    "int": (int, "N"),
    "float": (float, "X"),
    "file": (str, "FILE"),
    "list": (str, "A,B"),
    "on": (bool, None),
    "off": (bool, None),
}


@dataclass(frozen=True)
class Given:
    """The declared options that the user gave. A command finds them in `context.obj`."""

    values: dict[Declared, Any]

    def at(self, *stages: Stage) -> dict[str, Any]:
        return {option.keyword: value for option, value in self.values.items() if option.stage in stages}


def with_options(*stages: Stage, only: str | None = None) -> type[TyperCommand]:
    """The class of a command that takes the options of these stages, of every domain or `only` of one."""

    class Command(TyperCommand):
        @cached_property
        def declared(self) -> dict[str, Declared]:
            """A flag of the command's own wins, and so does a situation over a reader's keyword."""
            taken = {flag for parameter in self.params for flag in parameter.opts}
            domains = [declaration(folder) for folder in ([only] if only else DOMAINS)]
            return {
                option.keyword: option
                for stage in stages
                for option in options_of(domains, stage)
                if option.flag not in taken and not (only and option.selects)
            }

        @cached_property
        def added(self) -> list[Any]:
            return _parameters(list(self.declared.values()))

        def get_params(self, ctx: Any) -> list[Any]:
            return [*super().get_params(ctx), *self.added]

        def invoke(self, ctx: Any) -> Any:
            found = ((option, ctx.params.pop(keyword)) for keyword, option in self.declared.items())
            given = [(option, value) for option, value in found if value not in (None, (), [])]
            ctx.obj = Given({option: _value(option, value) for option, value in given})
            return super().invoke(ctx)

        def format_options(self, ctx: Any, formatter: Any) -> None:
            own = super().get_params(ctx)
            sections = {
                "Arguments": [each for each in own if each.param_type_name == "argument"],
                "Options": [each for each in own if each.param_type_name == "option"],
            }
            for domain in map(declaration, [only] if only else DOMAINS):
                options = [each for key, each in domain.at(*stages).items() if key in self.declared]
                sections[f"Options for {domain.title}"] = _parameters(options)
            for heading, parameters in sections.items():
                if parameters:
                    with formatter.section(heading):
                        formatter.write_dl([_help_row(parameter, ctx) for parameter in parameters])

    return Command


def _help_row(parameter: Any, ctx: Any) -> tuple[str, str]:
    """Typer would show an argument's Python type."""
    name, text = parameter.get_help_record(ctx)
    if parameter.param_type_name == "argument":
        name = parameter.metavar + "..." * (parameter.nargs != 1)
    return name, text


def _parameters(options: Sequence[Declared]) -> list[Any]:
    """Typer makes them from the signature of anything callable, such as a dataclass."""
    app = typer.Typer(add_completion=False, rich_markup_mode=None)
    app.command()(make_dataclass("Options", [(each.keyword, _annotation(each), None) for each in options]))
    return typer.main.get_command(app).params


def _annotation(option: Declared) -> Any:
    kind, metavar = _TYPES[option.type]
    if option.many or option.type == "list":
        kind = GenericAlias(list, kind)
    flags = filter(None, (option.flag, option.alias))
    return Annotated[kind | None, typer.Option(*flags, metavar=option.metavar or metavar, help=option.help)]


def _value(option: Declared, value: Any) -> Any:
    if option.type == "list":
        return ", ".join(filter(str.strip, value))
    if option.type == "off":
        return False
    return list(value) if option.many else value
