"""Input that has a reading which its writer cannot have meant."""

import pytest
from oracles import extra

from fdsum import FdsumError, Polytope, ShortRational
from fdsum.notation.literals import Origin
from fdsum.notation.numbers import parse_integer


@pytest.mark.parametrize("text", ["1000,000", "1,0000", "10,0000"])
def test_a_comma_in_the_wrong_place(text):
    with pytest.raises(FdsumError, match="ambiguous"):
        parse_integer(text, "n")
    assert parse_integer(text, "n", Origin.COMMA) == int(text.split(",")[0])


def test_a_coefficient_before_a_variable_named_e1():
    with pytest.raises(FdsumError, match="'2e1' is ambiguous"):
        Polytope("e1, e2 >= 0, 2e1 + 3e2 <= 100")
    with pytest.raises(FdsumError, match="'2E1' is ambiguous"):
        ShortRational("1/(1 - 2E1) + E1")
    assert Polytope("0 <= e1 <= 1e2").count() == 101


def test_a_ragged_right_side():
    with pytest.raises(FdsumError, match="3 rows, but b has 2"):
        Polytope.from_inequalities([[-1, 0], [0, -1], [1, 1]], [[0], [0, 5]])


def test_a_float_is_a_wrong_type_in_a_relation_too():
    with pytest.raises(TypeError):
        Polytope(extra("sympy").Symbol("x") <= 0.5)
