import subprocess
import sys

import pytest

from .test_boards import EXAMPLES

CUSTOM1 = "0,0,0,0,0,0,0,4,1,0,0,0,2,0,0"


@pytest.mark.parametrize("layout", [CUSTOM1, "Custom-1", f"[{CUSTOM1.replace(',', ', ')}]"])
def test_json(cli, layout):
    record = cli("snakes", layout, "--circle", "--json").json
    assert record["dice"] == [3, 3, 2, 3, 3, 2, 3, 3, 1, 1, 3, 3, 2, 1]
    assert (len(record["turns"]), record["turns"][0]) == (14, pytest.approx(11.115164))


def test_a_file_goes_the_same_way_through_every_command(cli):
    path = EXAMPLES / "snakes-lanes.toml"
    turns = cli("snakes", "custom1", "--circle", "--json").json["turns"]
    assert cli("solve", path, "--json").json["turns"] == cli("snakes", path, "--json").json["turns"] == turns
    assert cli("simulate", path, "--json").json["value"] == turns[0]


def test_studies(cli):
    record = cli("snakes", "restart", "--compare", "--simulate", 50, "--json").json
    assert list(record["strategies"]) == ["optimal", "secure", "normal", "risky", "random", "greedy"]
    assert (record["strategies"]["risky"][0], len(record["simulated"])) == (None, 14)
    assert "never finishes" in cli("snakes", "restart", "--compare").out


def test_pictures(cli, tmp_path):
    assert cli("snakes", "penalty", "--draw", tmp_path / "a.svg", "--plot", tmp_path / "b.svg").code == 0
    assert "security die" in (tmp_path / "a.svg").read_text()
    assert "never finishes" in (tmp_path / "b.svg").read_text()


def test_an_unsolvable_board_with_an_awkward_name(cli, tmp_path):
    path = tmp_path / "$stuck_$.toml"
    path.write_text("length = 4\n[dice]\n'$x_$' = {faces = [1]}\n[snakes]\n3 = 1")
    assert cli("snakes", path, "--draw", tmp_path / "a.svg", "--plot", tmp_path / "b.svg").code == 3
    assert "$x_$ die" in (tmp_path / "a.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["0,0,0"], "expected a layout of 15 codes with commas between, found 3"),
        ([CUSTOM1.replace("4", "5")], "expected a code from 0 to 4 on square 8, found 5"),
        ([CUSTOM1.replace("4", "x")], "on square 8, found 'x'"),
        ([CUSTOM1[:-1] + "1"], "expected the code 0 on square 15"),
        (["custom3"], "a layout's name (ordinary, restart"),
        (["missing.toml"], "missing.toml: cannot read it"),
        (["custom1", "--simulate", 0], "expected a number of episodes from 1 to 10,000,000"),
        (["restart", "--simulate", 10**7], "ask for fewer games"),
        (["custom1", "--draw", "board.gif"], "a picture's ending"),
    ],
)
def test_bad_input(cli, arguments, complaint):
    assert complaint in cli("snakes", *arguments).complaint


def test_the_two_commands_need_no_compiled_code():
    script = (
        "import sys; from planc.cli.main import main;"
        "code = main(['snakes', 'custom2']) + main(['blackjack', '0.3']);"
        "sys.exit(code or 'numba' in sys.modules or 'matplotlib' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0
