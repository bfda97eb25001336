import json
import math
import pickle

import pytest

from planc import Result, Status


def result(status, **keys):
    return Result(instance="i", domain="d", engine="e", objective="cost", status=status, **keys)


@pytest.mark.parametrize(
    ("status", "keys"),
    [
        (Status.TIMEOUT, {"value": 1}),
        (Status.FEASIBLE, {}),
        (Status.OPTIMAL, {"value": 2, "lower": 1, "upper": 2}),
        (Status.BOUNDED, {"value": 2, "upper": 2}),
        (Status.BOUNDED, {"value": 2, "lower": 3, "upper": 2}),
    ],
)
def test_a_result_cannot_contradict_itself(status, keys):
    with pytest.raises(ValueError):
        result(status, **keys)


def test_extras_are_attributes_and_strict_json():
    found = pickle.loads(pickle.dumps(result(Status.FEASIBLE, value=-0.0, extras={"turns": (1, math.inf)})))
    assert found.turns == (1, math.inf)
    text = json.dumps(found.to_dict(), allow_nan=False)
    assert '"value": 0.0' in text and '"turns": [1, null]' in text
