"""planc list"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated

import typer

from ... import catalogue
from ...core.records import Record
from ...core.suites import INSTANCES, SUITE_SIZES, SUITES, canonical_name, expand_suites
from ...errors import InputError, shown
from ...files.text_table import text_table
from ...scoring.references import published_lines
from .. import parameters as p
from ..printing import say, say_json

_FOLDERS = {suite: folder for folder, suites in SUITE_SIZES.items() for suite in suites}


def register(app: typer.Typer) -> None:
    app.command("list", short_help="List the problems that come with planc.")(list_instances)


def list_instances(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="SUITE", help="Suites or instances to show in full.")
    ] = None,
    as_json: p.Json = False,
) -> None:
    """List the problems that come with planc, and their published values."""
    instances = [canonical_name(name) for name in expand_suites(names or SUITES)]
    if unknown := [name for name in instances if name not in INSTANCES]:
        raise InputError(
            f"expected a suite or an instance that `planc list` shows, found {shown(unknown[0])}"
        )
    published = published_lines()
    if as_json:
        for name in instances:
            suite = name.partition("/")[0]
            domain = catalogue.domain_named(_FOLDERS[suite]).name
            say_json({**published.get(name, {}), "instance": name, "suite": suite, "domain": domain})
    else:
        say("\n".join(_values(instances, published) if names else _suites(published)))


def _suites(published: Mapping[str, Record]) -> Iterator[str]:
    rows = []
    for suite, names in SUITES.items():
        statuses = [published[name]["status"] for name in names if name in published]
        proven = statuses.count("optimal")
        engines = ", ".join(catalogue.domain_named(_FOLDERS[suite]).engines)
        rows.append((f"{names[0]} to {len(names):02}", proven or "", len(statuses) - proven or "", engines))
    yield text_table(("Instances", "Proven optima", "Bounds only", "Engines"), rows, "<>><")
    yield "\n`planc list advising-2018` shows a suite's values. `planc solve advising-2018/01` solves one."


def _values(instances: Sequence[str], published: Mapping[str, Record]) -> Iterator[str]:
    rows = [_row(name, published.get(name)) for name in instances]
    yield text_table(("Instance", "Status", "Value", "Lower", "Upper", "CPU seconds"), rows, "<<>>>>")
    yield "\nValue is the expected reward of planc's policy. The optimal reward lies between Lower and Upper."
    if any(published.get(name, {}).get("simulated_bound") for name in instances):
        yield "A bound with * holds with 99.9 % confidence, from simulation. The others are proven."


def _row(name: str, line: Record | None) -> tuple[str, ...]:
    if line is None:
        return name, "not published", "", "", "", ""
    figures = (
        "" if line[key] is None else f"{'*' * (line['simulated_bound'] == key)}{line[key]:.4f}"
        for key in ("value", "lower", "upper")
    )
    return name, line["status"], *figures, f"{line['cpu_seconds']:,.0f}"
