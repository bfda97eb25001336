"""Which domain file counts, and which engine gets the problem."""

import re
import shutil

import pytest

import planc
from planc.core.suites import REPEATED_SUITES, SUITE_SIZES
from planc.files.source import Source
from planc.loading import open_input
from planc.rddl.domain_files import COMPETITION_DOMAINS, competition_domain, suite_folder, wanted_name

from ..project import ROOT

MACHINES = ROOT / "examples" / "machines"
ADVISING = (suite_folder("advising-2014") / "domain.rddl").read_text()
EDITED = ADVISING.replace("default = 0.8", "default = 0.95").replace("default = 0.2", "default = 0.05")
TWO_COURSES = """
non-fluents nf { domain = academic_advising_mdp; objects { course : {a, b}; };
  non-fluents { PREREQ(a,b); PROGRAM_REQUIREMENT(b); }; }
instance i { domain = academic_advising_mdp; non-fluents = nf;
  max-nondef-actions = 1; horizon = 10; discount = 1.0; }
"""
USUAL, WHEN_EDITED = -18.409661, -18.678825  # by an independent interpreter of RDDL


@pytest.fixture(autouse=True)
def _in_a_folder_with_an_instance(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "two.rddl").write_text(TWO_COURSES)


def answer(run):
    return run.json["domain"], pytest.approx(run.json["value"], abs=1e-6)


def test_an_edited_domain_counts_when_it_is_given_and_is_named_when_it_is_not(cli, tmp_path):
    (tmp_path / "domain.rddl").write_text(EDITED)
    (tmp_path / "both.rddl").write_text(EDITED + TWO_COURSES)
    for arguments in (
        ["two.rddl", "--domain", "domain.rddl"],
        ["two.rddl", "--engine=general"],
        ["both.rddl"],
    ):
        run = cli("solve", *arguments, "--json")
        assert (answer(run), run.err) == (("rddl", WHEN_EDITED), "")
    run = cli("solve", "two.rddl", "--engine", "exact", "--json")
    assert answer(run) == ("advising", USUAL)
    [line] = run.err.splitlines()
    assert "domain.rddl differs" in line and "--domain" in line
    assert answer(cli("solve", "both.rddl", "--engine", "exact", "--json")) == ("rddl", WHEN_EDITED)


@pytest.mark.parametrize("suite", ["advising-2014", "advising-2018", "dice-2018"])
def test_another_copy_of_the_competitions_domain_keeps_the_fast_engines(suite, tmp_path, recwarn):
    text = re.sub(r"//.*", "", (suite_folder(suite) / "domain.rddl").read_text())
    text = re.sub(r"(taken'\(\?c\) =)(.*?);", r"\1 KronDelta([\2]);", text.replace("&", "^"))
    text = text.replace("action-preconditions", "state-action-constraints").replace(
        "requirements {", "requirements = {"
    )
    (tmp_path / "domain.rddl").write_bytes(b"// Another copy\r\n" + text.replace("\n", "\r\n").encode())
    shutil.copy(suite_folder(suite) / "instance1.rddl", tmp_path)
    usual = type(planc.load(f"{suite}/01"))
    assert (
        type(planc.load("instance1.rddl", domain="domain.rddl"))
        is type(planc.load("instance1.rddl"))
        is usual
    )
    assert not recwarn
    (tmp_path / "domain.rddl").write_text(text.replace("reward =", "reward = 1 +"))
    assert type(planc.load("instance1.rddl", domain="domain.rddl")) is not usual


def test_what_the_fast_engines_cannot_take_goes_to_the_general_one(cli, tmp_path):
    (tmp_path / "two.rddl").write_text(TWO_COURSES.replace("discount = 1.0", "discount = 0"))
    assert "--engine general" in cli("solve", "two.rddl").complaint
    assert answer(cli("solve", "two.rddl", "--engine", "general", "--json")) == ("rddl", -5)
    run = cli("solve", "two.rddl", "--domain", suite_folder("advising-2014") / "domain.rddl", "--json")
    assert answer(run) == ("rddl", -5) and "the general engine is used" in run.err


def test_a_renamed_advising_domain_is_read_from_beside(cli, tmp_path):
    (tmp_path / "mine.rddl").write_text(EDITED.replace("_mdp", "_mine"))
    (tmp_path / "two.rddl").write_text(TWO_COURSES.replace("_mdp", "_mine"))
    assert answer(cli("solve", "two.rddl", "--json")) == ("rddl", WHEN_EDITED)


@pytest.mark.parametrize(
    "content",
    [
        TWO_COURSES.replace("(a,b)", "(@a,@b)").replace("(b)", "(@b)").encode(),
        TWO_COURSES.replace("{a, b}", "{@a, @b}").encode(),
        f"// Учебный план\n/* курсы */{TWO_COURSES}".encode("cp1251"),
        f"// 授業の計画\n{TWO_COURSES}".encode("shift-jis"),
    ],
)
@pytest.mark.parametrize("engine", ["exact", "general"])
def test_marked_objects_and_foreign_comments(cli, tmp_path, content, engine):
    (tmp_path / "two.rddl").write_bytes(content)
    assert answer(cli("solve", "two.rddl", "--engine", engine, "--json"))[1] == USUAL


def test_the_file_with_the_wanted_domain_is_picked_among_others(cli, tmp_path):
    shutil.copy(MACHINES / "workshop.rddl", tmp_path)
    assert "workshop.rddl:2: expected the domain machines" in cli("solve", "workshop.rddl").complaint
    (tmp_path / "domain.rddl").write_text(ADVISING)
    (tmp_path / "broken.rddl").write_bytes(b"\0\x81\0\0\xff")
    shutil.copy(MACHINES / "domain.rddl", tmp_path / "rules.rddl")
    assert cli("solve", "workshop.rddl", "--json").json["domain_file"] == "rules.rddl"


def test_what_is_assumed_is_said(cli, tmp_path):
    shutil.copy(suite_folder("navigation-2011") / "instance1.rddl", tmp_path)
    assert "the competition's navigation_mdp is used" in cli("solve", "instance1.rddl").err
    (tmp_path / "other.rddl").write_text(EDITED.replace("_mdp", "_mine"))
    assert "other.rddl holds academic_advising_mine" in cli("solve", "two.rddl", "--domain", "other.rddl").err


def test_a_domain_file_that_cannot_apply_is_refused(cli):
    assert "--domain applies only" in cli("solve", "tiles/01", "--domain", MACHINES / "domain.rddl").complaint
    assert "two.rddl: expected an RDDL domain" in cli("solve", "two.rddl", "--domain", "two.rddl").complaint
    assert "none.rddl: cannot read" in cli("solve", "two.rddl", "--domain", "none.rddl").complaint


@pytest.mark.slow
def test_a_benchmark_sends_the_domain_to_its_worker(tmp_path):
    (tmp_path / "domain.rddl").write_text(EDITED)
    [row] = planc.bench("two.rddl", "out", engines=["general"])
    assert row["value"] == pytest.approx(WHEN_EDITED)


def test_every_suite_has_its_files_and_repeated_suites_are_the_same():
    assert set(SUITE_SIZES["general"]) < set(COMPETITION_DOMAINS)
    for suite, size in SUITE_SIZES["general"].items():
        for number in range(1, size + 1):
            source = open_input(f"{suite}/{number}")
            domain = Source.read(suite_folder(suite, number) / "domain.rddl")
            assert competition_domain(wanted_name(source)).text == domain.text
            if suite in REPEATED_SUITES:
                assert source.text == open_input(f"{REPEATED_SUITES[suite]}/{number}").text
