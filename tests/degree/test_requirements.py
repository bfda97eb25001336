"""Tables of requirements and a student's calendar, from the files to the answer."""

import json
import shlex
from dataclasses import replace
from itertools import combinations

import pytest

import planc
from planc.degree import Course, Degree, Requirement, Season, clash
from planc.degree.obstacles import open_task
from planc.degree.placeholders import without_needless_placeholders
from planc.degree.rules import broken_rules, miscounted
from planc.planners.runtime.budget import Budget

from .naive import Naive
from .support import FILES, known, warnings_of


def optional(keys, **fields):
    return tuple(Course(key, required=False, **fields) for key in keys)


def solve(degree):
    return warnings_of(lambda: planc.solve(degree, engine="milp"))[0]


# The figures come from trying every legal term in every state, and every way to count the courses.
@pytest.mark.parametrize(
    ("name", "fewest_terms", "expected_terms"),
    [
        ("counted-once", 2, 2.632147),
        ("credits-and-ranges", 2, 2.482396),
        ("excludes", 1, 1.736111),
        ("major-and-minor", 3, 3.379221),
        ("pin-and-deadline", 4, 4.266469),
        ("summer-and-coop", 5, 6.226824),
        ("total-and-standing", 3, 3.383429),
        ("tracks", 2, 2.390384),
    ],
)
def test_the_small_majors(cli, monkeypatch, name, fewest_terms, expected_terms):
    monkeypatch.chdir(folder := FILES / "requirements" / name)
    options = shlex.split((folder / "options.txt").read_text())
    result = cli("degree", "courses.csv", *options, "--engine", "milp", "--json").json
    assert (result["status"], result["fewest_terms"]) == ("optimal", fewest_terms)
    assert result["value"] == pytest.approx(expected_terms, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "options", "terms", "courses"),
    [
        ("choose-credits", [], 1, 2),
        ("lump", [], 2, None),
        ("ects", [], 2, 6),
        ("antireq", [], 1, 2),
        ("summer", [], 3, 3),
        ("fall-winter", [], 4, None),
        ("alt-year", ["--start", "Fall 2027"], 5, 2),
        ("alt-year", ["--start", "Fall 2026"], 3, 2),
        ("or-consent", [], 3, 4),
        ("both", [], 3, 3),
        ("two-of", [], 2, 3),
        ("concurrent", [], 5, None),
        ("wildcard", [], 2, 2),
    ],
)
def test_rules_that_catalogues_state(cli, name, options, terms, courses):
    result = cli("degree", FILES / "cases" / f"{name}.csv", *options, "--engine", "milp", "--json").json
    assert result["fewest_terms"] == terms and courses in (None, sum(map(len, result["terms"])))


def test_a_standing_that_the_table_cannot_supply_is_listed_as_not_checked(cli):
    run = cli("degree", FILES / "cases" / "standing.csv", "--engine", "milp", "--json")
    assert "senior standing" in json.dumps(run.json["not_checked"]["CAP 499"]).lower()


@pytest.mark.parametrize(
    ("name", "course"), [("double-count", "NET 310"), ("required-fills-group", "MAT 301")]
)
def test_a_course_that_fills_two_groups_is_named(name, course):
    result = solve(planc.load(FILES / "cases" / f"{name}.csv", rules="degree"))
    assert len(result.terms[0]) == 2 and any(
        course in line and "twice" in line for line in result.assumptions
    )


TRACKS = Requirement(
    "Track", need=1, parts=(Requirement("Sail", ("a", "b")), Requirement("Steam", ("c", "d")))
)


def test_the_audit_says_what_counts_and_what_is_met(cli):
    courses = (*optional("ae", passed=True), *optional("bcd"), *optional("f", passed=True))
    degree = Degree(courses, requirements=(Requirement("Breadth", ("a", "e", "d"), need=1), TRACKS))
    result = solve(degree)
    assert result.terms == [["b"]] and result.unused == ["f"]
    assert [(row["name"], row["courses"], row["met"], row["met_already"]) for row in result.audit] == [
        ("Breadth", ["e"], True, True),
        ("Track", ["a", "b"], True, False),
        ("Sail", ["a", "b"], True, False),
        ("Steam", [], False, False),
    ]


def test_a_deadline_binds_the_plan_and_gets_its_chance():
    essay = Requirement("Writing", ("essay",), by_term=1)
    courses = (Course("a"), Course("b", prerequisites="a"), Course("essay", pass_probability=0.7))
    result = solve(
        Degree((*courses, Course("c", prerequisites="b", credits=0)), credits=3, requirements=(essay,))
    )
    assert result.terms[0] == ["essay"] and result.fewest_terms == 4
    assert result.audit[0]["chance"] == pytest.approx(0.7)


def test_advice_keeps_a_deadline_that_the_policy_would_miss():
    courses = (Course("a"), Course("b", prerequisites="a", credits=0), Course("essay"))
    degree = Degree(courses, credits=3, requirements=(Requirement("Writing", ("essay",), by_term=1),))
    assert solve(degree).take == ["a"] and planc.advise(degree, {}, engine="milp").keys["take"] == ["essay"]


