"""The `planc` program: finds the commands, and turns their outcome into an exit code."""

import gc
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer
from typer.models import CommandInfo

from ..core.version import __version__
from ..planners.regression.watch import abandoned_work_is_running
from ..planners.runtime.blas import start_with_one_blas_thread
from ..planners.runtime.interruption import signals_as_ctrl_c
from . import commands
from .exit_codes import BAD_INPUT, INTERRUPTED, PIPE_CLOSED, report_failure
from .printing import input_warnings_as_lines, say, warn

_FIRST_IN_HELP = ("solve", "compile", "simulate", "next", "degree", "list", "plan", "strips", "interpret")


def main(arguments: Sequence[str] | None = None) -> int:
    """Without arguments this is the program itself, which owns the process."""
    if arguments is not None:
        return _run(arguments)
    start_with_one_blas_thread()
    gc.set_threshold(50_000)  # libraries load many objects, and none of them is garbage
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the shell
            setattr(sys, name, Path(os.devnull).open("w"))  # noqa: SIM115
    code = _run(sys.argv[1:])
    _drop_unwritable_output()
    if abandoned_work_is_running():
        os._exit(code)  # one diagram operation can take minutes, and all output is flushed by now
    gc.freeze()  # or Python would search them all for garbage as it exits
    return code


def _run(arguments: Sequence[str]) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name that the terminal cannot show is no reason to fail
    with input_warnings_as_lines():
        try:
            with signals_as_ctrl_c():
                app = build_app()
                return int(app(list(arguments) or ["--help"], prog_name="planc", standalone_mode=False) or 0)
        except typer.TyperException as error:
            warn(" ".join(error.format_message().split()) + " (see --help)")
            return BAD_INPUT
        except (KeyboardInterrupt, typer.Abort):
            return INTERRUPTED
        except SystemExit as ending:
            if isinstance(ending.__context__, BrokenPipeError):  # typer's answer to it
                return PIPE_CLOSED
            raise
        except Exception as error:
            return report_failure(error)


def _drop_unwritable_output() -> None:
    """Python would try it again at exit, complain, and change the exit code."""
    for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def build_app() -> typer.Typer:
    app = typer.Typer(
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_planc)
    for module in pkgutil.iter_modules(commands.__path__):
        import_module(f"{commands.__name__}.{module.name}").register(app)
    app.registered_commands.sort(key=_place_in_help)
    return app


def _place_in_help(command: CommandInfo) -> int:
    name = command.name or getattr(command.callback, "__name__", "")
    return (*_FIRST_IN_HELP, name).index(name)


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

    Start with `planc solve advising-2018/01`, or with your own PPDDL, RDDL or PDDL file. For a university
    degree, use `planc degree FILE`. `planc COMMAND --help` explains a command.

    Exit codes: 0 answered, 1 internal error, 2 bad input, 3 unsolvable, 4 limit hit, 130 interrupted.
    """
