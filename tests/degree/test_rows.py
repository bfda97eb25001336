"""No row, column or cell is misread in silence."""

import csv

import openpyxl
import pytest
from openpyxl.styles import Font

import planc
from planc.degree import all_of

from .support import FILES, table, warnings_of

EXCHANGE = "Course ID,Course Name,Prefix,Number,Prerequisites\n"
BOATS = f"{EXCHANGE}1,Timber,BOAT,10,\n2,Joints,BOAT,20,1\n20,Ethics,PHIL,15,\n30,Logic,PHIL,16,\n"
SEASONS = "course,credits,prerequisites,offered\nKnots,3,,Fall\nTides,3,,Fall\nSails,3,Knots,Spring\n"
QUICKLY = ("--engine", "milp")


def said(degree, words):
    return any(words in line for line in degree.assumptions)


@pytest.mark.parametrize(
    ("name", "needs", "words"),
    [
        ("total-row.csv", {"A 101": [], "A 102": []}, "line 4: took 'Fall Total' for a total"),
        ("trailing-note.csv", {"A 101": [], "A 102": []}, "Registrar' for a note"),
        ("commented-row.csv", {"1": [], "3": ["1"]}, "line 9: ignored a row that starts with #"),
        ("dots.csv", {"1": [], "2": [], "3": ["1", "2"]}, "took '1.2' for the IDs 1 and 2"),
        ("text-column.csv", {"1": [], "2": ["1"]}, "ignored the column 'Prerequisites (Text)'"),
        ("merged-prereq-2cols.xlsx", {"A 101": [], "B 101": [], "A 102": ["A 101", "B 101"]}, "column 3"),
        ("merged-column.xlsx", {"A": [], "B": ["A"]}, ""),
        ("far-format.xlsx", {"A": [], "B": ["A"]}, ""),
        ("zero-format.xlsx", {"MATH 021": [], "MATH 022": ["MATH 021"]}, ""),
        ("crlf.xlsx", {"A1": [], "B1": [], "C1": ["A1", "B1"]}, ""),
    ],
)
def test_the_courses_are_those_that_were_meant(name, needs, words):
    degree = planc.load(FILES / "tables" / name, rules="degree")
    assert {c.key: c.prerequisites for c in degree.courses} == {k: all_of(v) for k, v in needs.items()}
    assert said(degree, words)


@pytest.mark.parametrize(
    ("name", "field", "values"),
    [
        ("dfw-fractions.csv", "pass_probability", [0.85, 0.7]),
        ("literal-pct-pass.xlsx", "pass_probability", [0.85, 0.9]),
        ("required-word.csv", "required", [True, False]),
    ],
)
def test_the_cells_are_what_was_meant(name, field, values):
    degree = planc.load(FILES / "tables" / name, rules="degree")
    assert [getattr(course, field) for course in degree.courses] == values


@pytest.mark.parametrize(
    "row",
    [
        *("Degree Total,18", "Year 1,18", "Semester 1 Total,18", "Total Credits: 120", "Subtotal,18", ",18"),
        *("Total for Year 1,18", "TOTAL CREDIT HOURS,120", "Hours,18", "Fall 2024,18", "Core courses,18"),
        *("Note: offered in spring,or fall", "* Offered in spring", "Last updated 3 May", "#A 100,3,,,,"),
        "Students must see an adviser before they enrol.",
    ],
)
def test_a_row_that_is_no_course_is_named(tmp_path, row):
    degree = table(tmp_path, f"course,credits,prerequisites\n{row}\nA 101,9,\nA 102,9,\n")
    assert list(degree.by_key) == ["A 101", "A 102"] and said(degree, "line 2")


@pytest.mark.parametrize(
    "name", ["Total Quality Management", "Senior Project", "Credit Risk", "Electives", "Sources of Law"]
)
def test_a_course_that_sounds_like_none(tmp_path, name):
    assert name in table(tmp_path, f"course,credits\n{name},6\nA 101,3\nA 102,3\n").by_key


def test_a_heading_with_a_slip_and_numbered_columns(tmp_path):
    text = "course,Prereq 1,Prereq 2,strict_corequistes\nA,,,\nB,,,\nC,A,B,D\nD,,,\n"
    degree = table(tmp_path, text)
    assert (degree.by_key["C"].prerequisites, degree.by_key["C"].strict_corequisites) == (
        all_of("AB"),
        ("D",),
    )
    assert said(degree, "took the column 'strict_corequistes' for strict_corequisites")


def test_percentages_under_a_percent_heading_stay_percentages(tmp_path):
    degree = table(tmp_path, "course,DFW %\nA,0.5\nB,30\n")
    assert [course.pass_probability for course in degree.courses] == [0.995, 0.7]


def test_a_workbook_as_excel_shows_it(tmp_path):
    book = openpyxl.Workbook()
    for row in (["course", "credits"], [6.1, 3], [21, 4], ["Old", 3]):
        book.active.append(row)
    book.active["A2"].number_format, book.active["A3"].number_format = "0.00", '"MATH "000'
    book.active["A4"].font, book.active.row_dimensions[3].hidden = Font(strike=True), True
    book.save(path := tmp_path / "degree.xlsx")
    degree = planc.load(path, rules="degree")
    assert list(degree.by_key) == ["6.10", "MATH 021", "Old"]
    assert said(degree, "hidden rows of 'Sheet' like any other: 3") and said(degree, "struck-out rows")


