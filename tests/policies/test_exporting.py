"""`to_mdp`, and its file for Storm."""

import json

import pytest

import planc
from planc.files.source import Source
from planc.loading import load_source
from planc.planners import mdp

from .support import COURIER, COURSES, DEGREE, WORKSHOP, solved

CLIFF = """
domain cliff { pvariables {
    height : { state-fluent, int, default = 0 };  climb : { action-fluent, bool, default = false }; };
    cpfs { height' = height + (climb ^ Bernoulli(0.5)); };  reward = climb;
    action-preconditions { height < 2; }; }
instance i { domain = cliff; max-nondef-actions = 1; horizon = 4; discount = 1.0; }
"""


def storm_value(cli, folder, *words):
    stormpy = pytest.importorskip("stormpy")
    written = json.loads(cli("compile", *words, "--format", "drn", "--out", folder, "--json").out)
    model = stormpy.build_model_from_drn(written["drn_file"])
    [formula], [start] = stormpy.parse_properties(written["property"]), model.initial_states
    return stormpy.model_checking(model, formula).get_value(start)


@pytest.mark.parametrize("name", [WORKSHOP, COURSES, DEGREE, COURIER, "navigation-2011/01"])
def test_storm_finds_our_optimum(cli, tmp_path, name):
    assert storm_value(cli, tmp_path, name) == pytest.approx(solved(name, "exact").value, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize(
    "question",
    [
        {"objective": "probability", "horizon": 3},
        {"objective": "probability"},
        {"dead_end_cost": 9},
        {"dead_end_cost": 9, "horizon": 4},
    ],
)
def test_storm_answers_the_other_questions_of_ppddl(cli, tmp_path, question):
    words = [word for key, value in question.items() for word in (f"--{key.replace('_', '-')}", value)]
    optimum = planc.solve(planc.load(COURIER, **question), engine="exact").value
    assert storm_value(cli, tmp_path, COURIER, *words) == pytest.approx(optimum, rel=1e-5)


def test_the_start_is_state_0_and_names_are_readable():
    model = planc.to_mdp(WORKSHOP)
    assert (model.objective, model.horizon, model.discount) == ("reward", 12, 0.95)
    assert model.states[0] == "status(lathe) = @good, status(press) = @worn, status(saw) = @good, spares = 2"
    assert {*model.actions(model.states[0])} == {
        "do nothing",
        "repair(lathe)",
        "repair(press)",
        "repair(saw)",
    }


def test_a_state_without_a_legal_action_is_avoided_until_the_last_step():
    # Climbing is safe at height 0, and in the last step: 1 + 1/2 + 1/4 + 1.
    assert mdp.solve(planc.to_mdp(load_source(Source("cliff.rddl", CLIFF)))).values[0] == 2.75


def test_a_task_that_does_not_fit_is_refused():
    with pytest.raises(planc.LimitError, match="more than 10 states"):
        planc.to_mdp(WORKSHOP, max_states=10)
    with pytest.raises(planc.LimitError, match="cannot list it as an MDP"):
        planc.to_mdp("sysadmin-2011/10")
