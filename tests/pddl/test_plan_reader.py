import pytest
from hypothesis import given
from hypothesis import strategies as st

from planc import InputError
from planc.files.source import Source
from planc.pddl.plan_reader import read_plan

FORMS = {
    "fast-downward": "(go a b)\n(stop )\n; cost = 2 (unit cost)\n",
    "its log": "go a b (1)\nstop  (10)\n",
    "upper case and comments": "; a (plan)\n\n(GO A  B) ; first\n# then\n\t(Stop)",
    "numbered": "1. (go a b)\n2) stop\n",
    "lpg": "; Time 0.01\n0:   (GO A B) [1]\n1.0003:   (STOP) [D:1.00; C:0.10]\n",
    "timed out of order": "10.5: (stop) [1.000]\n2.000: (go a b) [1.000]\n",
    "ff": "ff: parsing\nff: found legal plan as follows\n\nstep    0: GO A B\n        1: STOP\n"
    "        2: REACH-GOAL\n     \n\ntime spent:    0.00 seconds instantiating",
    "unified-planning": "SequentialPlan:\n    go(a, b)\n    stop\n",
    "madagascar": "STEP 0: go(a,b) stop()\n",
    "one line": "(go a b) (stop)",
    "one list": "((go a b)\n (stop)\n)\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_steps(form):
    assert [step.words for step in read_plan(Source("plan", FORMS[form]))] == [("go", "a", "b"), ("stop",)]


@pytest.mark.parametrize("line", ["(go a", "go a b)", "(go (a) b)", "()", "(go a b) and more"])
def test_a_broken_line_is_named(line):
    with pytest.raises(InputError, match=r"^plan:2: expected a step"):
        read_plan(Source("plan", f"(stop)\n{line}\n"))


@given(st.text("ab1(),:;.[] \n"))
def test_any_text_gives_steps_or_one_line(text):
    try:
        steps = read_plan(Source("plan", text))
    except InputError as error:
        assert error.line is not None
    else:
        assert all(step.words and not set("();") & set("".join(step.words)) for step in steps)