def test_all_that_is_warned_of_is_in_the_json_and_the_page(cli, tmp_path):
    text = "course,credits,room\nYear 1\nKnots,3-4,A\nSails,3,B\nTotal,6,\n"
    degree, lines = warnings_of(lambda: table(tmp_path, text, passed="Knots,Pottery"))
    assert len(lines) == 5 and all(said(degree, line.split(": ", 1)[1][1:]) for line in lines)
    record = cli("degree", tmp_path / "degree.csv", *QUICKLY, "--json", "--out", tmp_path).json
    assert any("for a total" in line for line in record["assumptions"])
    assert "for a total" in (tmp_path / "p-degree.html").read_text()


def test_a_number_after_a_code_is_of_the_same_subject(tmp_path):
    degree = table(tmp_path, BOATS, passed="BOAT 10, 20")
    assert degree.passed == {"1", "2"} and said(degree, "Taken as passed: BOAT 10 Timber and BOAT 20 Joints.")
    with pytest.raises(planc.InputError, match="may be BOAT 30 or PHIL 16 Logic, whose ID is 30"):
        table(tmp_path, BOATS, passed="BOAT 10, 30")


def test_a_passed_course_from_elsewhere_is_kept_and_a_slip_is_refused(tmp_path):
    degree = table(tmp_path, SEASONS, passed="Knots, Pottery and Glazing, ART 101")
    assert degree.passed == {"Knots", "Pottery and Glazing", "ART 101"}
    with pytest.raises(planc.InputError, match="Knotts"):
        table(tmp_path, SEASONS, passed="Knotts")


@pytest.mark.parametrize(
    ("rates", "rate"),
    [
        ("course,term,enrolled,dfw_rate\nKnots,Fall 2024,100,10%\nKnots,Spring 2025,50,40%\n", 0.8),
        ("course,term,dfw_rate\nKnots,Fall 2024,10%\nKnots,Spring 2025,40%\n", 0.75),
        ("course,DFW %\nKnots,0.15\n", 0.85),
    ],
)
def test_a_registrars_rates(tmp_path, rates, rate):
    (path := tmp_path / "rates.csv").write_text(rates)
    degree = table(tmp_path, SEASONS, pass_rates=path)
    assert degree.by_key["Knots"].pass_probability == rate and said(degree, "In rates.csv")


def test_a_rate_for_no_course_of_the_degree_is_named(tmp_path):
    (path := tmp_path / "rates.csv").write_text("course,pass_rate\nKnots,0.5\nSales,0.6\n")
    assert said(table(tmp_path, SEASONS, pass_rates=path), "no course of the degree: 'Sales'")


def test_an_edited_plan_is_checked_against_the_degrees_own_rules(cli, tmp_path):
    (path := tmp_path / "boats.csv").write_text(SEASONS)
    cli("degree", path, *QUICKLY, "--out", tmp_path)
    plan = tmp_path / "p-boats-plan.csv"
    assert cli("degree", path, *QUICKLY, "--plan", plan, "--json").json["given_plan"]["broken_rules"] == []
    rows = list(csv.reader(plan.read_text().splitlines()))
    for row in rows:
        row[-1] = {"Tides": "2", "Sails": "3"}.get(row[1], row[-1])
    plan.write_text("\n".join(map(",".join, rows)))
    broken = cli("degree", path, *QUICKLY, "--plan", plan, "--json").json["given_plan"]["broken_rules"]
    assert broken == ["Term 2: Tides is not offered in Spring.", "Term 3: Sails is not offered in Fall."]


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ("course,credits\nKnots,3\n", ":1: expected a plan with the columns"),
        ("course,term\nKnotts,1\n", ":2: expected a known course"),
        ("course,term\nKnots,1\nKnots,2\n", ":3: expected 'Knots' once"),
        ("course,term\nKnots,soon\n", ":2: expected a term's number"),
    ],
)
def test_a_mistake_in_a_plan(tmp_path, plan, message):
    (path := tmp_path / "plan.csv").write_text(plan)
    with pytest.raises(planc.InputError, match=message):
        table(tmp_path, SEASONS, plan=path)


def test_several_degrees_end_with_one_table(cli, tmp_path):
    files = [FILES / "tables" / name for name in ("total-row.csv", "dfw-fractions.csv", "absent.csv")]
    run = cli("degree", *files, *QUICKLY, "--within", 1, "--out", tmp_path)
    rows = list(csv.DictReader((tmp_path / "comparison.csv").read_text().splitlines()))
    assert run.code == 2 and [row["status"] for row in rows] == ["optimal", "optimal", "no answer"]
    assert [float(row["on_time"]) for row in rows[:2]] == pytest.approx([0.81, 0.595], abs=0.02)
    assert [float(row["expected_terms_working_ahead"]) for row in rows[:2]] == pytest.approx(
        [1.2121, 1.5579], abs=1e-4
    )
    assert "1 semester" in run.out.split("The degrees compared")[1]
