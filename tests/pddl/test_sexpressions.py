import pytest
from hypothesis import given
from hypothesis import strategies as st

from planc import InputError
from planc.files.source import Source
from planc.pddl.sexpressions import MAX_NESTING, read_expressions


def read(text):
    return read_expressions(Source("t.pddl", text))


def test_words_are_lower_cased_and_know_their_line():
    [define] = read("; a (comment\n(DEFINE ; another)\n\n  (At?X b-1) ())")
    assert define == ["define", ["at", "?x", "b-1"], []]
    assert (define.line, define[1].line, define[1][2].line) == (2, 4, 4)
    assert (define.head, define[2].head) == ("define", "")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("(a\n(b c\n(d)", r"t.pddl:2: expected a '\)' to close '\(b c \(...\)\)'"),
        ("(a)\n)", r"t.pddl:2: .*closes nothing"),
        ("(" * 10**5, f"t.pddl:1: expected brackets nested at most {MAX_NESTING} deep"),
    ],
    ids=["unclosed", "stray", "deep"],
)
def test_bad_brackets_get_one_line(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@given(st.recursive(st.text("ab-?", min_size=1).filter(lambda word: "?" not in word[1:]), st.lists))
def test_what_is_written_is_read_back(tree):
    def written(node):
        return node if isinstance(node, str) else f"({' '.join(map(written, node))})"

    assert read(written(tree)) == [tree]
