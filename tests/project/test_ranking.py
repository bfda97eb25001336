import importlib

import pytest

from . import ROOT


@pytest.mark.slow
def test_the_page_ranks_by_the_published_values(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    page = (ROOT / "docs" / "results" / "ranking.md").read_text()
    tables = importlib.import_module("ranking").ranking_tables()
    assert "| 48 % |" in tables.pop("ranking-both") and "48 % of the optimum" in page
    assert [f"<!-- table: {name} -->\n{table}" in page for name, table in tables.items()] == [True] * 2
