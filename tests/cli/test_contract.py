import json
import subprocess
import sys

import pytest

import planc
from planc.cli import commands

QUICK = ("--engine", "milp")
COMMON_KEYS = {
    "instance",
    "domain",
    "engine",
    "seconds",
    "status",
    "objective",
    "value",
    "stderr",
    "lower",
    "upper",
}


def test_json_is_one_line_an_input_and_a_failure_does_not_stop_the_rest(cli):
    run = cli("solve", "advising-2018/1", "missing.csv", "advising-2014/01", *QUICK, "--json")
    assert [record["instance"] for record in run.records] == ["advising-2018/01", "advising-2014/01"]
    assert all(record.keys() >= COMMON_KEYS for record in run.records)
    assert (run.code, run.err) == (2, "missing.csv: cannot read it: No such file or directory\n")


def test_a_limit_without_an_answer_exits_with_4(cli):
    run = cli("solve", "advising-2018/19", "--engine", "fast-downward", "--time-limit", 0.01, "--json")
    assert (run.code, run.json["status"], run.json["value"]) == (4, "timeout", None)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (("solve", "advising-2018/21"), "did you mean"),
        (("solve", "advising-2018/01", "--engine", "magic"), "expected an engine"),
        (("solve", "advising-2018/01", "--encoding", "compact"), "expected an encoding"),
        (("solve", "advising-2018/01", "--planner", "lama", *QUICK), "runs no PDDL planner"),
        (("solve", "advising-2018/01", "--time-limit", "0"), "above 0 seconds"),
        (("solve", "advising-2018/01", "--memory-limit", "lots"), "such as 500M"),
        (("solve", "advising-2018/01", "--rules", "prose"), "--rules does not apply"),
        (("solve", "advising-2018/01", "--frobnicate"), "--frobnicate"),
        (("simulate", "advising-2018"), "expected one instance"),
        (("draw", "advising-2018/01", "-o", "dag.gif"), "ending"),
        (("compile", "dice-2018/01"), "do not compile to PDDL"),
        (("generate", "advising", "--courses", "0"), "a number of courses from 1 to"),
    ],
)
def test_bad_usage_gets_one_line(cli, arguments, complaint):
    assert complaint in cli(*arguments).complaint


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"", "an empty file"),
        (b"PK\x03\x04", "save it as CSV"),
        (b"\0\x81\0\0\xff", "other bytes"),
        (b"hello", "an RDDL"),
    ],
)
def test_files_of_no_known_kind(cli, tmp_path, content, complaint):
    (tmp_path / "input").write_bytes(content)
    assert complaint in cli("solve", tmp_path / "input").complaint


def test_a_file_beyond_the_size_limit_is_refused(cli, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(17 * 2**20)
    assert "at most 16 MB" in cli("solve", tmp_path / "huge.csv").complaint


@pytest.mark.slow_except("rows.csv", "facts.rddl", "key.toml", "deep.toml")
@pytest.mark.parametrize(
    ("name", "start", "unit", "end", "complaint"),
    [
        ("rows.csv", "course,prerequisites,required,pass_probability\n", "a,\n", "", "100,000 rows"),
        ("facts.rddl", "instance i { domain = academic_advising_mdp;", "a;", "}", "500,000 statements"),
        ("key.toml", 'grid = "O"\n', "a.", "a = 1", "key.toml:2: expected a key of at most"),
        ("domain.pddl", "", "(a b)", "", "2,000,000 words"),
        ("deep.toml", "grid = ", "[", "", "nested hundreds deep"),
    ],
)
def test_absurd_sizes_are_refused(cli, tmp_path, name, start, unit, end, complaint):
    (tmp_path / name).write_text(start + unit * 600_000 + end)
    assert complaint in cli("solve", tmp_path / name).complaint


def test_out_holds_the_task_the_plan_and_the_result(cli, tmp_path):
    printed = cli("solve", "advising-2018/01", *QUICK, "--out", tmp_path, "--json").json
    assert json.loads((tmp_path / "p01.json").read_text()) == printed
    plan = (tmp_path / "p01.plan").read_text()
    assert plan.splitlines() == [*printed["plan"], f"; cost = {printed['pddl_cost']} (general cost)"]
    assert (tmp_path / "p01.pddl").read_text() == planc.compile("advising-2018/01").problem_pddl


def test_list_names_every_instance(cli):
    assert len(cli("list", "--json").records) == 20 + 10 + 20 + 5 + 15 * 10 + 6 * 20
    assert "tiles/01 to 05" in cli("list").out


def test_list_shows_the_published_values(cli):
    _, first, *_ = cli("list", "advising-2018", "tiles/1").out.splitlines()
    assert first.split()[:5] == ["advising-2018/01", "optimal", *["-45.8755"] * 3]
    again, other = cli("list", "elevators-2014/01", "tiles/01", "--json").records
    assert (again["instance"], again["upper"]) == ("elevators-2014/01", pytest.approx(-44.0541, abs=1e-4))
    assert other == {"instance": "tiles/01", "suite": "tiles", "domain": "tiles"}
    assert cli("list", "tiles/09").code == 2


def test_version(cli):
    assert cli("--version").out == f"planc {planc.__version__}\n"


def test_help_loads_no_heavy_library():
    script = "import sys; from planc.cli.main import main; main(['--help']); print(*sys.modules)"
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    heavy = {
        "numpy",
        "numba",
        "scipy",
        "matplotlib",
        "networkx",
        "unified_planning",
        "oxidd",
        "jinja2",
        "lark",
    }
    assert f"{commands.__name__}.solve" in output.split()
    assert not heavy & set(output.split())


def test_a_tiny_problem_waits_for_no_compiler():
    script = (
        "import sys, planc; assert planc.solve('advising-2018/01').status == 'optimal'; print(*sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "unified_planning" in output.split()
    assert not {"numba", "scipy", "matplotlib"} & set(output.split())


def test_the_shell_completes_instance_names(monkeypatch):
    monkeypatch.setenv("_PLANC_COMPLETE", "complete_bash")
    monkeypatch.setenv("COMP_WORDS", "planc solve tiles/")
    monkeypatch.setenv("COMP_CWORD", "2")
    output = subprocess.run(
        [sys.executable, "-m", "planc"], capture_output=True, text=True, check=True
    ).stdout
    assert output.split() == [f"tiles/0{number}" for number in range(1, 6)]
