"""Plans read back, and the rule checker."""

import random

import pytest
from unified_planning.engines import SequentialPlanValidator
from unified_planning.io import PDDLReader

import planc
from planc.tiles.rules import Layout

from .support import board

BOARD = board("G.S/.GS", "3577AC")
COMPACT = [
    "(lay-first tile-3 r1c1 n1 n0)",
    "(begin-path tile-3 r1c1 right r1c2 left)",
    "(lay-junction tile-7 r1c2 left down r2c2 up n2 n1)",
    "(end-path tile-c r2c2 up n1 n0)",
    "(begin-path tile-7 r1c2 right r1c3 left)",
    "(end-path tile-a r1c3 left n1 n0)",
    "(stop-laying r1c3)",
    "(take-silver r1c3 r2c3)",
    "(pay-debt r2c3 finish)",
]
LITERAL = [
    "(place_tile_7 c2 t7_2)",
    "(place_tile_3 c1 t3_1)",
    "(place_tile_a c3 ta_1)",
    "(place_tile_c c5 tc_1)",
    "(pay_debt d1)",
    "(take_silver c3 d2)",
]


@pytest.mark.parametrize("encoding", ["compact", "literal"])
@pytest.mark.parametrize("plan", [COMPACT, LITERAL, [step.upper() for step in COMPACT]])
def test_a_plan_in_either_encoding_is_mapped_back(encoding, plan):
    result = planc.compile(BOARD, encoding=encoding).interpret(plan)
    assert (result.status, result.value, result.pddl_cost) == ("feasible", 37, 37)
    assert (len(result.tiles), result.silver_taken, result.debts_paid) == (4, 1, 1)


def test_a_debt_paid_for_covered_silver_counts_only_in_the_pddl_cost():
    result = planc.compile(BOARD, encoding="literal").interpret([*LITERAL[:-1], "(pay_debt d2)"])
    assert (result.value, result.pddl_cost) == (37, 52)


@pytest.mark.parametrize(
    ("plan", "message"),
    [
        ([], r"after all 0 step\(s\), the goal still needs \(covered r"),
        (COMPACT[:-1], r"after all 8 step\(s\), the goal still needs \(settling finish\)"),
        (["(fly)"], "step 1, .*expected an action"),
        ([COMPACT[0], "(stop-laying)"], r"step 2, .*expected 1 argument\(s\), found 0"),
        ([*COMPACT[:2], COMPACT[3]], r"step 3, .*it needs \(cursor r"),
        ([LITERAL[1], LITERAL[3]], r"step 2, .*it needs \(not \(first_tile_positioned\)\) or"),
        (["(place_tile_3 c9 t3_1)"], "step 1, .*expected an object of type cell .*found 'c9'"),
        ([LITERAL[4], LITERAL[0]], r"step 2, .*it needs \(not \(started_paying\)\)"),
    ],
)
def test_the_first_failing_step_is_named(plan, message):
    with pytest.raises(planc.InputError, match=message):
        planc.compile(BOARD).interpret(plan)


def mutations(plan, problem):
    """The plan with one step dropped, repeated, moved, or changed in one argument."""
    rng = random.Random(0)
    for index, step in enumerate(plan):
        before, after = plan[:index], plan[index + 1 :]
        yield before + after
        yield [*before, step, step, *after]
        yield [*before, *after[:1], step, *after[1:]]
        words = step.strip("()").split()
        for position in range(1, len(words)):
            others = [other.name for other in problem.objects(problem.object(words[position]).type)]
            changed = [*words[:position], rng.choice(others), *words[position + 1 :]]
            yield [*before, f"({' '.join(changed)})", *after]


@pytest.mark.slow_except("compact")
@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(("encoding", "plan"), [("compact", COMPACT), ("literal", LITERAL)])
def test_the_same_plans_are_valid_as_for_unified_planning(encoding, plan):
    compiled = planc.compile(BOARD, encoding=encoding)
    problem, validator, reader = compiled.to_problem(), SequentialPlanValidator(), PDDLReader()
    validator.skip_checks = True
    costs = set()
    for changed in mutations(plan, problem):
        verdict = validator.validate(problem, reader.parse_plan_string(problem, "\n".join(changed)))
        try:
            cost = compiled.interpret(changed).pddl_cost
        except planc.InputError:
            cost = None
        assert cost == (next(iter(verdict.metric_evaluations.values())) if verdict else None), changed
        costs.add(cost)
    assert {None, 37} <= costs


def test_stock_that_cannot_run_out_validates():
    assert planc.solve(board("O..G", "3" * 50), validate=True).value == 18


def test_all_boards_share_one_strips_domain():
    [domain] = {
        planc.compile(problem).domain_pddl for problem in ("tiles/01", BOARD, board("O#", "", debt=1))
    }
    assert "(:requirements :strips :typing :action-costs)" in domain
    assert not planc.compile(BOARD).to_problem().kind.has_negative_conditions()


@pytest.mark.parametrize(
    ("cell", "tile", "message"),
    [
        ((0, 1), "C", "off the board"),
        ((2, 1), "C", "blocked"),
        ((1, 2), "6", "already has a tile"),
        ((1, 3), "3", "no tile 3 is left"),
        ((1, 3), "C", "meets no open side"),
        ((2, 2), "C", "meets no open side"),
    ],
)
def test_the_checker_refuses_illegal_moves(cell, tile, message):
    layout = Layout(board("O../#..", "36C"))
    layout.place((1, 2), "3")
    with pytest.raises(planc.EngineError, match=message):
        layout.place(cell, tile)
