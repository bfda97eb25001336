import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planc.files.numerals import parse_number


@given(st.integers(-(10**12), 10**12), st.integers(0, 4), st.sampled_from([",.", ".,", " ,", "'."]))
def test_any_locales_number_reads_back(units, decimals, marks):
    number = units / 10**decimals
    text = f"{number:,.{decimals}f}".translate(str.maketrans(",.", marks))
    assert parse_number(text, marks[1], math.inf) == number


@pytest.mark.parametrize("text", ["(52.1)", "52,1-", "−52.1", "－５２．１", "-$52.10", "-5210 %"])
def test_ways_to_write_a_negative(text):
    assert parse_number(text, ".", math.inf) == -52.1


@pytest.mark.parametrize("text", ["1,2,3", "1.2.3", "12 34", "inf", "0x10", "1_000", "--1", "1-2", "%", "٣"])
def test_other_text_is_no_number(text):
    assert parse_number(text, ".", math.inf) is None
