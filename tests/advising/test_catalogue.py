import pytest

import planc
from planc.advising.compiled import encode
from planc.advising.milp import select_courses
from planc.advising.valuation import prepare_bound
from planc.core.options import Options
from planc.pddl.planning import find_plan
from planc.planners.runtime.budget import Budget

from .known import KNOWN


@pytest.mark.parametrize("name", KNOWN)
def test_pruning_plan_cost_and_bound(name):
    known, curriculum = KNOWN[name], planc.load(name)
    task = encode(curriculum, Options()).task
    assert (len(curriculum.courses), len(task.curriculum.courses)) == (known.courses, known.relevant)
    selection = select_courses(task, Budget())
    assert task.cost_of(selection.courses) == pytest.approx(known.plan_cost, abs=0.005)
    upper = -prepare_bound(task.curriculum.pruned, Budget()).cost_bound
    assert -0.2 < upper - known.tangent_upper < 0.01  # a finer search for the tangent gains a little
    assert known.optimum is None or known.optimum <= upper


@pytest.mark.slow_except("2018/01", "2014/01")
@pytest.mark.parametrize("encoding", ["ordered", "thesis"])
@pytest.mark.parametrize("name", KNOWN)
def test_fast_downward_finds_the_plan_cost(name, encoding):
    options = Options(encoding=encoding)
    encoded = encode(planc.load(name), options)
    run = find_plan(encoded.render(KNOWN[name].courses), options)
    assert run.status == "optimal"
    assert encoded.task.cost_of(encoded.courses_in(run.plan)) == pytest.approx(
        KNOWN[name].plan_cost, abs=0.005
    )
    assert run.cost / encoded.scale == pytest.approx(KNOWN[name].plan_cost, abs=0.005)


@pytest.mark.parametrize("name", [name for name, known in KNOWN.items() if known.optimum])
def test_the_plans_bounds_enclose_the_optimum(name):
    result = planc.solve(name, engine="milp")
    assert result.lower <= KNOWN[name].optimum <= result.upper
    assert result.lower <= result.value <= result.upper


def test_estimate_shares_the_cost_and_stops_at_the_horizon():
    assert planc.solve("advising-2018/02", engine="milp").estimate == pytest.approx(-59.7168 / 2, abs=1e-3)
    assert planc.solve(planc.load("advising-2018/01", horizon=3), engine="milp").estimate == -15
