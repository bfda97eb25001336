from dataclasses import replace

import pytest
from hypothesis import given, settings

import planc
from planc.advising import Course, Curriculum
from planc.advising.policies.simulation import simulate
from planc.advising.rddl_reader import read_rddl
from planc.advising.rddl_writer import instance_text, rddl_names
from planc.files.source import Source
from planc.rddl.instance import competition_folder
from planc.rddl.official_simulator import make_environment, play_episodes

from ..naive import curricula
from .support import solved

AWKWARD = Curriculum(
    (
        Course("Álgebra 1", pass_probability=1, cost=1e-7),
        Course("a__b", pass_probability=1, taken=True, retake_cost=0.25),
        Course("a_b", passed=True),
        Course("reward", ("Álgebra 1", "a__b", "a_b"), True, 0, cost=3),
        Course("passed", required=True, pass_probability=1),
    ),
    per_semester=3,
    horizon=6,
    penalty=1e9,
    edition=2018,
    name="my plan__.csv",
)


@pytest.mark.parametrize(("simulator", "episodes"), [("builtin", 20_000), ("pyrddlgym", 150)])
def test_mean_and_graduation_agree_with_the_exact_solution(simulator, episodes):
    curriculum = replace(planc.load("advising-2018/05"), horizon=11)
    refined = solved(curriculum)
    simulation = simulate(curriculum, refined.policy, episodes, 0, simulator)
    chance, semesters = simulation.extras["graduation_chance"], simulation.extras["graduation_semesters"]
    assert simulation.mean == pytest.approx(refined.value, abs=4 * simulation.stderr)
    assert chance == pytest.approx(refined.graduation_chance, abs=2 / episodes**0.5)
    assert sum(semesters.values()) == pytest.approx(chance) and 4 <= min(semesters) <= max(semesters) <= 11


@pytest.mark.slow_except("2018/02")
@pytest.mark.parametrize(
    ("name", "folder"),
    [
        ("advising-2018/02", "IPPC2018/AcademicAdvising"),
        ("advising-2014/02", "IPPC2014/AcademicAdvising/MDP"),
    ],
)
def test_agent_plays_the_official_files(name, folder):
    refined, path = solved(planc.load(name)), competition_folder(folder)
    environment = make_environment(path / "domain.rddl", Source.read(path / "instance2.rddl").text)
    totals = [sum(r for _, r in steps) for steps in play_episodes(environment, refined.policy.agent(), 30, 0)]
    assert sum(totals) / 30 == pytest.approx(refined.value, abs=10)


def test_pyrddlgym_takes_awkward_names_and_numbers():
    policy = solved(AWKWARD).policy
    simulation = simulate(AWKWARD, policy, 40, 0, "pyrddlgym")
    assert simulation.mean == pytest.approx(solved(AWKWARD).value, abs=4 * simulation.stderr)
    assert min(simulation.extras["graduation_semesters"]) <= 2


@pytest.mark.parametrize("simulator", ["builtin", "pyrddlgym"])
@pytest.mark.parametrize("change", [{"horizon": 0}, {"courses": ()}, {"courses": (Course("a"),)}])
def test_nothing_to_play_costs_nothing(simulator, change):
    curriculum = replace(AWKWARD, **change)
    assert simulate(curriculum, solved(curriculum).policy, 2, 0, simulator).mean == 0


def test_only_names_that_rddl_forbids_are_changed():
    names = rddl_names(AWKWARD)
    assert names["a_b"] == "a_b" and len(set(names.values())) == 5
    assert not {"reward", "passed", "a__b"} & set(names.values())


@settings(max_examples=30)
@given(curricula())
def test_instance_text_reads_back(curriculum):
    def facts(curriculum):
        return [replace(course, pass_probability=course.prior) for course in curriculum.courses]

    for edition in (2014, 2018):
        again = read_rddl(Source("x.rddl", instance_text(replace(curriculum, edition=edition)), ".rddl"))
        assert facts(again) == facts(curriculum)
        assert replace(again, courses=curriculum.courses, name="curriculum", edition=2014) == curriculum
