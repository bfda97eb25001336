"""What PPDDL adds to the one reader."""

import pytest

import planc

DOMAIN = "(define (domain d) (:predicates (p) (q))\n(:action a\n:effect {}))"
PROBLEM = "(define (problem t) (:domain d) (:init {}) (:goal (p)) {})"


@pytest.fixture
def task(tmp_path):
    def write(effect, init="", more=""):
        (path := tmp_path / "task.pddl").write_text(DOMAIN.format(effect) + PROBLEM.format(init, more))
        return path

    return write


@pytest.mark.parametrize(
    ("effect", "chance"),
    [
        ("(probabilistic 2/5 (p))", 0.4),
        ("(probabilistic .8 p)", 0.8),
        ("(probabilistic 0.5 (probabilistic 1/4 (p) 3/4 (q)))", 0.125),
        ("(and (probabilistic 0.5 (p)) (probabilistic 0.5 (p)))", 0.75),
        ("(and (not (p)) (probabilistic 0.3 (p)))", 0.3),
        ("(probabilistic 0 (q) 1 (p))", 1),
        ("(probabilistic 0.30000000000000004 (p) 0.7 (q))", 0.3),
    ],
)
def test_the_chance_of_one_try(task, effect, chance):
    problem = planc.load(task(effect), objective="probability", horizon=1)
    assert planc.solve(problem, engine="exact").value == pytest.approx(chance)


@pytest.mark.parametrize(
    ("effect", "message"),
    [
        ("(probabilistic 1.4 (p))", "3: expected a chance from 0 to 1, such as 0.4 or 2/5, found '1.4'"),
        ("(probabilistic -0.1 (p))", "3: expected a chance from 0 to 1"),
        ("(probabilistic 1/0 (p))", "3: expected a chance from 0 to 1"),
        ("(probabilistic (p) 0.5)", "3: expected a chance from 0 to 1"),
        ("(probabilistic 0.7 (p) 2/5 (q))", "3: expected chances that sum to at most 1, found a sum of 1.1"),
        ("(probabilistic 0.5)", "3: expected (probabilistic CHANCE EFFECT ...)"),
        ("(and (p) (increase (reward) 1))", "2: the action a gains reward"),
    ],
)
def test_a_mistake_gets_one_line_with_its_place(cli, task, effect, message):
    assert f"task.pddl:{message}" in cli("solve", task(effect)).complaint


def test_oneof_has_equal_chances_and_says_so(cli, task):
    run = cli("solve", task("(oneof (p) (q) (and))"), "--engine", "exact", "--json")
    assert run.json["value"] == pytest.approx(3)
    assert "equally likely" in run.err


def test_the_start_may_be_drawn(task):
    result = planc.solve(task("(probabilistic 0.5 (p))", init="(probabilistic 0.25 (p))"), engine="exact")
    assert (result.value, result.first_action) == (pytest.approx(0.75 * 2), None)


def test_the_metric_chooses_the_objective(task):
    effect = "(and (decrease reward 10) (probabilistic 0.5 (p)))"
    result = planc.solve(task(effect, more="(:goal-reward 100) (:metric maximize (reward))"), engine="exact")
    assert (result.objective, result.value, result.expected_cost) == (
        "reward",
        pytest.approx(80),
        pytest.approx(20),
    )


def test_a_files_own_domain_wins_over_the_one_beside_it(task):
    path = task("(probabilistic 0.5 (p))")
    path.with_name("domain.pddl").write_text(DOMAIN.format("(probabilistic 0.1 (p))"))
    assert planc.solve(path, engine="exact").value == pytest.approx(2)
    path.write_text(PROBLEM.format("", ""))
    assert planc.solve(path, engine="exact").value == pytest.approx(10)
