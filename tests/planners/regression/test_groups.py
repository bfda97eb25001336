from planc.games import connect_four, sliding_puzzle
from planc.planners.regression.task import Task


def sizes(game):
    return sorted(len(group.values) for group in Task(game, game.position).groups)


def test_a_column_becomes_one_variable_with_a_value_for_each_stack():
    assert sizes(connect_four(7, 6)) == [127] * 7


def test_stones_already_played_leave_fewer_values():
    assert sizes(connect_four(3, 4).after("111122")) == [1, 7, 31]


def test_variables_stay_apart_when_merging_would_enumerate():
    assert sizes(connect_four(2, 9)) == [3] * 18
    assert sizes(sliding_puzzle(2, 2)) == [4] * 4
