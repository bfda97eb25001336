"""What a file leaves open is chosen aloud, and an option chooses otherwise."""

import pytest

import planc
from planc.general import invariants

from .support import text_of

VALVES = """domain d {
    pvariables {
        open : {state-fluent, int, default = 0}; flushed : {state-fluent, bool, default = false};
        turn : {action-fluent, bool, default = false}; flush : {action-fluent, bool, default = false}; };
    cpfs { open' = open + turn; flushed' = flushed | (flush ^ open >= 2); };
    reward = if (flushed) then 10 else -1;
    state-invariants { open >= 0; flushed => open > 0;
        open <= 1; }; }
"""
ROOM = """non-fluents nf { domain = d; }
instance i { domain = d; non-fluents = nf; max-nondef-actions = 1; horizon = 10; discount = 1.0; }
"""
COUNTER = "n : {state-fluent, int, default = 0}; go : {action-fluent, bool, default = false};"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "valves.rddl").write_text(VALVES + ROOM)


@pytest.mark.parametrize(("mode", "value"), [("end", -2), ("enforce", -10), ("ignore", 67)])
def test_what_a_broken_invariant_does(cli, mode, value):
    run = cli("solve", "valves.rddl", "--json", *["--invariants", mode] * (mode != "end"))
    assert (run.json["value"], run.json["invariants"]) == (value, mode)
    assert run.json["invariants_break"] == (mode == "end")
    assert (
        ("valves.rddl:8: this state invariant can be broken" in run.err) == bool(run.err) == (mode == "end")
    )
    pytest.importorskip("pyRDDLGym")
    played = cli(
        "simulate", "valves.rddl", "--invariants", mode, "--simulator=pyrddlgym", "--episodes=2", "--json"
    )
    assert played.json["mean"] == value


def test_another_word_for_invariants_is_refused(cli):
    assert "enforce" in cli("solve", "valves.rddl", "--invariants", "strict").complaint


@pytest.mark.parametrize(("step", "ended", "enforced"), [("go", 2, 1), ("go * Bernoulli(0.01)", 2, 1.99)])
def test_an_invariant_holds_after_the_last_step_too(cli, tmp_path, step, ended, enforced):
    rule = "state-invariants { n <= 1; };"
    (tmp_path / "own.rddl").write_text(text_of(COUNTER, f"n' = n + {step};", "go", rule, "horizon = 2;"))
    run = cli("solve", "own.rddl", "--json")
    assert (run.json["value"], run.json["invariants_break"]) == (ended, True)
    assert cli("solve", "own.rddl", "--invariants=enforce", "--json").json["value"] == pytest.approx(enforced)


def test_an_invariant_that_the_rules_keep_needs_no_word(cli, tmp_path, monkeypatch):
    rules = "state-invariants { n <= 1; }; action-preconditions { go => n < 1; };"
    (tmp_path / "own.rddl").write_text(text_of(COUNTER, "n' = n + go;", "n", rules, "horizon = 5;"))
    run = cli("solve", "own.rddl", "--json")
    assert (run.json["value"], run.json["invariants_break"], run.err) == (4, False, "")
    monkeypatch.setattr(invariants, "_MAX_WORK", 1)
    with pytest.warns(planc.InputWarning, match="too large to tell"):
        assert planc.solve("own.rddl").invariants_break is None


def test_every_domain_file_that_fits_is_named(cli, tmp_path):
    (tmp_path / "room.rddl").write_text(ROOM)
    (tmp_path / "old.rddl").write_text(VALVES.replace("-1;", "-3;"))
    run = cli("solve", "room.rddl", "--invariants=enforce")
    assert "old.rddl is used, though valves.rddl would fit too" in run.err
    assert "domain d in old.rddl" in run.out and "-30" in run.out
    assert not cli("solve", "room.rddl", "--invariants=enforce", "--domain", "valves.rddl").err


def test_one_of_several_instances(cli, tmp_path):
    other = ROOM.replace("nf", "nf2").replace("instance i", "instance j").replace("10", "4")
    (tmp_path / "both.rddl").write_text(VALVES + ROOM + "// instance k {\n" + other)
    assert "found 2 ('i, j'): choose one with --instance" in cli("solve", "both.rddl").complaint
    assert "(i, j)" in cli("solve", "both.rddl", "--instance", "k").complaint
    for name, value in (("i", -10), ("j", -4)):
        assert planc.solve(planc.load("both.rddl", instance=name, invariants="enforce")).value == value


def test_one_of_several_advising_instances(tmp_path):
    one = """instance {} {{ domain = academic_advising_mdp; objects {{ course : {{a}}; }};
        non-fluents {{ PROGRAM_REQUIREMENT(a); }}; horizon = {}; }}"""
    (tmp_path / "both.rddl").write_text(one.format("i", 3) + one.format("j", 7))
    assert planc.load("both.rddl", instance="j").horizon == 7


def test_scores_on_the_suite_that_rddlsim_plays_otherwise_come_with_a_warning(cli, tmp_path):
    for name, is_warned in (("red-finned-blue-eye-2018/01", True), ("sysadmin-2011/01", False)):
        (tmp_path / "results.csv").write_text(f"planner,instance,mean_reward\nmine,{name},300\n")
        run = cli("score", "results.csv")
        assert (run.code, "rddlsim" in run.err) == (0, is_warned)
