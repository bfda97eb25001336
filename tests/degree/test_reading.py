import openpyxl
import pytest

import planc
from planc.degree import all_of, any_of

from .support import FILES, table, warnings_of

A, B, C = "MATH 101", "MATH 102", "Wind and Water"
TOP = "Curriculum,Sea\nSystem Type,{}\nCourses\n"
HEADER = "Course ID,Course Name,Prefix,Number,Prerequisites,Corequisites,Strict-Corequisites,Credit Hours"


def needs(tmp_path, text, **keywords):
    rows = f'course,prerequisites\n{A},\n{B},\n{C},\nGoal,"{text}"\n'
    return warnings_of(lambda: table(tmp_path, rows, **keywords).by_key["Goal"].prerequisites)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        *((f"{A}{word}{B}", all_of([A, B])) for word in (" and ", " AND ", " & ", "; ", ", ", " + ")),
        *((f"{A}{word}{B}", any_of([A, B])) for word in (" or ", " OR ", " || ", "/")),
        ("math101 or 102", any_of([A, B])),
        ("ＭＡＴＨ-101", A),
        (f"({A} or {B}) and {C}", all_of([any_of([A, B]), C])),
        (f"{A}, {B}, or {C}", any_of([A, B, C])),
        (f"one of {A}, {B}", any_of([A, B])),
        ("none", all_of([])),
    ],
)
def test_requisites_as_people_write_them(tmp_path, text, meaning):
    assert needs(tmp_path, text) == (meaning, [])


@pytest.mark.parametrize(
    ("text", "meaning", "said"),
    [
        (f"{A}, {B} or {C}", all_of([A, any_of([B, C])]), "can be read in two ways"),
        (f"{A} and {B} or {C}", any_of([all_of([A, B]), C]), "can be read in two ways"),
        (f"{A} with a grade of C or better", A, "to mean a pass"),
        (f"{A} or Pottery", A, "name no course: 'Pottery'"),
    ],
)
def test_a_doubtful_requisite_gets_a_line(tmp_path, text, meaning, said):
    found, [line] = needs(tmp_path, text, ignore_unknown=True)
    assert found == meaning and said in line


def test_headings_totals_and_repeated_rows(tmp_path):
    degree = table(
        tmp_path,
        "Code;Credit Hours;Prereqs;Pass rate;Offered;Completed\nYear 1\nA;1,5;;85%;F/S;yes\nB;3-4;;;autumn\n"
        "Year 2\nC;4;A\nC;;B\nElective;3\nElective;3\nTotal;14,5;;0,85\n;;;\nD;2\n",
    )
    assert [(c.key, c.credits) for c in degree.courses] == [
        *(("A", 1.5), ("B", 3), ("C", 4), ("Elective (1)", 3), ("Elective (2)", 3), ("D", 2))
    ]
    a, b, c, *_ = degree.courses
    assert (a.pass_probability, a.offered, a.passed) == (0.85, ("Fall", "Spring"), True)
    assert (b.offered, c.prerequisites) == (("Fall",), all_of("AB"))


def test_a_group_is_one_however_it_is_typed(tmp_path):
    degree = table(tmp_path, "course,group,choose\nA,Options,2\nB,options.,2\nC,Ｏｐｔｉｏｎｓ,\n")
    assert degree.members == {"Options": ["A", "B", "C"]} and not any(c.required for c in degree.courses)


