import contextlib
import tomllib
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import planc
from planc.games import Game, Transition
from planc.games.tables import from_table

EXAMPLE = Path(__file__).parents[2] / "examples" / "cat-and-mouse.toml"
TEXT = EXAMPLE.read_text()

WITH_HEADERS = """\
agents = ["me"]
start = "here"
states = { here = "me" }
goals.out = { me = 2.5 }

[[transitions]]
move = "stay"
from = "here"
to = "here"

[[transitions]]
move = "leave now"
from = "here"
to = "out"
"""


def test_the_example(cli):
    record = cli("solve", EXAMPLE, "--json").json
    assert (record["value"], record["plies"], record["best_moves"]) == (1, 5, ["raid"])


def test_a_game_needs_no_variables(cli, tmp_path):
    (path := tmp_path / "g.toml").write_text(WITH_HEADERS)
    assert cli("game", path, "--json").json["plan"] == ["leave now"]
    record = cli("game", path, "--moves", "leave now", "--json").json
    assert (record["value"], record["plies"], record["to_move"]) == (2.5, 0, None)


@pytest.mark.parametrize(
    ("text", "old", "new", "complaint"),
    [
        (TEXT, "format_version = 1", "format_version = 2", "expected format_version 1, found 2"),
        (TEXT, "format_version = 1", "format_version = true", "expected format_version 1, found True"),
        (TEXT, "endings =", "ending =", "found 'ending'"),
        (TEXT, '"mouse", "cat"]', '"mouse", "cat", "dog"]', "expected 1 to 2 agents"),
        (TEXT, '"mouse", "cat"]', '"cat", "cat"]', "'cat' twice"),
        (TEXT, 'start = "mouse\'s turn"', 'start = "fed"', "expected a state"),
        (TEXT, 'to = "caught"', 'to = "cought"', "transitions no. 7: expected a state or goal"),
        (TEXT, 'move = "doze"', 'move = "a,b"', "without commas"),
        (TEXT, 'move = "doze"', "move = 1.5", "text or a whole number"),
        (TEXT, 'move = "doze"', 'move = "doze", posts = {}', "found 'posts'"),
        (TEXT, 'pre = { cat = "asleep" }', 'pre = { dog = "asleep" }', "expected a variable"),
        (TEXT, 'pre = { cat = "asleep" }', "pre = { cat = [] }", "found []"),
        (TEXT, 'post = { cat = "awake" }', 'post = { cat = ["awake"] }', "found ['awake']"),
        (TEXT, 'goal = "fed"', 'goal = "full"', "endings no. 1: expected a goal"),
        (TEXT, "cheese = false", "cheese = 0", "expected one of [False, True], found 0"),
        (TEXT, "cheese = [false, true]", "cheese = []", "1 to 1,024 values"),
        (TEXT, '"cat\'s turn" = "cat"', '"cat\'s turn" = "dog"', "expected an agent"),
        (TEXT, "mouse = 1, cat = -1", "mouse = nan, cat = -1", "found nan"),
        (TEXT, "mouse = 1, cat = -1", "mouse = true, cat = -1", "found True"),
        (TEXT, "mouse = 1, cat = -1", "mouse = 1", "an entry for 'cat'"),
        (WITH_HEADERS, '[[transitions]]\nmove = "leave now"\n', "[[transitions]]\n", "an entry for 'move'"),
        (WITH_HEADERS, "goals.out", "goals.here", "found that of a state"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_a_mistake_is_named_with_its_line(cli, tmp_path, text, old, new, complaint):
    (path := tmp_path / "g.toml").write_text(text.replace(old, new))
    line = text[: text.index(old)].count("\n") + 1
    message = cli("game", path).complaint
    assert message.startswith(f"{path}:{line}: ") and complaint in message


def test_names_may_be_in_any_script(cli, tmp_path):
    name = "\u0645\u06cc\u200c\u0631\u0648\u0645"  # Persian, with a zero-width non-joiner
    (path := tmp_path / "g.toml").write_text(WITH_HEADERS.replace("leave now", name), encoding="utf-8")
    assert cli("game", path, "--json").json["best_moves"] == [name]


def test_python_gets_the_same_checks():
    fields = {"agents": ["a"], "states": {"s": "a"}, "start": "s", "goals": {"g": {"a": 1}}}
    with pytest.raises(planc.InputError, match="expected a Transition"):
        Game(transitions=[("go", "s", "g")], **fields)
    with pytest.raises(planc.InputError, match="1 to 1,024 values, found more"):
        Game(transitions=[], variables={"n": range(10**30)}, initial={"n": 0}, **fields)
    with pytest.raises(planc.InputError, match="always as a number or as text"):
        Game(transitions=[Transition(1, "s", "g"), Transition("1", "s", "s")], **fields)


scalars = st.sampled_from([0, 1, -1, 10**30, 1.0, float("inf"), True, "", "cat", "hall", "fed", "cat's turn"])
keys = st.sampled_from(["cat", "mouse", "move", "stuck", "board", "caption", "pre", "cat's turn", ""])
anything = st.recursive(
    scalars, lambda inner: st.lists(inner, max_size=2) | st.dictionaries(keys, inner, max_size=2)
)


@settings(max_examples=300)
@given(st.data())
def test_any_change_is_solved_or_refused(data):
    table = holder = tomllib.loads(TEXT)
    while True:
        known = st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        key = data.draw(known)
        if not isinstance(holder[key], dict | list) or not data.draw(st.integers(0, 3)):
            break
        holder = holder[key]
    holder[data.draw(st.just(key) | keys) if isinstance(holder, dict) else key] = data.draw(anything)
    with contextlib.suppress(planc.InputError):
        assert planc.solve(from_table(table, "fuzzed")).status is planc.Status.OPTIMAL
