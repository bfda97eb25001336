"""Reading a table of requirements, and the options about time."""

import openpyxl
import pytest

import planc
from planc.benchmarking.runs import Settings, plan_runs
from planc.degree import Season
from planc.loading import load_source

from .support import table

COURSES = "course,credits\nART 101,3\nART 305,4\nART 320,3\nART 390,4\nART 410,1\nMUS 330,3\n"
HEADER = "requirement,part_of,need,from,shares,by_term\n"


def degree_of(tmp_path, rows, **keywords):
    (path := tmp_path / "major.csv").write_text(HEADER + rows)
    return table(tmp_path, COURSES, requirements=path, **keywords)


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("ART 101, ART 300-499 except ART 390", "101 305 320 410"),
        ("ART 3xx", "305 320 390"),
        ("art 300+", "305 320 390 410"),
        ("ART 300 or above, but not ART 4xx", "305 320 390"),
        ("any ART", "101 305 320 390 410"),
        ("any", "101 305 320 390 410 330"),
        ("any 300-level course", "305 320 390 330"),
        ("any 300-level ART course", "305 320 390"),
        ("ART 305 to ART 320; MUS 330", "305 320 330"),
        ("ART 3xx except ART 305, 390; ART 101", "320 101"),
        ("ART 101, 305 or 410", "101 305 410"),
    ],
)
def test_lists_and_ranges(tmp_path, text, numbers):
    degree = degree_of(tmp_path, f'Art,,1,"{text}"\n')
    assert [key[4:] for key in degree.requirements[0].courses] == numbers.split()
    assert not any(course.required for course in degree.courses)


def test_a_tree_with_pairs_choices_and_deadlines(tmp_path):
    rows = (
        'Track,,one,,,4\nPaint,track,all,"ART 101, ART 305 or ART 320"\nSound,Track,3 credits,MUS 330\n'
        ',,,ART 410\nPair,,1,"(ART 390 and ART 410), ART 320"\nTotal,,9 credit hours,any,yes\n'
    )
    track, pair, total = degree_of(tmp_path, rows).requirements
    paint, sound = track.parts
    assert (track.need, track.by_term, track.table) == (1, 4, "major")
    assert (paint.courses, paint.parts[0].courses, paint.parts[0].need) == (
        ("ART 101",),
        ("ART 305", "ART 320"),
        1,
    )
    assert (sound.courses, sound.need, sound.in_credits) == (("MUS 330", "ART 410"), 3, True)
    assert (pair.courses, pair.parts[0].courses, pair.parts[0].need) == (
        ("ART 320",),
        ("ART 390", "ART 410"),
        None,
    )
    assert total.shares and total.in_credits


def test_placeholders_fill_only_what_the_table_lacks(tmp_path):
    degree = degree_of(
        tmp_path, "Music,,3,MUS 300-499\nArt,,2,ART 3xx\nTotal,,27 credits,any,yes\n", pass_rate=0.8
    )
    placeholders = [course for course in degree.courses if course.placeholder]
    music, _, total = degree.requirements
    assert len(placeholders) == 3 and {course.pass_probability for course in placeholders} == {0.8}
    assert {"a MUS course from 300 to 499"} == {degree.by_key[key].name for key in music.courses[1:]}
    assert {course.key for course in placeholders} <= {*total.courses}


def test_a_course_from_elsewhere_counts_in_a_range(cli, tmp_path):
    degree = degree_of(tmp_path, "Music,,2,MUS 3xx\n", passed="MUS 350")
    assert degree.requirements[0].courses == ("MUS 330", "MUS 350")
    options = ("--rules", "degree", "--requirements", tmp_path / "major.csv", "--engine", "milp", "--json")
    assert cli("next", degree.name, *options, "--passed", "MUS 350").json["terms"] == [["MUS 330"]]


