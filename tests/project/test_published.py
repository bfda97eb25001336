import importlib
import json
import re

import pytest

from planc.core.suites import INSTANCES
from planc.scoring.references import PUBLISHED_VALUES, published_lines

from ..advising.known import KNOWN
from ..general.known import OPTIMA
from . import ROOT

LINES = {line["instance"]: line for line in map(json.loads, PUBLISHED_VALUES.read_text().splitlines())}


def test_every_competition_instance_has_a_line_and_its_command():
    assert set(published_lines()) == {name for name in INSTANCES if not name.startswith("tiles")}
    assert all(line["command"].startswith(f"planc solve {name} ") for name, line in LINES.items())
    assert all(line["lower"] <= line["value"] <= line["upper"] for line in LINES.values())


@pytest.mark.parametrize("name", [name for name, known in KNOWN.items() if known.optimum])
def test_independent_optima_agree(name):
    assert LINES[name]["lower"] == LINES[name]["upper"] == pytest.approx(KNOWN[name].optimum, abs=1e-4)


def test_the_optima_of_an_independent_interpreter_agree():
    assert {name: LINES[name]["upper"] for name in OPTIMA} == pytest.approx(OPTIMA, rel=1e-5)


def test_the_docs_tables_show_the_published_values(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    publish = importlib.import_module("publish")
    page = publish.RESULTS_PAGE.read_text()
    assert "| dice-2018 | 20 | 20 |" in page
    assert publish.page_with_table(page, list(LINES.values())) == page


def test_the_docs_comparisons_with_the_literature_hold():
    literature = json.loads((ROOT / "benchmarks" / "literature.json").read_text())
    advising = {name: LINES[name] for name in literature["best_ipc_planner"]}
    assert all(literature["thesis"][name] > line["upper"] for name, line in advising.items())
    far_ahead = [
        int(name[-2:])
        for name, line in advising.items()
        if line["lower"] >= literature["best_ipc_planner"][name] + 40
    ]
    assert far_ahead == [5, 7, 8, *range(10, 21)]


def test_the_readmes_bold_figures_are_published_or_on_a_page_that_their_row_links():
    def proven(domain):
        return sum(line["domain"] == domain and line["status"] == "optimal" for line in LINES.values())

    counted = {f"{proven('advising')} of 30", f"{proven('rddl')} of 230"}
    section = (ROOT / "README.md").read_text().partition("## Headline figures")[2].partition("\n## ")[0]
    assert counted <= set(re.findall(r"\*\*(.*?)\*\*", section))
    for row in section.splitlines():
        pages = " ".join((ROOT / page).read_text() for page in re.findall(r"\((docs/[^)#]*)", row))
        for figure in set(re.findall(r"\*\*(.*?)\*\*", row)) - counted:
            assert re.search(rf"(?<![\d.]){re.escape(figure)}(?!\.?\d)", " ".join(pages.split())), figure


def test_only_scoring_reads_them():
    sources = [*(ROOT / "compiler").rglob("*.py"), *(ROOT / "planners").rglob("*.py")]
    readers = {path.parent.name for path in sources if "published.jsonl" in path.read_text()}
    assert readers == {"scoring"}
