import pytest


@pytest.mark.parametrize(
    ("words", "out"),
    [
        (["1/((1 - x u)(1 - y/u)(1 - 1/u))", "u"], "1/((1 - x)*(1 - x*y))"),
        (["1/((1 - x*u)*(1 - y*v/u)*(1 - z/v))", "u", "v"], "1/(1 - x*y*z)"),
        (["-u/(1-x/u)", "u"], "-x"),
        (["-1/(1-x)", "u", "--latex"], r"-\frac{1}{(1 - x)}"),
        (["u/((1 - u^3)*(1 - z*u))", "u", "--underline", "1 - u^3"], "z^2/(1 - z^3)"),
        (["1/((1 - u)*(1 - 2*u))", "u", "--underline", "1-u", "--underline", "1-2*u"], "1"),
    ],
)
def test_constant_terms(command, words, out):
    assert command("ct", *words) == (0, out + "\n", "")


def test_refusals(command):
    assert command("ct 1/(1-u-x) u").refused("the factor 1 - u - x")
    assert command("ct 9^9^9^9 u").refused("limit")
    assert command("ct 1/(1-u) u v --underline 1-u").refused("one variable", status=2)
