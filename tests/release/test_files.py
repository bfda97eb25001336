"""What a release wrote opens with the same values, and is not computed again.

The input files and plans are read by the recorded runs, in test_surface.py.
"""

import json
import struct
import zipfile
import zlib
from pathlib import Path

import numpy as np
import pytest

import planc
from planc.games import connect_four

from . import record, since

MARK = 123_456


def snapshot(folder, pattern="*"):
    """Changes when a file is written again, even with the same bytes."""
    paths = [path for path in Path(folder).rglob(pattern) if path.is_file()]
    return {path: (path.read_bytes(), path.stat().st_mtime_ns) for path in paths}


def pddl_tasks(folder):
    """Each problem's text, and that of the domain which a planner would pick for it."""
    tasks = {}
    for problem in Path(folder).glob("*.pddl"):
        if "domain" not in problem.name:
            shared, own = problem.with_name("domain.pddl"), problem.with_name(f"{problem.stem}-domain.pddl")
            tasks[problem.name] = problem.read_bytes(), (shared if shared.exists() else own).read_bytes()
    return tasks


@pytest.mark.parametrize("name", ["bdd.zip", "lists.zip"])
def test_a_saved_game_has_the_same_verdicts(release, files, name):
    assert record.verdicts(name) == release.values["games"][name]


@pytest.mark.parametrize("name", ["bdd.zip", "lists.zip"])
def test_a_saved_game_is_not_solved_again(files, cli, name):
    with zipfile.ZipFile(name) as saved, zipfile.ZipFile("marked.zip", "w") as marked:
        header = json.loads(saved.read("solution.json"))
        marked.writestr("solution.json", json.dumps(header | {"positions": MARK}))
        marked.writestr("classes", saved.read("classes"))
    answer = cli("game", "--load", "marked.zip", "--json").json
    assert (answer["engine"], answer["positions"]) == (Path(name).stem, MARK)


def test_a_dice_table_is_only_read(release, files):
    before, heard = snapshot("cache/dice"), []
    result = planc.solve("dice.rddl", progress=lambda *step: heard.append(step), notify=heard.append)
    assert (result.value, result.cached_layers, heard) == (release.values["dice"], len(before), [])
    assert snapshot("cache/dice") == before


def test_the_dice_value_comes_from_the_table(files):
    top = max(Path("cache").rglob("layer-*.bin"))
    data = top.read_bytes()
    marked = data[:48] + np.full(len(data[48:-4]) // 4, MARK, "<f4").tobytes()
    top.write_bytes(marked + struct.pack("<I", zlib.crc32(marked)))
    assert planc.solve("dice.rddl").value == MARK


def test_an_unfinished_dice_table_is_resumed(release, files):
    *finished, top = sorted(Path("cache").rglob("layer-*.bin"))
    top.unlink()
    result = planc.solve("dice.rddl")
    assert result.cached_layers == len(finished)
    assert result.value == pytest.approx(release.values["dice"], rel=1e-5)


def test_a_bench_folder_is_resumed_without_a_run(release, files, cli):
    journal = Path("bench/results.jsonl").read_bytes()
    columns = Path("bench/results.csv").read_text().splitlines()[0].split(",")
    saved = {row["run"]: row for row in map(json.loads, journal.splitlines())}

    resumed = cli(*release.values["bench"].split(), "--json")
    assert resumed.code == 0
    assert {row["run"]: {key: row[key] for key in saved[row["run"]]} for row in resumed.records} == saved
    assert Path("bench/results.jsonl").read_bytes() == journal
    assert set(columns) <= set(Path("bench/results.csv").read_text().splitlines()[0].split(","))
    assert "tiles.toml" in Path("bench/report.html").read_text()


def test_saved_results_are_the_references_of_a_score(release, files):
    now = planc.score("scores.csv", references=["solved"]).to_dict()
    for table in ("scores", "totals"):
        for row, was in zip(now[table], release.values["scores"][table], strict=True):
            assert {key: row[key] for key in was} == pytest.approx(was)
    assert [Path(row["reference"]).parent.name for row in now["scores"]] == ["solved", "solved"]


@pytest.mark.parametrize("name", ["courses.csv", "tiles.toml"])
def test_a_saved_plan_costs_what_its_result_says(files, name):
    stem = f"solved/p-{Path(name).stem}"
    saved = json.loads(Path(f"{stem}.json").read_bytes())
    result = planc.compile(name).interpret(Path(f"{stem}.plan").read_text())
    key = "plan_cost" if "plan_cost" in saved else "value"
    assert list(result.plan) == saved["plan"]
    assert getattr(result, key) == pytest.approx(saved[key])


@pytest.mark.parametrize("folder", ["compiled", "solved"])
@pytest.mark.parametrize("name", ["courses.rddl", "lamps.pddl"])
def test_a_task_can_be_added_to_a_folder(files, cli, folder, name):
    Path(name).rename(added := Path(name).with_stem("added"))
    Path("lamps-domain.pddl").rename("added-domain.pddl")
    tasks, results = pddl_tasks(folder), snapshot(folder, "*.json") | snapshot(folder, "*.plan")

    assert cli("compile", added, "--out", folder).code == 0
    now = pddl_tasks(folder)
    assert tasks and now.keys() == {*tasks, "p-added.pddl"}
    assert {task: now[task] for task in tasks} == tasks
    assert snapshot(folder, "*.json") | snapshot(folder, "*.plan") == results
    assert all(task in Path(folder, "README.md").read_text() for task in now)


@since("0.2.0")
@pytest.mark.slow
def test_saved_connect_four_positions_spare_the_search(files):
    game, notes = connect_four(7, 5), []
    saved = planc.solve(game, engine="search", notify=notes.append)
    afresh = planc.solve(game, engine="search", cache=False)
    assert not any("searched again" in note for note in notes)
    assert saved.value == afresh.value
    assert saved.policy._prover._table.nodes < afresh.policy._prover._table.nodes / 2


@since("0.2.0")
def test_an_exported_plan_opens_with_its_terms(files):
    saved = json.loads(Path("handout/p-degree.json").read_bytes())
    given = planc.solve(planc.load("handout/p-degree-plan.csv", credits=7), engine="milp").given_plan
    assert (given["credits"], given["broken_rules"]) == (saved["term_credits"], [])


@since("0.2.0")
def test_a_saved_rddl_result_is_the_reference_of_a_score(files):
    saved = json.loads(Path("rddl/p-workshop.json").read_bytes())
    Path("mine.csv").write_text(f"planner,instance,mean_reward\nmine,{saved['instance']},{saved['value']}\n")
    [row] = planc.score("mine.csv", references=["rddl"]).to_dict()["scores"]
    assert row["score"] == pytest.approx(1)
