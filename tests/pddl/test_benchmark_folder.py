import subprocess
import sys
from importlib.resources import files

import pytest

import planc


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_a_suite_shares_one_domain_that_plain_fast_downward_reads(cli, tmp_path):
    assert cli("compile", "advising-2014", "--out", tmp_path).code == 0
    assert names(tmp_path) == ["README.md", "domain.pddl", *(f"p{n:02}.pddl" for n in range(1, 11))]
    driver = files("up_fast_downward") / "downward" / "fast-downward.py"
    command = [sys.executable, driver, "p01.pddl", "--search", "astar(lmcut())"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    cost = int((tmp_path / "sas_plan").read_text().split()[-3])
    assert cost / 10_000 == pytest.approx(41.1364, abs=0.005)


def test_different_domains_are_never_mixed_with_a_shared_one(tmp_path):
    planc.compile("advising-2018/01").write(tmp_path)
    planc.compile("advising-2018/02", encoding="thesis").write(tmp_path)
    assert names(tmp_path) == ["README.md", "p01-domain.pddl", "p01.pddl", "p02-domain.pddl", "p02.pddl"]
    planc.compile("advising-2018/02").write(tmp_path)
    assert names(tmp_path) == ["README.md", "domain.pddl", "p01.pddl", "p02.pddl"]


def test_suites_that_share_numbers_get_their_own_folders(cli, tmp_path):
    assert cli("compile", "advising-2014/01", "advising-2018/01", "--out", tmp_path).code == 0
    assert names(tmp_path) == ["advising-2014", "advising-2018"]


def test_someone_elses_pddl_is_not_overwritten(cli, tmp_path):
    (tmp_path / "domain.pddl").write_text("(define (domain mine))")
    assert "planc did not write" in cli("compile", "advising-2018/01", "--out", tmp_path).complaint
    assert names(tmp_path) == ["domain.pddl"]
    assert (tmp_path / "domain.pddl").read_text() == "(define (domain mine))"
