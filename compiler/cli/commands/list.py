"""planc list"""

import typer

from ... import catalogue
from ...core.suites import SUITE_SIZES, SUITES
from .. import parameters as p
from ..printing import say, say_json


def register(app: typer.Typer) -> None:
    app.command("list")(list_instances)


def list_instances(as_json: p.Json = False) -> None:
    """List the catalogue's suites and instances."""
    for domain, suites in SUITE_SIZES.items():
        for suite in suites:
            names = SUITES[suite]
            if as_json:
                for name in names:
                    say_json({"instance": name, "suite": suite, "domain": domain})
            else:
                engines = ", ".join(catalogue.domain_named(domain).engines)
                say(f"{suite} ({len(names)} instances; engines: {engines})")
                for start in range(0, len(names), 5):
                    say("  " + "  ".join(names[start : start + 5]))
