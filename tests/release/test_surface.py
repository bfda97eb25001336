"""Nothing that a release offered goes. New names, optional parameters, options and keys may come."""

import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import planc
from planc.general import RddlProblem

from . import RELEASES, for_each, record

ROOT = Path(__file__).parents[2]


def broken_calls(old, new):
    """How a call that fits the old parameters could fail, or mean something else, with the new."""
    places = {parameter["name"]: place for place, parameter in enumerate(new)}
    for place, was in enumerate(old):
        name, kind = was["name"], was["kind"]
        if kind.startswith("VAR_"):
            if kind not in [parameter["kind"] for parameter in new]:
                yield f"{name} is gone"
        elif name not in places:
            yield f"{name} is gone"
        else:
            now = new[places[name]]
            if now["kind"] not in (kind, "POSITIONAL_OR_KEYWORD"):
                yield f"{name} is now {now['kind']}"
            if kind != "KEYWORD_ONLY" and places[name] != place:
                yield f"{name} has moved"
            if "default" in was and now.get("default") != was["default"]:
                yield f"{name} has lost its default {was['default']}"
    known = {parameter["name"] for parameter in old}
    for now in new:
        if now["name"] not in known and "default" not in now and not now["kind"].startswith("VAR_"):
            yield f"{now['name']} is new and required"


@pytest.mark.parametrize(
    ("changed", "broken"),
    [
        (lambda a, b=1, d=0, *, e=0, c=2: None, []),
        (lambda a=0, b=1, c=2: None, []),
        (lambda a, b=1: None, ["c is gone"]),
        (lambda a, d=0, b=1, *, c=2: None, ["b has moved"]),
        (lambda a, *, b=1, c=2: None, ["b is now KEYWORD_ONLY"]),
        (lambda a, b=3, *, c=2: None, ["b has lost its default 1"]),
        (lambda a, b=1, *, c=2, d: None, ["d is new and required"]),
    ],
)
def test_only_additions_to_a_signature_pass(changed, broken):
    functions = {"old": lambda a, b=1, *, c=2: None, "new": changed}
    old, new = (record.describe(name, functions)["parameters"] for name in functions)
    assert list(broken_calls(old, new)) == broken


def test_every_release_is_recorded():
    assert list(map(str, RELEASES)) == ["0.1.0", "0.2.0"]


def test_exported_names_stay_exported(release):
    names = [name.rsplit(".", 1) for name in release.surface["exported"]]
    assert [(package, name) for package, name in names if name not in import_module(package).__all__] == []


def test_names_stay_with_their_parameters(release, files):
    objects, broken = record.samples(), []
    for name, was in release.surface["names"].items():
        try:
            now = record.describe(name, objects)
        except AttributeError:
            broken.append(f"{name} is gone")
            continue
        if was.keys() != now.keys() or was.get("value") != now.get("value"):
            broken.append(f"{name} was {was}, and is {now}")
        elif "parameters" in was:
            broken += [f"{name}: {fault}" for fault in broken_calls(was["parameters"], now["parameters"])]
        elif "bases" in was:
            broken += [f"{name} is no {base}" for base in was["bases"] if base not in now["bases"]]
    assert broken == []


def test_solve_takes_its_settings(release, files):
    heard = []
    settings = release.surface["settings"] | {"cache": False}
    result = planc.solve("dice.rddl", **settings, progress=lambda *step: heard.append(step), notify=print)
    assert result.value == pytest.approx(release.values["dice"], rel=1e-5)
    assert {len(step) for step in heard} == {3}


@for_each("load_keywords")
def test_load_takes_its_keywords(files, name, recorded):
    problem = planc.load(name, **recorded)
    shown = planc.solve(problem) if isinstance(problem, RddlProblem) else problem  # whose fields are private
    assert {keyword: getattr(shown, keyword) for keyword in recorded} == recorded


@for_each("situations")
def test_advise_takes_its_situations(release, files, name, recorded):
    assert planc.advise(name, recorded).keys["value"] == pytest.approx(
        release.values["advice"][name], rel=1e-5
    )


@for_each("commands")
def test_commands_keep_their_arguments_and_options(release, name, recorded):
    now = record.command_help(name)
    assert set(recorded["commands"]) <= set(now["commands"])

    assert len(now["arguments"]) >= len(recorded["arguments"])
    for place, argument in enumerate(now["arguments"]):
        [was] = recorded["arguments"][place : place + 1] or [{"many": False, "required": False}]
        assert argument["many"] >= was["many"] and argument["required"] <= was["required"]

    assert recorded["options"].keys() <= now["options"].keys()
    for flag, option in now["options"].items():
        was = recorded["options"].get(flag, {})
        assert option["required"] <= was.get("required", False), flag
        assert all(option.get(key) == was[key] for key in ("takes_value", "default") if key in was), flag


@for_each("choices")
def test_choices_stay(files, cli, name, recorded):
    assert set(recorded) <= set(re.findall(r"[\w.-]+", cli(*name.split()).complaint))


@for_each("runs")
def test_commands_keep_their_exit_codes_keys_and_values(files, name, recorded):
    now = record.outcome(name)
    assert now["code"] == recorded["code"]
    assert set(recorded["keys"]) - set(now["keys"]) == set()
    for key, was in recorded["values"].items():
        assert now["values"].get(key) == (pytest.approx(was, rel=1e-5) if isinstance(was, float) else was), (
            key
        )


def test_an_interrupt_exits_with_130(cli, monkeypatch):
    def interrupt(text):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(sys.stdout, "write", interrupt)
        assert cli("list").code == 130


def test_the_catalogue_keeps_its_names(release, cli):
    assert set(release.surface["catalogue"]) <= {row["instance"] for row in cli("list", "--json").records}


@pytest.mark.slow
def test_make_targets_stay(release):
    def does_something(target):
        plan = subprocess.run(["make", "-nBs", target], cwd=ROOT, capture_output=True)
        return plan.returncode == 0 and plan.stdout

    assert [target for target in release.surface["make_targets"] if not does_something(target)] == []
