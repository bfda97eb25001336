"""Policies in files."""

import csv
import json
import pickle
import subprocess
import sys
import zipfile
import zlib

import numpy as np
import pytest

import planc
from planc.advising.mdp.process import Process
from planc.advising.policies.index_policy import IndexPolicy
from planc.advising.policies.policy import IdlePolicy

from .support import COURIER, COURSES, DEGREE, INPUTS, WORKSHOP, solved

CASES = [(WORKSHOP, "auto"), (COURSES, "exact"), (COURSES, "milp"), (DEGREE, "milp"), (COURIER, "auto")]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return solved(WORKSHOP).policy.save(tmp_path_factory.mktemp("policies") / "workshop.policy")


def test_a_saved_policy_earns_its_value_in_another_process(tmp_path):
    paths = [solved(*case).policy.save(tmp_path / f"{number}.policy") for number, case in enumerate(CASES)]
    program = """if True:
        import sys, planc
        for path in sys.argv[1:]:
            policy = planc.load_policy(path)
            played = planc.simulate(policy.problem, policy, episodes=2000)
            print(planc.evaluate(policy.problem, policy).value, played.mean, played.stderr)
    """
    run = subprocess.run([sys.executable, "-c", program, *paths], capture_output=True, text=True, check=True)
    for case, line in zip(CASES, run.stdout.splitlines(), strict=True):
        result, (exact, mean, stderr) = solved(*case), map(float, line.split())
        assert exact == pytest.approx(result.value, abs=4 * (result.stderr or 1e-8))
        assert mean == pytest.approx(exact, abs=4 * stderr + 1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["index", "idle"])
def test_advising_rules_of_thumb_are_kept(kind, tmp_path):
    process = Process(planc.load(COURSES))
    policy = IndexPolicy.following(process, process.required) if kind == "index" else IdlePolicy(process)
    policy.summary = solved(COURSES, "milp").policy.summary
    loaded = planc.load_policy(policy.save(tmp_path / "p"))
    assert type(loaded) is type(policy)
    assert planc.evaluate(COURSES, loaded).value == planc.evaluate(COURSES, policy).value


def test_commands_follow_a_saved_policy_without_solving(cli, tmp_path, monkeypatch):
    file, state = tmp_path / "p", ("--state", "status(saw) = @broken", "--step", "4", "--json")
    assert cli("solve", WORKSHOP, "--save-policy", file).code == 0
    afresh = json.loads(cli("next", WORKSHOP, *state).out)
    monkeypatch.delattr("planc.planners.factored.solver.solve")
    followed = json.loads(cli("next", WORKSHOP, "--policy", file, *state).out)
    assert (followed["action"], followed["value"]) == (afresh["action"], pytest.approx(afresh["value"]))
    assert followed["alternatives"] == [
        {**x, "loss": pytest.approx(x["loss"])} for x in afresh["alternatives"]
    ]
    played = json.loads(cli("simulate", WORKSHOP, "--policy", file, "--json").out)
    assert played["mean"] == pytest.approx(played["value"], abs=4 * played["stderr"])


def test_a_loaded_policy_pickles_and_can_be_saved_again(saved, tmp_path):
    copy = pickle.loads(pickle.dumps(planc.load_policy(saved)))
    again = planc.load_policy(copy.save(tmp_path / "again"))
    assert planc.evaluate(WORKSHOP, again).regret == 0


def test_the_file_holds_only_json_and_plain_arrays(saved):
    with np.load(saved, allow_pickle=False) as archive:
        assert json.loads(archive["policy.json"])["version"] == 1
        assert {archive[name].dtype.kind for name in archive if name != "policy.json"} == set("iuf")


