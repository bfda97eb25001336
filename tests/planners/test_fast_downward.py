import subprocess
import sys

import pytest

from planc import EngineError
from planc.planners.classical.fast_downward import run_fast_downward
from planc.planners.classical.presets import PRESETS
from planc.planners.classical.task import PddlTask
from planc.planners.classical.validation import check_plan
from planc.planners.runtime.budget import Budget

ROADS = """(define (domain roads) (:requirements :strips :action-costs)
  (:predicates (in ?a) (road ?a ?b) (air ?a ?b)) (:functions (total-cost))
  (:action drive :parameters (?a ?b) :precondition (and (in ?a) (road ?a ?b))
    :effect (and (not (in ?a)) (in ?b) (increase (total-cost) 2)))
  (:action fly :parameters (?a ?b) :precondition (and (in ?a) (air ?a ?b))
    :effect (and (not (in ?a)) (in ?b) (increase (total-cost) 5))))"""


def trip(goal):
    init = "(in a) (road a b) (road b c) (air a c) (= (total-cost) 0)"
    problem = f"(:objects a b c) (:init {init}) (:goal {goal}) (:metric minimize (total-cost))"
    return PddlTask(ROADS, f"(define (problem trip) (:domain roads) {problem})")


@pytest.mark.parametrize("preset", PRESETS)
def test_optimal_is_said_only_of_the_cheapest_plan(preset):
    run = run_fast_downward(trip("(in c)"), preset, Budget())
    assert run.status == ("optimal" if preset in ("lmcut", "hmax", "blind", "lama") else "feasible")
    assert run.status == "feasible" or (run.plan, run.cost) == (("(drive a b)", "(drive b c)"), 4)


@pytest.mark.slow_except("lmcut", "lama-first")
@pytest.mark.parametrize("preset", [name for name in PRESETS if name != "cea"])
def test_unsolvable_is_a_result(preset):
    assert run_fast_downward(trip("(and (in a) (in c))"), preset, Budget()).status == "unsolvable"


def test_too_little_memory_is_a_result():
    assert run_fast_downward(trip("(in c)"), "lmcut", Budget(memory=8 * 2**20)).status == "memout"


@pytest.mark.parametrize(
    ("plan", "complaint"), [(["(drive b c)"], "failed validation"), (["(fly a c)"], "validator found 5")]
)
def test_the_validator_catches_wrong_plans_and_costs(plan, complaint):
    with pytest.raises(EngineError, match=complaint):
        check_plan(trip("(in c)"), plan, 4)


@pytest.mark.slow
def test_the_quick_import_leaves_unified_planning_whole(tmp_path):
    script = """
import sys, planc
assert planc.solve("advising-2018/01", engine="fast-downward").plan
assert "scipy.stats" not in sys.modules
from ConfigSpace import ConfigurationSpace
from unified_planning.engines import Engine
assert isinstance(Engine.get_configuration_space(), ConfigurationSpace)
from unified_planning.engines import factory
from unified_planning.environment import get_environment
assert factory.inspect is sys.modules["inspect"]
assert get_environment().factory.preference_list == ["fast-downward-opt"]
"""
    (tmp_path / "up.ini").write_text("[global]\nengine_preference_list: fast-downward-opt\n")
    (tmp_path / "script.py").write_text(script)
    assert subprocess.run([sys.executable, tmp_path / "script.py"], check=False).returncode == 0
