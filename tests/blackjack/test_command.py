import pytest

from .known import TABLE


def test_standard_output_is_the_table_alone(cli):
    run = cli("blackjack", "4/13")
    labels = [*range(5, 20), *(f"A,{n}" for n in range(2, 10)), *(f"{n},{n}" for n in range(2, 11)), "A,A"]
    rows = [f"{label}\t{' '.join(actions)}\n" for label, actions in zip(labels, TABLE.values(), strict=True)]
    assert (run.code, run.out, run.err) == (0, "".join(rows), "expected gain: +0.000836019 for a bet of 1\n")


def test_iitd_labels(cli):
    lines = cli("blackjack", "0.307", "--labels", "iitd").out.splitlines()
    assert [line.split("\t")[0] for line in lines] == list(TABLE)


def test_json(cli):
    record = cli("blackjack", "4/13", "--rules", "iitd", "--simulate", 100, "--json").json
    assert (record["value"], record["policy"]) == (pytest.approx(-0.006230138), TABLE)
    assert list(record["simulated"]) == ["mean", "stderr"]


def test_an_infinite_gain_points_to_the_limit(cli):
    run = cli("blackjack", "0.6", "--json")
    assert (run.code, run.json["value"], run.json["unbounded"]) == (0, None, True)
    assert "infinite" in run.err and "--max-hands" in run.err
    assert cli("blackjack", "0.6", "--max-hands", 4, "--json").json["value"] > 0


def test_chart(cli, tmp_path):
    assert cli("blackjack", "4/13", "--draw", tmp_path / "chart.svg").code == 0
    assert (tmp_path / "chart.svg").read_text().count(">P<") == "".join(TABLE.values()).count("P")


@pytest.mark.parametrize("p", ["1.01", "-0.1", "14/13", "4/0", "nan", "ten", "", "1e999999999", "0,3"])
def test_bad_probabilities(cli, p):
    assert "expected P from 0 to 1" in cli("blackjack", p).complaint


@pytest.mark.parametrize(
    "option", [("--rules", "vegas"), ("--labels", "x"), ("--max-hands", 0), ("--rule", "uw")]
)
def test_bad_options(cli, option):
    assert option[0].lstrip("-") in cli("blackjack", "0.3", *option).complaint