def test_any_damage_gets_one_line(saved, tmp_path):
    whole, broken = saved.read_bytes(), tmp_path / "broken"
    for place in [*range(0, len(whole), len(whole) // 60), len(whole) - 1]:
        for damaged in (whole[:place], whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]):
            broken.write_bytes(damaged)
            with pytest.raises(planc.InputError, match=r"broken: expected a (whole )?policy"):
                planc.load_policy(broken)


def rewritten(saved, target, **changes):
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(target, "w") as new:
        new.comment = old.comment
        new.writestr("policy.json", json.dumps(json.loads(old.read("policy.json")) | changes))
        for name in old.namelist()[1:]:
            new.writestr(name, old.read(name))
    body = target.read_bytes()[:-8]
    target.write_bytes(body + b"%08x" % zlib.crc32(body))
    return target


def test_a_later_version_and_foreign_classes_are_refused(saved, tmp_path):
    assert (
        planc.load_policy(rewritten(saved, tmp_path / "p")).fingerprint == solved(WORKSHOP).policy.fingerprint
    )
    with pytest.raises(planc.InputError, match="version 1, found version 2: upgrade"):
        planc.load_policy(rewritten(saved, tmp_path / "p", version=2))
    for name in ("core.options.Options", "files.source.Path", "general.model.read_problem"):
        with pytest.raises(planc.InputError, match="damaged"):
            planc.load_policy(rewritten(saved, tmp_path / "p", problem={name: {}}))


def test_a_failed_save_leaves_the_old_file(saved, tmp_path, monkeypatch):
    (target := tmp_path / "p").write_text("old")

    def full(*_, **__):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(np, "save", full)
    with pytest.raises(planc.InputError, match="No space left"):
        solved(WORKSHOP).policy.save(target)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (
            ("next", WORKSHOP, "--horizon", "3", "--policy", "SAVED"),
            "a policy for this problem, found another",
        ),
        (("simulate", COURSES, "--policy", "SAVED"), "a policy for this problem, found another"),
        (("next", WORKSHOP, "--policy", "SAVED", "--state", "spares = 0"), "can be reached in step 1"),
        (("next", WORKSHOP, "--policy", COURSES), "only for reading"),
        (("next", WORKSHOP, "--policy", "missing"), "cannot read it"),
        (("solve", WORKSHOP, COURSES, "--save-policy", "NEW"), "one input"),
        (("solve", WORKSHOP, "--save-policy", INPUTS), "found a folder"),
        (("solve", INPUTS / "dice.rddl", "--save-policy", "NEW"), "tables"),
        (("solve", INPUTS / "tiles.toml", "--save-policy", "NEW"), "no policy that can be saved"),
    ],
)
def test_mistakes_get_one_line(cli, saved, tmp_path, words, message):
    run = cli(*({"SAVED": saved, "NEW": tmp_path / "new"}.get(word, word) for word in words))
    assert run.code and not run.out and message in run.err and run.err.count("\n") == 1
    assert not list(tmp_path.iterdir())


def test_a_table_lists_each_state_that_is_reached(tmp_path):
    with solved(WORKSHOP).policy.save(tmp_path / "p.csv").open() as file:
        rows = list(csv.DictReader(file))
    for step in range(1, 13):
        assert sum(float(row["chance"]) for row in rows if row["step"] == str(step)) == pytest.approx(
            1, abs=1e-5
        )
    for row in rows[:: len(rows) // 4]:
        advice = planc.advise(WORKSHOP, {"state": row["state"], "step": int(row["step"])})
        assert (", ".join(advice.keys["action"]) or "do nothing") == row["action"]


def test_a_result_shows_briefly_and_as_a_table():
    result = planc.Result(
        instance="<a>", domain="d", engine="e", status=planc.Status.TIMEOUT, objective="cost", lower=1.5
    )
    assert repr(result) == "Result('<a>', timeout, lower=1.5, engine='e')"
    assert "&lt;a&gt;</td>" in result._repr_html_() and "upper" not in result._repr_html_()


@pytest.mark.slow
def test_a_learned_policy_is_kept_judged_and_asked(cli, tmp_path):
    file = tmp_path / "p"
    words = "--engine", "approximate", "--effort", 0.2, "--save-policy", file, "--json"
    learned = cli("solve", WORKSHOP, *words).json
    program = (
        "import sys, planc; p = planc.load_policy(sys.argv[1]); print(planc.evaluate(p.problem, p).value)"
    )
    earned = float(
        subprocess.run([sys.executable, "-c", program, file], capture_output=True, check=True).stdout
    )
    assert earned == pytest.approx(learned["value"], abs=4 * (learned["stderr"] or 1e-8))
    judged = planc.evaluate(WORKSHOP, planc.load_policy(file), solved(WORKSHOP))
    assert judged.regret == pytest.approx(solved(WORKSHOP).value - earned, abs=1e-6)
    move = cli(
        "next", WORKSHOP, "--policy", file, "--state", "status(saw) = @broken", "--step", 4, "--json"
    ).json
    assert move["status"] == "feasible" and all(other["stderr"] > 0 for other in move["alternatives"])
