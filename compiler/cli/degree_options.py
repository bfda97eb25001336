"""The options that describe a degree and a student, for every command that reads one."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from typer import Option

Command = Callable[..., Any]

# By the keyword of `load`: the type, the placeholder and the help.
_OPTIONS: dict[str, tuple[Any, str, str]] = {
    "credits": (float, "N", "the most credits in a term [default: 18]."),
    "pass_rate": (float, "P", "the pass rate of a course that has none [default: 0.9]."),
    "pass_rates": (str, "FILE", "a table of courses with pass or DFW rates."),
    "passed": (list[str], "A,B", "courses passed, by name, ID, or prefix and number."),
    "start": (str, "SEASON", "the season of the coming term [default: Fall]."),
    "within": (int, "N", "the terms that count as on time [default: four years]."),
    "system": (str, "NAME", "semester or quarter, if not as the file says."),
    "ignore_unknown": (bool, "", "drop requisites that name no course of the file."),
}


def degree_options(but: str = "", lead: str = "Degrees: ") -> Callable[[Command], Command]:
    """Adds them to a command, whose `**degree` receives those that were given."""

    def decorate(command: Command) -> Command:
        added = [_parameter(name, lead) for name in _OPTIONS if name != but]

        @wraps(command)
        def with_options(**keywords: Any) -> Any:
            absent = {option.name for option in added if keywords[option.name] is None}
            return command(**{name: value for name, value in keywords.items() if name not in absent})

        signature = inspect.signature(command)
        parameters = [*list(signature.parameters.values())[:-1], *added]
        vars(with_options)["__signature__"] = signature.replace(parameters=parameters)
        with_options.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return with_options

    return decorate


def _parameter(name: str, lead: str) -> inspect.Parameter:
    kind, metavar, text = _OPTIONS[name]
    text = lead + text if lead else text[0].upper() + text[1:]
    option = Option(f"--{name.replace('_', '-')}", metavar=metavar or None, help=text)
    annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
