"""The options that domains declare, and the commands that are built from them."""

import re
import subprocess
import sys
from collections import defaultdict

import pytest

import planc
from planc import catalogue
from planc.benchmarking.runs import Settings, plan_runs
from planc.core.declaration import STAGES, options_of

from ..project import ROOT

EXAMPLES = ROOT / "examples"


def test_domains_that_share_a_keyword_agree_on_it():
    kinds, situations = defaultdict(set), set()
    for option in options_of(catalogue.declarations(), *STAGES):
        is_situation = option.stage == "situation"
        kinds[option.keyword, is_situation].add((option.type, option.many, option.stage == "read"))
        situations |= {option.keyword} if is_situation else set()
    assert [key for key, found in kinds.items() if len(found) > 1] == []
    for declaration in catalogue.declarations():  # `next` gives such a flag to the situation
        assert declaration.at("read").keys() & situations <= declaration.at("situation").keys()


def test_help_groups_options_by_domain(cli):
    groups = dict(re.findall(r"^Options for (.*):\n((?:  .*\n)+)", cli("next", "--help").out, re.MULTILINE))
    assert re.search("--horizon N +Semesters", groups["advising"])
    assert re.search("--horizon N +Steps", groups["RDDL"])
    assert "--rolls-left" in groups["dice"] and "--horizon" not in groups["dice"]


def test_help_imports_no_domain_that_the_package_does_not():
    code = (
        "import sys, planc; before = set(sys.modules); from planc.cli.main import main;"
        "main(['solve', '--help']); print(*set(sys.modules) - before, file=sys.stderr)"
    )
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stderr
    assert "planc.cli.domain_options" in loaded
    assert not {f"planc.{folder}" for folder in catalogue.DOMAINS} & set(loaded.split())


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("solve tiles/01 --scheduler nonsense", "--scheduler does not apply to tiles"),
        ("compile tiles/01 --no-prune", "--no-prune does not apply to tiles"),
        ("simulate dice-2018/01 --credits 0", "--credits does not apply to dice"),
        ("next navigation-2011/01 --colour-level 1", "--color-level does not apply to rddl"),
    ],
)
def test_an_option_that_does_not_apply_is_refused(cli, tmp_path, monkeypatch, arguments, complaint):
    monkeypatch.chdir(tmp_path)
    assert complaint in cli(*arguments.split()).complaint


def test_a_benchmark_names_an_option_that_applies_to_no_input():
    with pytest.warns(planc.InputWarning, match="ignored --horizon"):
        plan_runs(["tiles/01"], [Settings()], {"horizon": 3})


def test_exact_names_the_rddl_engine_too():
    problem = planc.load(EXAMPLES / "machines" / "workshop.rddl", horizon=2)
    assert planc.solve(problem, engine="exact").value == planc.solve(problem, engine="general").value


def test_an_unsolvable_degree_names_one_of_its_engines(cli):
    answer = cli("degree", EXAMPLES / "degree.csv", "--credits", 1, "--json").json
    assert (answer["status"], answer["engine"]) == ("unsolvable", "exact")


def test_a_benchmark_sends_an_options_file_along_and_notices_a_change(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "one.csv").write_text("course,credits,prerequisites\nLogic,3,\n")
    for rate in (0.5, 0.25):
        (tmp_path / "rates.csv").write_text(f"course,pass_rate\nLogic,{rate}\n")
        row = cli("bench", "one.csv", "--rules=degree", "--pass-rates=rates.csv", "--engine=milp", "--json")
        assert row.json["value"] == pytest.approx(1 / rate)