def test_curricular_analytics_as_found_in_public(tmp_path):
    path = tmp_path / "plan.txt"
    path.write_bytes(
        (
            f"{TOP.format('semster')}{HEADER},Term,Complexity\n"
            "1,Café,SEA,101,,,,0,1,9\nx2,Sails,SEA,102,,,,,1,9\n3.0,Lab,SEA,102L,,,x2,1.5,1,9\n"
            f'Additional courses\n{HEADER},Term\n4,Voyage,,,"1; x2",3,,varies,2\n5,Voyage,,,1:4,,,3,3\n'
        ).encode("cp1252")
    )
    degree = planc.load(path)
    assert (degree.title, degree.system, list(degree.by_key)) == (
        "Sea",
        "semester",
        ["1", "x2", "3", "4", "5"],
    )
    assert [(c.credits, c.term) for c in degree.courses] == [(0, 1), (3, 1), (1.5, 1), (3, 2), (3, 3)]
    assert [c.requisites for c in degree.courses] == [[], [], ["x2"], ["1", "x2", "3"], ["1", "4"]]
    assert degree.labels["1"] == "SEA 101 Café" and degree.labels["5"] == "Voyage [5]"
    assert any("may share a term: Voyage" in line for line in degree.assumptions)


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Courses")
    for row in (["course", "credits", "pass rate", "prerequisites"], ["A", 4, 0.8], ["B", 3, 0.7, "A"]):
        sheet.append(row)
    sheet["C2"].number_format = "0%"
    book.save(path := tmp_path / "degree.xlsx")
    degree, [line] = warnings_of(lambda: planc.load(path, rules="degree"))
    assert [(c.credits, c.pass_probability, c.requisites) for c in degree.courses] == [
        (4, 0.8, []),
        (3, 0.7, ["A"]),
    ]
    assert "read the sheet 'Courses'" in line
    sheet["B2"] = "=2+2"
    book.save(path)
    with pytest.raises(planc.InputError, match=r"degree\.xlsx:2: expected a value in B2"):
        planc.load(path, rules="degree")
    path.write_bytes(path.read_bytes()[:-200])
    with pytest.raises(planc.InputError, match="damaged"):
        planc.load(path, rules="degree")


@pytest.mark.parametrize(
    "rates",
    ["prefix,number,DFW rate\nSEA,101.0,25%\nART,101,5%\n", "course,pass_rate\nknots,75\nPottery,95\n"],
)
def test_pass_rates_from_a_file_of_their_own(tmp_path, rates):
    (path := tmp_path / "rates.csv").write_text(rates)
    degree = planc.load(FILES / "curricular-analytics.csv", pass_rates=path, pass_rate=0.8)
    assert [course.pass_probability for course in degree.courses] == [0.75, *[0.8] * 5]
    assert "80 % (--pass-rate) stands in for 5 courses" in degree.assumptions[1]


def test_passed_courses_by_name_id_or_code():
    degree = planc.load(FILES / "curricular-analytics.csv", passed="knots, 2, sea102l, Elective, Elective")
    assert degree.passed == {"1", "2", "3", "5", "6"}


def test_namesakes_that_differ_are_told_apart_by_the_plan_or_not_at_all(tmp_path):
    rows = f"{HEADER},Term\n1,Choir,,,,,,1,{{}}\n2,Choir,,,,,,2,{{}}\n"
    degree, [line] = warnings_of(lambda: table(tmp_path, rows.format(2, 1), passed="Choir"))
    assert degree.passed == {"2"} and "earliest" in line
    with pytest.raises(planc.InputError, match="give its ID"):
        table(tmp_path, rows.format("", ""), passed="Choir")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "course,prerequisites\nKnots,\nSails,Knotts\n",
            ":3: under prerequisites, expected a known course.*'Knotts'",
        ),
        ("course,prerequisites\nA,\nB,(A\n", ":3: .*closing bracket"),
        ("course,offered\nA,odd years\n", ":2: expected seasons"),
        ("course,pass_probability\nA,0\n", ":2: expected a pass rate of at least 1%"),
        ("course,credits\nA,-3\n", ":2: expected credits"),
        ("course,group\nA,Options\n", ":2: expected how many courses of 'Options'"),
        ("course,group,choose\nA,G,1\nB,G,2\n", ":3: expected one number to choose"),
        ("course,strict_corequisites\nA,\nB,\nC,A or B\n", ":4: expected a list"),
        (f"{HEADER}\n1,A,,,,,,3\n1,B,,,,,,3\n2,C,,,1,,,3\n", ":3: expected one course with the ID '1'"),
        ("town,people\nA,3\n", ":1: expected a header with the column course"),
    ],
)
def test_a_mistake_names_its_place(tmp_path, text, message):
    with pytest.raises(planc.InputError, match=message):
        table(tmp_path, text)
