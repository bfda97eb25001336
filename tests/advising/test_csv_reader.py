import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.advising import Course
from planc.advising.csv_reader import read_csv
from planc.files.source import Source

HEADER = "course,prerequisites,required,pass_probability,cost\n"
CLEAN = HEADER + 'Álgebra 1,,no,0.8,1200.5\ntake,,no,,\nLogic,"Álgebra 1, take",yes,0.25,\n'
COURSES = (
    Course("Álgebra 1", (), False, 0.8, 1200.5),
    Course("take"),
    Course("Logic", ("Álgebra 1", "take"), True, 0.25),
)


def read(text):
    return read_csv(Source("c.csv", text))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(tmp_path, encoding, line_end):
    (tmp_path / "c.csv").write_bytes(CLEAN.replace("\n", line_end).encode(encoding))
    curriculum = planc.load(tmp_path / "c.csv")
    assert (curriculum.courses, curriculum.per_semester, curriculum.horizon, curriculum.penalty) == (
        COURSES,
        1,
        40,
        5,
    )


@pytest.mark.parametrize(
    "text",
    [
        "Plan 2026;;;;\n;;;;\nCourse;Prerequisites;Required;Pass probability;Cost (€)\n"
        "Álgebra 1;;;0,8;1.200,50 €\n"
        'take;none;No;;\nLogic;"álgebra  1; TAKE";x;25 %;\n;;;;\nTotal;;;1,05;1.200,50\n',
        "sep=\t\nnotes\tcost\trequired\tcourse\tpass-probability [%]\tprerequisites\n"
        "hard\t$1,200.50\tFALSE\tÁlgebra 1\t80\t-\n\t\t0\ttake\n\t\tTRUE\tLogic\t25\tÁlgebra 1 + take\n",
        HEADER
        + "Álgebra 1 , , N , 8e-1 , 1200.5 ,,\n\n# a remark\n-----\ntake,\n"
        + HEADER
        + 'Logic, "Álgebra 1\ntake", Yes, .25',
    ],
)
def test_spreadsheet_habits(text):
    assert read(text).courses == COURSES


@pytest.mark.parametrize(
    ("rows", "fee"),
    [
        (HEADER + 'a,,x,0.5,"250,000"', 250_000),
        (HEADER + "a,,x,,1.250", 1.25),
        (HEADER.replace(",", ";") + "a;;x;0,5;250.000", 250_000),
        (HEADER.replace(",", ";") + "a;;x;0,5;1,250", 1.25),
        (HEADER.replace(",", ";") + "a;;x;1,000;250 000", 250_000),
    ],
)
def test_the_file_decides_what_a_mark_means(rows, fee):
    assert read(rows).courses[0].cost == fee


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (HEADER + "a,b,x,0.5", r"c.csv:2: expected a known course \(a\), found 'b'"),
        (HEADER + "a,,x,0.5\nb,a;Big Data,x,", "c.csv:3: .*found 'Big Data'"),
        (HEADER + "a,b,x,\nb,c,,\nc,a,,", "cycle, found . -> . -> . -> ."),
        (HEADER + "a,a,x,", "cycle, found a -> a"),
        (HEADER + "a,,x,1.4", "c.csv:2: expected a probability.*'1.4'"),
        (HEADER + "a,,x,80", "c.csv:2: expected a probability.*'80'"),
        (HEADER + "a,,x,nan", "c.csv:2: expected a probability"),
        (HEADER + "a,,x,0.5,-1", "c.csv:2: expected a fee"),
        (HEADER + "a,,maybe,0.5", "c.csv:2: expected yes or no under required"),
        (HEADER + "a,,x,0,5,1", "c.csv:2: expected 5 cells, found 6"),
        (HEADER + "a,,x\na,,x", "c.csv:3: expected each course once.*line 2"),
        (HEADER + "a,,x\nExported on Monday", "c.csv:3: expected 5 cells, found only"),
        (HEADER + ",,x", "c.csv:2: expected a name"),
        (HEADER + 'a,,x,0.5,"1\nb,,x', "c.csv:2: expected a closing quote"),
        (HEADER, "expected courses below the header"),
        (HEADER.replace(",", ";") + "a;;x;80%;1.250", "c.csv:2: expected a clear number"),
        (HEADER.replace("cost", "costs") + "a,,x", "expected the column cost, found 'costs'"),
        (HEADER.replace("cost", "course") + "a,,x", "expected one column course, found 2"),
        ("course,prerequisites,pass_probability\na,,1", "found no required"),
    ],
)
def test_mistakes_are_named(text, complaint):
    with pytest.raises(planc.InputError, match=complaint):
        read(text)


@pytest.mark.parametrize("name", ["Алгебра".encode("cp1251"), "é".encode() + b"\xe9"])
def test_other_encodings_are_not_guessed(tmp_path, name):
    (tmp_path / "c.csv").write_bytes(HEADER.encode() + name + b",,x")
    with pytest.raises(planc.InputError, match=r"c\.csv:2: .*save it as UTF-8"):
        planc.load(tmp_path / "c.csv")


@settings(max_examples=300)
@given(st.integers(0, len(CLEAN)), st.integers(0, 5), st.text(',;"\n\t|%. -01aé', max_size=5))
def test_damage_gives_a_curriculum_or_one_line(place, cut, junk):
    try:
        assert read(CLEAN[:place] + junk + CLEAN[place + cut :]).courses
    except planc.InputError as error:
        assert str(error).startswith("c.csv:") and "expected" in str(error)
