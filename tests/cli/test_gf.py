from fractions import Fraction

import pytest
from plain_terms import need_latte

from fdsum.algebra.short_rational import ShortRational
from fdsum.paper import PAPER_METHODS


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_the_papers_function_and_sum(command, method):
    if method == "latte":
        need_latte()
    status, out, err = command(f"gf -n 4 -a 4,5,3 -b 7 --method {method}")
    assert (status, err, out.count("\n")) == (0, "", 1)
    point = Fraction(1, 2), Fraction(1, 3), Fraction(1, 5)
    assert ShortRational(out).evaluate(point) == Fraction(4577953545, 10844470564)
    assert command(f"sum -n 4 -a 4,5,3 -b 7 --method {method}") == (0, "1/7\n", "")


def test_text_and_latex(command):
    assert command("gf -n -1 -a 1 -b 10^20").out == "z1/(1 - z1^100000000000000000000)\n"
    assert command("gf -n -1 -a 1 -b 5 --latex").out == "\\frac{z_{1}}{(1 - z_{1}^{5})}\n"


def test_refusals(command):
    assert command("gf -n 0 -a 1 -b 0").refused("at least 1")
    assert command("gf -n 0 -a 1 -b 2 --method table").refused("invalid choice", status=2)
