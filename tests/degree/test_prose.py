"""Prerequisites in a catalogue's sentences."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.degree.reading.settings import read_degree
from planc.degree.requisites import in_words
from planc.files.source import Source

CODES = {"A": "ALG 101", "B": "ALG 102", "C": "LOG 110", "D": "LOG 320"}
LETTERS = {code: letter for letter, code in CODES.items()}


def goal(text, credits=3, **keywords):
    rows = "".join(f"{code},{credits},\n" for code in CODES.values())
    table = f'course,credits,prerequisites\n{rows}Chemistry,3,\nTOP 400,3,"{text.format(**CODES)}"\n'
    return read_degree(Source("degree.csv", table), **keywords).by_key["TOP 400"]


@pytest.mark.parametrize(
    ("text", "before", "beside"),
    [
        ("{A} and {B}, or consent of instructor.", "A and B", ""),
        ("{A}, {B}, or consent", "A and B", ""),
        ("{A}; {C} or {D}; or approval of the chair", "A and (C or D)", ""),
        ("{A} or equivalent and {C}", "A and C", ""),
        ("{A} (or equivalent) and {C}", "A and C", ""),
        ("{A} and placement or {C}", "A and C", ""),
        ("{A} and {B}, or a placement score equivalent to {B}", "A and B", ""),
        ("{A}, {B}, or another algebra course", "A or B", ""),
        ("{A}, {B}, or senior standing", "A and B", ""),
        ("Two years of high school chemistry or {A}", "A", ""),
        ("{A}; some knowledge of chemistry", "A", ""),
        ("both {A} and {B}", "A and B", ""),
        ("{C}, and either {A} or {B}", "C and (A or B)", ""),
        ("two of {A}, {B}, or {C}", "(A and B) or (A and C) or (B and C)", ""),
        ("any two of the following: {A}, {B} and {C}", "(A and B) or (A and C) or (B and C)", ""),
        ("two of ({A}, {B}, {C}); {D}", "((A and B) or (A and C) or (B and C)) and D", ""),
        ("any ALG course", "A or B", ""),
        ("two ALG courses", "A and B", ""),
        ("{A} and a 300-level LOG course", "A and D", ""),
        ("{A}; {B} is recommended", "A", ""),
        ("{A} required, {B} recommended", "A", ""),
        ("{A} ({B} strongly recommended)", "A", ""),
        ("{A}. Recommended: {B}; XYZ 999.", "A", ""),
        ("{A}; {B}; or {C}. {D} is required.", "(A or B or C) and D", ""),
        ("{A}. May not be taken concurrently with {B}.", "A", ""),
        ("{A} and concurrent registration in {B}", "A", "B"),
        ("{A}; credit or concurrent enrolment in {B} or {C}; {D}", "A and D", "B or C"),
        ("concurrent enrollment in {A}, and {B}", "B", "A"),
        ("may be taken with or after {A}", "", "A"),
        ("{A}; prior or concurrent {B}", "A", "B"),
        ("{A} or concurrent enrollment, and {C}", "C", "A"),
        ("{A} and {B} (may be taken concurrently)", "A", "B"),
        ("{A} or concurrent registration in {A}", "", "A"),
        ("Prerequisite: {A}. Corequisite: {B}.", "A", "B"),
        ("{A} or equivalent or concurrent enrollment", "", "A"),
        ("{A}, or concurrent enrollment in {A} and {B}", "A or (A and B)", ""),
        ("Students must complete {A} Linear Algebra together with {C}; see the schedule", "A and C", ""),
        ("{A} or concurrent registration in {B}", "A or B", ""),
    ],
)
def test_a_sentence_keeps_its_logic(text, before, beside):
    course = goal(text)
    assert [in_words(rule, LETTERS.get) for rule in (course.prerequisites, course.corequisites)] == [
        before,
        beside,
    ]


def test_what_no_rule_holds_is_listed():
    course = goal("{A} or equivalent; a GPA of 3.0; {B} is recommended. Open to majors only.")
    assert course.ways_round == ("equivalent",)
    assert course.not_checked == ("a GPA of 3.0", "ALG 102 is recommended", "Open to majors only")


@pytest.mark.parametrize(
    ("text", "keywords", "credits"),
    [
        ("{A} and junior standing", {}, 60),
        ("Junior or senior standing, or consent", {}, 60),
        ("Restricted to seniors", {}, 90),
        ("junior standing", {"system": "quarter"}, 90),
        ("junior standing", {"standing": "junior=54"}, 54),
        ("{A}; 45 credits completed", {}, 45),
        ("{A} or senior standing", {}, 0),
        ("12 hours of logic", {}, 0),
    ],
)
def test_class_standing(text, keywords, credits):
    assert goal(text, credits=25, **keywords).after_credits == credits


def test_a_standing_out_of_the_tables_reach_is_not_checked():
    course = goal("senior standing")
    assert course.after_credits == 0 and "senior standing" in course.not_checked[0]


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("{A} or XYZ 999, or consent", "XYZ 999"),
        ("concurrent registration in Alg 999", "Alg 999"),
        ("{A} or 199", "ALG 199"),
        ("{A} L, or consent", "ALG 101 L"),
        ("Chemistry II", "Chemistry II"),
        ("{A} and Introduction to Marine Biology", "Introduction to Marine Biology"),
    ],
)
def test_a_course_that_the_table_lacks_is_refused_by_name(text, name):
    with pytest.raises(planc.InputError, match=f"found '{name}'"):
        goal(text)


def test_to_ignore_an_unknown_course_keeps_the_list_a_choice():
    assert in_words(goal("{A}, {B}, or XYZ 999", ignore_unknown=True).prerequisites, LETTERS.get) == "A or B"


PIECES = [
    *("{A}", "{B}", "{C}", "and", "or", ",", ";", ".", "(", ")", "two of", "either", "consent", "equivalent"),
    *("is recommended", "concurrent registration in", "concurrently", "junior standing", "should", "but"),
]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=9))
def test_any_words_are_refused_or_lose_no_course(pieces):
    try:
        course = goal(" ".join(pieces))
    except planc.InputError:
        return
    kept = " ".join((*course.requisites, *course.not_checked, *course.ways_round))
    assert all(code in kept for letter, code in CODES.items() if f"{{{letter}}}" in pieces)
