import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.advising import Course
from planc.advising.generator import generate_curriculum
from planc.files.source import Source
from planc.loading import load_source
from planc.rddl.instance import competition_folder

OWN = """non-fluents nf {
  domain = academic_advising_mdp;
  objects { course : {A, B, C}; };
  non-fluents {
    PREREQ(A, C); PREREQ(B, C); PREREQ(A, C);  // repeated, as in the competition
    PROGRAM_REQUIREMENT(C);
    PRIOR_PROB_PASS(C) = 0.4; PRIOR_PROB_PASS(A) = 0.1; PRIOR_PROB_PASS_NO_PREREQ(B) = 1;
    COURSE_COST(B) = -3; PROGRAM_INCOMPLETE_PENALTY = -7.5;
  };
}
instance own {
  domain = academic_advising_mdp; non-fluents = nf;
  init-state { passed(A); taken(B) = true; ~passed(C); };
  max-nondef-actions = 2; horizon = 12; discount = 1.0;
}
"""


def read(text):
    return load_source(Source("own.rddl", text))


def test_a_users_own_instance():
    curriculum = read(OWN)
    assert curriculum.courses == (
        Course("A", passed=True),
        Course("B", pass_probability=1, cost=3, taken=True),
        Course("C", ("A", "B"), True, 0.4),
    )
    assert (curriculum.per_semester, curriculum.horizon, curriculum.penalty) == (2, 12, 7.5)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("PREREQ(B, C)", "PREREQ(D, C)", "own.rddl:5: expected a declared course.*'D'"),
        ("PREREQ(B, C)", "PREREQS(B, C)", "own.rddl:5: expected a non-fluent.*'PREREQS'"),
        ("PREREQ(B, C)", "PREREQ(B)", "own.rddl:5: expected 2 course"),
        ("PREREQ(B, C)", "PREREQ(C, A)", "cycle, found . -> . -> ."),
        ("= 0.4", "= 1.4", "own.rddl:7: expected a probability.*1.4"),
        ("= 0.4", "= true", "own.rddl:7: expected a probability"),
        ("= -7.5", "= 7.5", "own.rddl:8: expected a negative reward.*PENALTY"),
        ("discount = 1.0", "discount = 0.9", "own.rddl:14: expected discount 1, found 0.9"),
        ("_mdp", "_pomdp", "found the POMDP"),
        ("horizon = 12;", "", "expected 'horizon"),
        ("horizon = 12", "horizon = 1e9", "expected a horizon"),
        ("PROGRAM_REQUIREMENT(C);", "PROGRAM_REQUIREMENT(C)", "own.rddl:7: expected .*';'"),
        ("academic_advising", "elevators", "expected a type of objects .elevator, floor."),
    ],
)
def test_mistakes_are_named(old, new, complaint):
    with pytest.raises(planc.InputError, match=complaint):
        read(OWN.replace(old, new))


@pytest.mark.parametrize(
    ("file", "complaint"),
    [
        ("IPPC2018/AcademicAdvising/domain.rddl", "found a domain file"),
        ("IPPC2014/AcademicAdvising/POMDP/instance1.rddl", "found the observation passed-obs"),
    ],
)
def test_the_competitions_other_files_are_refused(cli, file, complaint):
    assert complaint in cli("solve", competition_folder(file)).complaint


@settings(max_examples=300)
@given(st.integers(0, len(OWN)), st.integers(0, 12), st.text("{}();=,~-.e19 A\n/@$", max_size=4))
def test_damage_gives_a_curriculum_or_one_line(place, cut, junk):
    try:
        assert read(OWN[:place] + junk + OWN[place + cut :]).courses
    except planc.InputError as error:
        assert str(error).startswith("own.rddl:") and "expected" in str(error)


def test_generated_curricula_read_back_and_follow_their_seed():
    text = generate_curriculum(40, required=7, per_semester=3, seed=5)
    curriculum = read(text)
    assert (len(curriculum.courses), sum(c.required for c in curriculum.courses)) == (40, 7)
    assert curriculum.per_semester == 3
    assert generate_curriculum(40, required=7, per_semester=3, seed=5) == text
    assert read(generate_curriculum(40, required=7, per_semester=3, seed=6)).courses != curriculum.courses
