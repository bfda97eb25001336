import re

import pytest
from unified_planning.shortcuts import OneshotPlanner, get_environment

import planc
from planc.advising import Course, Curriculum

AWKWARD = [
    "Álgebra 1",
    "take",
    "skip",
    "CS11",
    "cs11",
    "1a",
    "graduation",
    "数学",
    "物理",
    "a--with-0",
    "a",
    ";) (x",
]


@pytest.mark.slow_except("ordered")
@pytest.mark.parametrize("encoding", ["ordered", "thesis"])
def test_any_names_survive_the_round_trip(encoding):
    chain = [Course(name, tuple(AWKWARD[max(0, i - 5) : i]), True) for i, name in enumerate(AWKWARD)]
    curriculum = Curriculum(tuple(chain), name="Año\n2026")
    compiled = planc.compile(curriculum, encoding=encoding)
    assert compiled.problem_pddl.isascii()
    result = planc.solve(curriculum, engine="fast-downward", encoding=encoding, validate=True)
    assert [step["course"] for step in result.plan_courses] == AWKWARD


def test_unified_planning_solves_the_problem_and_its_plan_maps_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    get_environment().credits_stream = None
    compiled = planc.compile("advising-2018/01")
    problem = compiled.to_problem()
    with OneshotPlanner(name="fast-downward-opt") as planner:
        assert planner.supports(problem.kind)
        plan = planner.solve(problem).plan
    assert compiled.interpret(plan).plan_cost == pytest.approx(45.88, abs=0.005)


def test_every_reserved_word_of_the_domain_is_kept_from_courses():
    for encoding in ("ordered", "thesis"):
        domain = re.sub(";.*", "", planc.compile("advising-2018/01", encoding=encoding).domain_pddl)
        words = sorted(set(re.findall(r"(?:\(|:action |- )([a-z][a-z0-9-]*)", domain)))
        ids = planc.compile(Curriculum(tuple(Course(w, required=True) for w in words))).encoding.ids
        assert not set(ids.values()) & set(words)


@pytest.mark.parametrize("encoding", ["ordered", "thesis"])
def test_a_dearer_plan_of_any_encoding_is_valued_as_it_is(encoding):
    compiled = planc.compile(Curriculum((Course("a"), Course("b", ("a",), True))), encoding=encoding)
    result = compiled.interpret("(TAKE-AFTER-0 b b--with-0)\n; cost = 340000 (general cost)\n")
    assert (result.plan_cost, result.plan_optimal) == (pytest.approx(34), False)


@pytest.mark.parametrize(
    ("plan", "complaint"),
    [
        (["(fly a)"], "step 1.*expected an action"),
        (["(take-after-1 b a b--with-1)"], r"step 1.*it needs \(passed a\)"),
        (["(take-after-0 a a--with-0)"] * 2, r"step 2.*it needs \(open a\)"),
        (["(take-after-0 a a--with-0)"], r"the goal still needs \(passed b\)"),
    ],
)
def test_a_broken_plan_names_its_step(plan, complaint):
    compiled = planc.compile(Curriculum((Course("a"), Course("b", ("a",), True))), encoding="thesis")
    with pytest.raises(planc.InputError, match=complaint):
        compiled.interpret(plan)
