import math

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import planc
from planc.files.source import Source
from planc.general.floor import competition_floor
from planc.loading import load_source
from planc.planners.factored import solver
from planc.planners.runtime.budget import Budget

from .naive import RandomDomain


def check(seed):
    domain = RandomDomain(seed)
    expected = domain.value()
    problem = load_source(Source("random.rddl", domain.text))
    try:
        result = planc.solve(problem)
    except planc.InputError as error:
        assert "to hold at the start" in str(error)
        assert not domain.choices(tuple(domain.start.values()))
        return
    if expected == -math.inf:
        assert (result.status, result.value) == ("unsolvable", None)
        return
    assert (result.status, result.value) == ("optimal", pytest.approx(expected, abs=1e-9))
    assert planc.solve(problem, prune=False).value == pytest.approx(expected, abs=1e-9)
    played = planc.simulate(problem, result, episodes=2000)
    assert played.mean == pytest.approx(expected, abs=5 * played.stderr + 0.02)
    if (floor := max(domain.value("nothing"), domain.value("random"))) > -math.inf:
        assert competition_floor(problem).value == pytest.approx(floor, abs=1e-9)
    else:
        with pytest.raises(planc.InputError, match="give a floor column"):
            competition_floor(problem)


@settings(max_examples=40)
@given(st.integers(0, 2**32))
def test_optimum_policy_and_floor_agree_with_plain_enumeration(seed):
    check(seed)


@settings(max_examples=60)
@given(st.integers(0, 2**32))
def test_sweeping_all_states_agrees_with_plain_enumeration(seed):
    domain = RandomDomain(seed)
    assume(domain.choices(tuple(domain.start.values())))
    task = solver.prepared(load_source(Source("random.rddl", domain.text)).grounded().task)
    solution = solver._solved_densely(task, task, Budget(), lambda *_: None, False)
    assume(solution)
    assert (-math.inf if solution.value is None else solution.value) == pytest.approx(
        domain.value(), abs=1e-9
    )
