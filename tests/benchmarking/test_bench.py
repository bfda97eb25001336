import csv
import re
import shutil

import pytest

import planc
from planc.benchmarking import child, isolation
from planc.benchmarking.runs import Settings, configurations, plan_runs
from planc.benchmarking.store import open_store

from ..project import ROOT

COURSES = "course,prerequisites,required,pass_probability\nA,,x,0.5\n"
ENGINES = ["milp", "fast-downward"]


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    """The inputs and the folder of one finished benchmark."""
    folder = tmp_path_factory.mktemp("bench")
    (own := folder / "<b>.csv").write_text(COURSES)
    inputs = [own, "advising-2018/01", "=missing.csv"]
    return inputs, folder / "out", planc.bench(inputs, folder / "out", engines=ENGINES, seed=3)


def test_rows_hold_the_answer_and_its_cost(finished):
    _, out, rows = finished
    assert [row["plan_cost"] for row in rows[:4]] == pytest.approx([13, 13, 45.88, 45.88], abs=0.005)
    assert all(
        row["seed"] == 3 and row["peak_memory_mb"] > 20 and row["versions"]["planc"] for row in rows[:4]
    )
    assert (rows[3]["expanded"], rows[4]["status"]) == (7, "refused")
    table = list(csv.DictReader((out / "results.csv").read_text().splitlines()))
    assert sorted(row["run"] for row in table) == sorted(row["run"] for row in rows)
    assert "'=missing.csv" in [row["instance"] for row in table]


def test_the_report_stands_alone_and_escapes_names(finished):
    page = (finished[1] / "report.html").read_text()
    links = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert len(links) == 4 and all(link.startswith("data:image/svg+xml") for link in links)
    assert "&lt;b&gt;.csv" in page and "<b>" not in page


def test_a_second_call_runs_only_what_a_kill_cut_off(finished, tmp_path):
    inputs, out, _ = finished
    journal = shutil.copytree(out, tmp_path / "out") / "results.jsonl"
    *kept, last = journal.read_text().splitlines(keepends=True)
    journal.write_text("".join(kept) + last[:40])
    saved = []
    planc.bench(
        inputs, journal.parent, engines=ENGINES, seed=3, on_row=lambda _, before: saved.append(before)
    )
    assert saved == [True] * 4 + [False]
    assert journal.read_text().splitlines(keepends=True)[:-1] == kept


def test_an_edited_file_is_a_new_run(tmp_path):
    keys = []
    for text in (COURSES, COURSES, COURSES.replace("0.5", "0.6")):
        (tmp_path / "c.csv").write_text(text)
        keys += [run.key for run in plan_runs([str(tmp_path / "c.csv")], [Settings()], {})]
    assert keys[0] == keys[1] != keys[2]


@pytest.mark.slow
def test_a_pddl_problem_travels_with_its_domain(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    rows = planc.bench("examples/lamps.pddl", tmp_path, planners=["lmcut", "hmax"])
    assert [(row["planner"], row["value"]) for row in rows] == [("lmcut", 9), ("hmax", 9)]


def test_encodings_and_presets_multiply_only_planner_runs():
    grid = configurations(["auto", "exact"], ["ordered", "thesis"], ["lmcut", "lama"], Settings())
    assert len(plan_runs(["advising-2018/01"], grid, {})) == 4 + 1
    assert len(plan_runs(["dice-2018/01"], grid, {"horizon": 9})) == 2


@pytest.mark.slow_except("memout")
@pytest.mark.parametrize(
    ("limit", "status"), [(("--time-limit", 1), "timeout"), (("--memory-limit", "30M"), "memout")]
)
def test_a_limit_is_a_row(cli, tmp_path, limit, status):
    options = ("--engine", "fast-downward", "--planner", "hmax", "--encoding", "thesis", *limit)
    run = cli("bench", "advising-2018/19", *options, "--out", tmp_path, "--json")
    assert (run.code, run.json["status"]) == (0, status)


def test_a_run_that_ignores_its_limit_is_killed(monkeypatch):
    monkeypatch.setattr(isolation, "_GRACE_SECONDS", 0)
    [run] = plan_runs(["advising-2018/19"], [Settings(time_limit=0.001)], {})
    assert isolation.execute(run).row["error"] == "killed at the limit"


def test_a_crash_is_a_row_that_can_be_retried(cli, tmp_path, monkeypatch):
    arguments = ("bench", "advising-2018/01", "--engine", "milp", "--out", tmp_path, "--json")
    with monkeypatch.context() as patch:
        patch.setattr(child, "__name__", "planc.no_such_module")
        crashed = cli(*arguments)
    assert (crashed.code, crashed.json["status"]) == (1, "crashed")
    assert cli(*arguments).json == crashed.json
    assert cli(*arguments, "--retry").json["status"] == "bounded"


@pytest.mark.parametrize("file", ["results.jsonl", "results.csv"])
def test_foreign_files_are_left_alone(cli, tmp_path, file):
    (tmp_path / file).write_text("my notes")
    assert str(tmp_path) in cli("bench", "tiles/01", "--out", tmp_path).complaint
    assert (tmp_path / file).read_text() == "my notes"


def test_one_folder_has_one_writer(cli, tmp_path):
    with open_store(tmp_path):
        assert "another planc bench" in cli("bench", "tiles/01", "--out", tmp_path).complaint


def test_a_misspelt_engine_runs_nothing(cli, tmp_path):
    assert (
        "expected an engine" in cli("bench", "tiles/01", "--engine", "milp,mlip", "--out", tmp_path).complaint
    )
    assert not any(tmp_path.iterdir())
