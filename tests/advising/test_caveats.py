"""A table keeps the competition's rules, and is told wherever they may surprise."""

from xml.etree import ElementTree

import pytest

import planc

HEADER = "course,prerequisites,required,pass_probability"
BOATS = f"{HEADER}\nOars,,no,0.8\nSails,,no,0.8\nVoyage,%s,yes,0.3\n"
CHAIN = f"{HEADER}\nA,,yes,0.6\nB,A,yes,0.7\nC,B,yes,0.8\n"


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "t.csv").write_text(text)
        return tmp_path / "t.csv"

    return write


@pytest.mark.parametrize("command", ["solve", "next"])
@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (f"{HEADER},Credits,offered\nA,,yes,0.9,4,Fall\n", (), "ignored the columns 'Credits', 'offered'"),
        (BOATS % "Oars || Sails", (), """:4: read the bar in 'Oars || Sails' as "and\""""),
        (f"{HEADER},cost\nA,,yes,0.5,9\n", (), ":2: a cost of 9 has no retake_cost beside it"),
        (f"{HEADER},retake_cost\nA,,yes,0.5,9\n", (), "no cost beside it, so that is taken as 1"),
        (f"{HEADER}\nYear 1,,,\nA,,yes,0.9\n", (), ":2: read 'Year 1' as a course"),
        (CHAIN, ("--per-semester", 3), "'B' is advised before its prerequisite 'A'"),
        (CHAIN, ("--horizon", 3), "taking no course is advised only by the competition's reward"),
    ],
)
def test_a_surprise_gets_one_line(cli, table, command, text, options, warning):
    run = cli(command, table(text), *options, "--engine", "exact", "--json")
    [line] = run.err.splitlines()
    assert warning in line
    assert run.json["status"] == "optimal"


@pytest.mark.parametrize("command", ["solve", "next"])
def test_a_plain_table_is_told_its_rules_and_gets_no_warning(cli, table, command):
    run = cli(command, table(f"{HEADER}\nA,,yes,\n"), "--engine", "exact")
    assert run.err == ""
    assert "planc degree" in run.out
    assert "blank (1 course), it is taken as 80%" in run.out


def test_a_competition_instance_needs_no_caveat(cli):
    run = cli("solve", "advising-2018/01", "--horizon", 2, "--engine", "exact")
    assert "degree" not in run.out + run.err


def test_python_users_are_warned_too(table):
    with pytest.warns(planc.InputWarning, match="ignored the column 'credits'"):
        planc.load(table(f"{HEADER},credits\nA,,yes,0.9,4\n"))


def test_and_is_read_in_any_case(table):
    assert planc.load(table(BOATS % "Oars AND Sails")).by_name["Voyage"].prerequisites == ("Oars", "Sails")


@pytest.mark.parametrize("cell", ["Oars or Sails", "(Oars OR Sails)", "Oars/Sails"])
def test_a_choice_is_named_as_the_cause(cli, table, cell):
    assert "no choice between courses" in cli("solve", table(BOATS % cell)).complaint


def test_a_slash_in_an_unknown_name_is_no_choice(cli, table):
    assert "expected a known course" in cli("solve", table(BOATS % "TCP/IP")).complaint


@pytest.mark.parametrize(("ending", "lines"), [("svg", 0), ("png", 1)])
def test_odd_names_are_drawn(cli, table, tmp_path, recwarn, ending, lines):
    picture = tmp_path / f"t.{ending}"
    run = cli("draw", table(f"{HEADER}\n数学,,yes,\n物理,,yes,\na\x01<b>,,yes,\n"), "--output", picture)
    assert (run.code, len(run.err.splitlines())) == (0, lines)
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]
    if ending == "svg":
        assert {"数学", "a?<b>"} <= set(ElementTree.parse(picture).getroot().itertext())
