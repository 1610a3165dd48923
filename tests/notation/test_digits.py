from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdsum.notation.digits import to_digits
from fdsum.notation.latex import to_latex


@pytest.mark.parametrize(
    ("value", "digits", "text"),
    [
        (Fraction(1, 7), 30, "0.142857142857142857142857142857"),
        (Fraction(0), 5, "0"),
        (Fraction(1, 8), 2, "0.12"),
        (Fraction(1, 8) + Fraction(1, 10**100), 2, "0.13"),
        (Fraction(-9999, 1000), 3, "-10.0"),
        (Fraction(2 * 10**5000, 3), 3, "6.67e+4999"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_digits(value, digits, text):
    assert to_digits(value, digits) == text


@given(st.fractions().filter(bool), st.integers(1, 40))
def test_digits_agree_with_exact_rounding(value, digits):
    exponent = len(str(abs(value.numerator))) - len(str(value.denominator))
    exponent -= abs(value) < Fraction(10) ** exponent
    assert Fraction(to_digits(value, digits)) == round(value, digits - 1 - exponent)


def test_latex():
    assert [to_latex(Fraction(p, 7)) for p in (-2, 0, 14)] == [r"-\frac{2}{7}", "0", "2"]
