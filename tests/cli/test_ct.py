import pytest


@pytest.mark.parametrize(
    ("words", "out"),
    [
        (["1/((1 - x u)(1 - y/u)(1 - 1/u))", "u"], "1/((1 - x)*(1 - x*y))"),
        (["1/((1 - x*u)*(1 - y*v/u)*(1 - z/v))", "u", "v"], "1/(1 - x*y*z)"),
        (["-u/(1-x/u)", "u"], "-x"),
        (["-a/((1-a*u)*(1-b/u))", "u"], "-a/(1 - a*b)"),
        (["-h-u", "u"], "-h"),
        (["-u", "u"], "0"),
        (["u^{2}/[1-x/u] + u\u00b2", "u"], "x^2"),
        (["-1/(1-x)+u", "u", "--latex"], r"-\frac{1}{(1 - x)}"),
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


def test_a_variable_that_does_not_occur(command):
    status, out, err = command("ct 1/((1-x*u)*(1-y/u)) U")
    assert (status, out) == (0, "1/((1 - u*x)*(1 - u^(-1)*y))\n")
    assert err.startswith("fdsum: warning: U does not occur")


@pytest.mark.parametrize("method", ["barvinok", "cteuclid", "lllcteuclid"])
def test_it_reads_what_gf_and_it_print(command, method):
    text = command(f"gf -n 4 -a 4,3,5 -b 7 --method {method}").out
    for name in ("z3", "z2"):
        status, text, err = command("ct", text, name)
        assert (status, err) == (0, "")
    assert text == command("gf -n 4 -a 4 -b 7").out
