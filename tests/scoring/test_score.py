import json

import pytest

import planc

from ..project import ROOT

HEADER = "planner,instance,mean_reward,floor\n"


@pytest.fixture
def score(cli, tmp_path):
    """Scores rows against saved results."""

    def run(rows, *references, header=HEADER, options=()):
        (tmp_path / "results.csv").write_text(header + rows)
        if references:
            (tmp_path / "saved.jsonl").write_text("".join(json.dumps(r) + "\n" for r in references))
            options = (*options, "--reference", tmp_path / "saved.jsonl")
        return cli("score", tmp_path / "results.csv", "--json", *options)

    return run


def saved(lower, upper, objective="reward"):
    return {"instance": "x", "objective": objective, "lower": lower, "upper": upper}


@pytest.mark.parametrize("options", [(), ("--solve", "--engine", "exact")])
def test_the_floor_is_doing_nothing_and_the_top_is_the_optimum(score, options):
    run = score("a;advising-2018/1;-60,5\n", header="Planner;Instance;Mean reward\n", options=options)
    [row] = run.json["scores"]
    assert row["score"] == pytest.approx(39.5 / (100 - 45.875487))
    assert row["reference"] == ("solved" if options else "published")


@pytest.mark.parametrize(
    ("mean", "floor", "reference", "interval"),
    [
        (-70, -100, saved(-50, -40), (0.5, 0.6)),
        (-46, -100, saved(-50, -40), (0.9, 1)),
        (-30, -100, saved(-50, -40), (1, 1)),
        (-100, -100, saved(-50, -40), (0, 0)),
        (-120, -100, saved(-50, -40), (0, 0)),
        (-120, -100, saved(None, -40), (0, 0)),
        (-70, -100, saved(None, -40), (0.5, 1)),
        (-70, -100, saved(-50, None), (0, 0.6)),
        (-100, -100, saved(-100, -100), (1, 1)),
        (-100, -100, saved(-100, -90), (0, 1)),
        (70, 100, saved(40, 50, "cost"), (0.5, 0.6)),
        (-70, -100, saved(40, 50, "cost"), (0.5, 0.6)),
    ],
)
def test_bounds_give_an_interval(score, mean, floor, reference, interval):
    [row] = score(f"a,x,{mean},{floor}\n", reference).json["scores"]
    assert (row["score_lower"], row["score_upper"]) == pytest.approx(interval)
    assert (row["score"] is None) == (interval[0] != interval[1])


def test_the_tightest_saved_bounds_count(score):
    [row] = score("a,x,-70,-100\n", saved(-50, -30), saved(-60, -40), saved(None, None)).json["scores"]
    assert (row["lower"], row["upper"]) == (-50, -40)


def test_adding_a_planner_changes_no_other_score(score):
    rows = "a,advising-2018/01,-60\na,dice-2018/01,50\n"
    alone, joined = score(rows).json, score(rows + "b,advising-2018/01,-10,-500\n").json
    assert joined["scores"][:2] == alone["scores"]
    assert alone["totals"][0] in joined["totals"]
    assert alone["totals"][0]["score"] == pytest.approx(sum(row["score"] for row in alone["scores"]))


@pytest.mark.parametrize("options", [(), ("--relative",)])
@pytest.mark.parametrize("reference", [saved(-50, -40), saved(None, -40), saved(40, 50, "cost")])
def test_a_blank_cell_scores_nothing(score, reference, options):
    [row] = score("a,x,,-100\n", reference, options=options).json["scores"]
    assert (row["mean_reward"], row["score"]) == (None, 0)


@pytest.mark.parametrize(
    ("header", "rows", "scores"),
    [
        (HEADER, "a,x,-60,-100\nb,x,-80,-100\nc,x,-120,-100\nc,y,5,0\n", [1, 0.5, 0, 1]),
        (HEADER, "a,x,-100,-100\nb,x,-130,-100\n", [0, 0]),  # nobody beats the floor
        (HEADER, "a,advising-2018/01,-60,\nb,advising-2018/01,-90,\n", [1, 0.25]),
        (HEADER, "a,tiles/01,60,100\nb,tiles/01,90,100\n", [1, 0.25]),
        ("planner,instance,mean_cost,floor\n", "a,x,60,100\nb,x,90,100\n", [1, 0.25]),
    ],
)
def test_the_competitions_rule_measures_against_the_best_planner(score, header, rows, scores):
    run = score(rows, header=header, options=("--relative",))
    assert [row["score"] for row in run.json["scores"]] == pytest.approx(scores)


def test_the_example_has_nine_planners_on_forty_instances():
    scores = planc.score(ROOT / "examples" / "ipc-2018.csv", relative=True)
    assert [total.instances for total in scores.totals] == [40] * 9
    # Table 3.5 of Çelaj's thesis: on instance 1, the best is -46.33 and doing nothing gets -100.
    assert scores.scores[0].score == pytest.approx((100 - 82.4) / (100 - 46.33))


def test_results_saved_by_solve_serve_as_references(cli, score, tmp_path):
    cli("solve", "advising-2018/01", "--horizon", 10, "--engine", "milp", "--out", tmp_path / "out")
    [row] = score("a,advising-2018/01,-48\n", options=("--reference", tmp_path / "out")).json["scores"]
    assert (row["floor"], row["reference"]) == (-50, str(tmp_path / "out" / "p01.json"))


@pytest.mark.parametrize(
    ("rows", "reference", "complaint"),
    [
        ("a,x,-1,-9\na,x,-2,-9\n", saved(0, 0), "results.csv:3: expected one row"),
        ("a,x,good,-9\n", saved(0, 0), "results.csv:2: expected a number"),
        ("a,x,-1,5\n", saved(0, 0), "results.csv:2: expected a floor no better"),
        ("a,y,-1,-9\n", saved(0, 0), "results.csv:2: expected a file or a name"),
        ("a,x,-1,-9\n", saved("low", 0), "expected a number for lower"),
        ("a,x,-1,-9\n", [1], "expected a saved result"),
        ("a,x,-1,-9\n", saved(0, 0) | {"format_version": 99}, "upgrade planc"),
    ],
)
def test_mistakes_are_named(score, rows, reference, complaint):
    assert complaint in score(rows, reference).complaint
