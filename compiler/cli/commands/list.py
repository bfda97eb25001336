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
    for folder, suites in SUITE_SIZES.items():
        domain = catalogue.domain_named(folder)
        for suite in suites:
            names = SUITES[suite]
            if as_json:
                for name in names:
                    say_json({"instance": name, "suite": suite, "domain": domain.name})
            else:
                engines = ", ".join(domain.engines)
                say(f"{suite} ({len(names)} instances; engines: {engines})")
                abreast = 5 if len(suite) < 18 else 3
                for start in range(0, len(names), abreast):
                    say("  " + "  ".join(names[start : start + abreast]))
