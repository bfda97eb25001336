"""The `planc` program: finds the commands, and turns their outcome into an exit code."""

import io
import os
import pkgutil
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Annotated

import typer

from ..core.version import __version__
from ..planners.regression.watch import abandoned_work_is_running
from . import commands
from .exit_codes import BAD_INPUT, INTERRUPTED, report_failure
from .printing import input_warnings_as_lines, say, warn


def main(arguments: Sequence[str] | None = None) -> int:
    with input_warnings_as_lines():
        code = _run(sys.argv[1:] if arguments is None else arguments)
    if arguments is None and abandoned_work_is_running():
        os._exit(code)  # one diagram operation can take minutes, and all output is flushed by now
    return code


def _run(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name that the terminal cannot show is no reason to fail
    # SIGTERM unwinds like Ctrl-C, so that scratch files are removed.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return int(build_app()(list(arguments) or ["--help"], prog_name="planc", standalone_mode=False) or 0)
    except typer.TyperException as error:
        warn(" ".join(error.format_message().split()) + " (see --help)")
        return BAD_INPUT
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except Exception as error:
        return report_failure(error)
    finally:
        signal.signal(signal.SIGTERM, previous)


def build_app() -> typer.Typer:
    app = typer.Typer(
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_planc)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        say(f"planc {__version__}")
        raise typer.Exit


def _planc(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Compile decision problems to PDDL, solve them, and get MDP values with proven bounds.

    Exit codes: 0 answered, 1 internal error, 2 bad input, 3 unsolvable, 4 limit hit, 130 interrupted.
    """