def test_the_checker_names_each_broken_rule():
    courses = (
        Course("late", earliest_term=4),
        Course("senior", after_credits=30),
        Course("pinned", pinned_term=2),
        *optional("a", excludes=("c",)),
        *optional("bcd"),
    )
    requirements = (TRACKS, Requirement("Early", ("late",), by_term=1))
    calendar = (Season("Fall"), Season("Summer", 3))
    degree = Degree(courses, calendar=calendar, terms_done=1, requirements=requirements)
    assert broken_rules(degree, [["late", "senior", "a"], ["pinned", "c"]]) == [
        "Term 2: late is not to be taken before term 4.",
        "Term 2: senior needs 30 credits passed before it, and has 0.",
        "Term 3: c and a exclude each other.",
        "Term 3: 6 credits are more than the 3 allowed.",
        "Term 3: pinned is pinned to term 2.",
        "Track asks for 1 item, and gets 0.",
        "Early is due by term 1, and the plan has late later.",
    ]


def test_the_checker_trusts_no_count():
    one, other = (Requirement(name, ("a",), table=name) for name in ("major", "minor"))
    degree = Degree(optional("a"), requirements=(one, replace(other, table="major")))
    assert miscounted(degree, {"a": 0}, [["a"], ["a"]]) == ["a is counted twice."]
    degree = replace(degree, requirements=(one, other))
    assert miscounted(degree, {"a": 0}, [["a"], ["a"]]) == []
    assert "count twice: a" in miscounted(replace(degree, most_shared=0), {"a": 0}, [["a"], ["a"]])[0]


def test_an_impossible_degree_names_the_rules_that_clash():
    courses = (Course("a", pinned_term=3), Course("b", prerequisites="a", required=False), Course("c"))
    result = solve(Degree(courses, requirements=(Requirement("Early", ("b",), by_term=2),)))
    assert result.status == "unsolvable" and all(rule in result.reason for rule in result.clash)
    assert result.clash == ["Early asks for b", "Early is due by term 2", "a is pinned to term 3"]


def test_a_pin_that_cannot_be_kept_says_why():
    pinned = Course("b", prerequisites="a", pinned_term=1)
    assert solve(Degree((Course("a"), pinned))).reason.endswith("open to b is term 2")
    assert (
        "Fall, when b is not offered"
        in solve(Degree((Course("a"), replace(pinned, offered=("Spring",))))).reason
    )
    assert "Term 1 is over" in solve(Degree((Course("a"), pinned), terms_done=1)).reason


@pytest.mark.slow
def test_no_smaller_set_of_rules_clashes():
    impossible = (degree for degree, naive in map(known, range(1000, 1060)) if naive.fewest_terms() is None)
    tried = 0
    for degree in impossible:
        if found := solve(degree).clash:
            rules, tried = list(clash._rules(degree)), tried + 1
            kept = [rule for rule in rules if rule.words in found]
            assert Naive(clash._with_only(degree, rules, kept)).fewest_terms() is None
            smaller = (clash._with_only(degree, rules, some) for some in combinations(rules, len(found) - 1))
            assert all(clash.is_possible(eased, Budget()) for eased in smaller)
    assert tried > 5


def test_placeholders_fill_only_what_counting_once_leaves_open():
    courses = (*optional("ab"), *optional("xyz", placeholder=True))
    degree = Degree(
        courses, requirements=(Requirement("Core", ("a",)), Requirement("More", (*"abxyz",), need=2))
    )
    result = solve(degree := without_needless_placeholders(degree))
    assert [*degree.by_key] == ["a", "b", "x"] and result.placeholders == ["x"]
    assert any("1 placeholder" in line for line in result.assumptions)


def test_pruning_keeps_enough_of_many_like_courses():
    """Two places, and two attempts a term: four courses are all that anyone can use."""
    rates = (0.5, 0.9, 0.6, 0.8, 0.7, 0.55)
    courses = tuple(Course(f"c{rate}", pass_probability=rate, required=False) for rate in rates)
    total = Requirement("Total", tuple(course.key for course in courses), need=6, in_credits=True)
    degree = Degree(courses, credits=6, requirements=(total,))
    assert [*open_task(degree).courses] == ["c0.9", "c0.6", "c0.8", "c0.7"]
    assert solve(degree).value == pytest.approx(Naive(degree).expected_terms())


def test_terms_count_from_the_first_term_of_study():
    result = solve(Degree((Course("a"),), terms_done=7, start="Spring", start_year=2030))
    assert (result.fewest_terms, result.within, result.term_names) == (1, 8, ["Spring 2030"])
    assert result.on_time == result.following_plan["on_time"] == pytest.approx(0.9)
    assert solve(Degree((Course("a"),), terms_done=9)).on_time == 0