def test_a_sheet_named_requirements_is_read_and_travels_to_a_benchmark(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Requirements"
    for row in (["requirement", "need", "from"], ["Art", 1, "ART 101, ART 305"]):
        book.active.append(row)
    sheet = book.create_sheet("Courses")
    for line in COURSES.splitlines():
        sheet.append(line.split(","))
    book.save(path := tmp_path / "art.xlsx")
    [run] = plan_runs([str(path)], [Settings()], {"rules": "degree"})
    for degree in (planc.load(path, rules="degree"), load_source(run.source, rules="degree")):
        assert len(degree.courses) == 6 and degree.requirements[0].courses == ("ART 101", "ART 305")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("Art,,1,ART 999\n", ":2: under from, expected a known course.*'ART 999'"),
        ("Art,,some,ART 101\n", ":2: expected all, a number, or credits"),
        ("Art,,1,ART 499-300\n", ":2: .*lowest number to its highest"),
        ("Art,Arts,1,ART 101\n", ":2: under part_of, expected a requirement"),
        ("A,B,1,ART 101\nB,A,1,ART 305\n", "is part of itself"),
        ("Art,,1,ART 101\nArt,,2,ART 3xx\n", ":3: expected one requirement called 'Art'"),
        ("Art,,2,\n", ":2: expected courses under from, or parts"),
        ("Art,,,any\n", ":2: expected under need how many"),
        ('Art,,all,"ART 101, ART 305, or ART 320"\n', ":2: .*a number under need for a choice"),
        ("Art,,1,ART 101,,Fall\n", ":2: expected a term's number"),
    ],
)
def test_a_mistake_names_its_place(tmp_path, rows, message):
    with pytest.raises(planc.InputError, match=message):
        degree_of(tmp_path, rows)


def test_a_students_calendar(tmp_path):
    text = (
        "course,offered,earliest_term,after_credits,antirequisites\n"
        'A,"Fall (odd years), J-term",3,12,B\nB,odd Fall / even Spring,,,\n'
    )
    options = {"calendar": "fall,J-term:4,Spring", "start": "Spring 2028", "terms_done": 2}
    degree = table(tmp_path, text, **options, term_credits=["5=0", "6-7=9"], pin="a=4")
    a, b = degree.courses
    assert degree.calendar == (Season("Fall"), Season("J-term", 4), Season("Spring"))
    assert (degree.start, degree.start_year, degree.term_credits) == ("Spring", 2028, {5: 0, 6: 9, 7: 9})
    assert (a.offered, b.offered) == (
        ("Fall of odd years", "J-term"),
        ("Fall of odd years", "Spring of even years"),
    )
    assert (a.earliest_term, a.after_credits, a.excludes, a.pinned_term) == (3, 12, ("B",), 4)
    assert table(tmp_path, "course\nA\n", terms_done=3).start == "Spring"


@pytest.mark.parametrize(
    ("text", "seasons"),
    [
        ("course,offered\nA,Fall\nB,Winter\n", ("Fall", "Winter")),
        ("course,offered\nA,Spring\nB,Winter\n", ("Fall", "Winter", "Spring")),
        ("course,offered,required,prerequisites\nA,Summer,no,\nB,,yes,A\n", ("Fall", "Spring", "Summer")),
        ("course,offered,group,choose\nA,Summer,G,1\nB,,G,\n", ("Fall", "Spring")),
    ],
)
def test_the_seasons_that_a_file_implies(tmp_path, text, seasons):
    assert table(tmp_path, text).seasons == seasons


def test_ects_blocks_and_groups_in_credits(tmp_path):
    assert table(tmp_path, "course,ects\nA,10\n").credits == 30
    block = table(tmp_path, "course,credits\nFree electives,20\n")
    assert [course.credits for course in block.courses] == [*[3] * 6, 2]
    [group] = table(tmp_path, "course,group,choose (credits)\nA,Arts,6\nB,Arts,\nC,Arts,\n").all_requirements
    assert (group.need, group.in_credits, group.courses) == (6, True, ("A", "B", "C"))


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"calendar": "Fall,Summer:few"}, "in --calendar"),
        ({"term_credits": "5"}, "expected the form '5=0'"),
        ({"pin": "ART 999=2"}, "in --pin, expected a known course"),
        ({"pin": ["ART 101=2", "ART 101=3"]}, "expected one term"),
        ({"standing": "junor=50"}, "expected a class"),
        ({"most_shared": 1}, "two tables"),
    ],
)
def test_a_mistake_in_an_option(tmp_path, keywords, message):
    with pytest.raises(planc.InputError, match=message):
        table(tmp_path, COURSES, **keywords)
