import random
from fractions import Fraction

import pytest
from flint import fmpq_poly, fmpz_poly
from oracles import extra, stored_sums

from fdsum.arith.polynomials import inverse_mod
from fdsum.errors import FdsumError, LimitError
from fdsum.summation.roots import quotient_sum as total
from fdsum.summation.roots.root_of_unity_sum import root_of_unity_sum

Z = fmpq_poly([0, 1])


def by_definition(above, below, b, include_one):
    """The trace in Q[z]/(z^b - 1), or that over z - 1. None at a pole."""
    common = above.gcd(below)
    modulus = (Z**b - 1) // (1 if include_one else Z - 1)
    if modulus.degree() == 0:
        return Fraction(0)
    one, inverse, _ = (below // common).xgcd(modulus)
    if one != 1:
        return None
    f = above // common * inverse % modulus
    trace = b * f[0] - (0 if include_one else f(1))
    return Fraction(int(trace.p), int(trace.q))


def text(p):
    return "(" + " + ".join(f"{c}*z^{n}" for n, c in enumerate(p.coeffs())) + ")"


@pytest.mark.parametrize("route", ["engine", "small b", "large b", "cones"])
def test_each_route_against_the_definition(route, monkeypatch):
    pool = [1 - Z, 1 + Z, 1 - Z**6, 1 + Z**4, 2 - Z**2, fmpq_poly(fmpz_poly.cyclotomic(6))]
    pool += [1 + Z**2 + Z**4, (3 * Z**3 - 3 * Z) / 2]
    if route != "cones":
        pool += [1 - Z - Z**2, Z**5 - 2 * Z + 3]
    if route != "engine":
        monkeypatch.setattr(
            "fdsum.summation.roots.root_of_unity_sum.cyclotomic_exponents", lambda _: None
        )
    if route in ("large b", "cones"):  # as if b were too large to go without factoring

        def check(f, b, pieces, check_roots=total.check_roots):
            return pieces is None or check_roots(f, b, pieces)

        monkeypatch.setattr(total, "check_roots", check)
    if route == "cones":
        monkeypatch.setattr(total, "_MAX_CANCELLED_DEGREE", -1)
    rng = random.Random(10)
    poles = 0
    for _ in range(150):
        factors = rng.choices(pool, k=rng.randint(0, 3))
        above = fmpq_poly([rng.randint(1, 3), 0, rng.randint(-3, 3)]) * rng.choice([Z, *factors])
        shift, b, include_one = rng.randint(0, 30), rng.randint(1, 24), rng.random() < 0.3
        expr = f"{text(above)}/z^{shift}" + "".join(f"/{text(p)}" for p in factors)
        below = Z**shift
        for p in factors:
            below *= p
        expected = by_definition(above, below, b, include_one)
        if expected is None:
            poles += 1
            with pytest.raises(FdsumError, match="has a pole"):
                root_of_unity_sum(expr, b, include_one=include_one)
        else:
            assert root_of_unity_sum(expr, b, include_one=include_one) == expected, (expr, b)
    assert 10 < poles < 100


def test_a_published_value():
    # Math StackExchange, question 971757.
    assert root_of_unity_sum("1/(1 + z + z^2 + z^3)", 19, include_one=True) == Fraction(57, 4)
    z = extra("sympy").Symbol("z")
    assert root_of_unity_sum(1 / (1 + z + z**2 + z**3), 19) == 14


def test_fourier_dedekind_sums():
    rows = [r for r in stored_sums() if r[3] < 200 or len(r[2]) ** 3 * r[3].bit_length() < 1200]
    assert len(rows) > 5
    for _, n, a, b, value in rows:
        assert root_of_unity_sum(f"z^{n}" + "".join(f"/(1 - z^{x})" for x in a), b) == b * value


@pytest.mark.parametrize("b", [10**18, 10**100 + 1, 10**5000], ids=["1e18", "1e100", "1e5000"])
def test_cosecant_sums(b):
    assert root_of_unity_sum("z/(1 - z)^2", b) == Fraction(1 - b * b, 12)
    assert root_of_unity_sum("z^2/(1 - z)^4", b) == Fraction(b**4 + 10 * b * b - 11, 720)


def test_no_limit_on_growth_applies_to_a_cyclotomic_denominator():
    expected = root_of_unity_sum("(1 - z)^100/(1 - z^3)^100", 1999)
    assert root_of_unity_sum("1/(1 + z + z^2)^100", 1999) == expected


def test_a_long_factor_with_a_small_b():
    assert root_of_unity_sum("1/(3 + z + z^(10^18))", 9) == root_of_unity_sum("1/(3 + 2*z)", 9)


def test_huge_strides_permute_the_roots():
    b, k = 10**30 + 57, 10**25 + 1
    expected = root_of_unity_sum("z/((1 + z + z^2)*(1 + z))", b)
    assert root_of_unity_sum(f"z^{k}/((1 + z^{k} + z^{2 * k})*(1 + z^{k}))", b) == expected


def test_singularities_that_cancel():
    b = 10**18
    assert root_of_unity_sum("1/(1 + z) + z/(1 + z)", b, include_one=True) == b
    # The sum of (-z)^k over k < 3 b, in which three powers are 1 at every root.
    assert root_of_unity_sum(f"(1 - z^{3 * b})/(1 + z)", b, include_one=True) == 3 * b
    assert root_of_unity_sum(f"(1 - z^{b})/(1 - z)", 1, include_one=True) == b
    assert root_of_unity_sum("(1 - z^2000006)/(1 - z^1000003)", 1000003) == 2000004
    assert root_of_unity_sum("1/(1 - z) - 1/(1 - z)", 5, include_one=True) == 0


def test_a_sum_that_grows_with_b():
    b = 50_000
    assert root_of_unity_sum("1/(2 - z)", b, include_one=True) == Fraction(
        b * 2 ** (b - 1), 2**b - 1
    )
    with pytest.raises(LimitError, match="not a product of cyclotomic"):
        root_of_unity_sum("1/(2 - z)", 10**400)


@pytest.mark.parametrize(
    ("expr", "b", "cause"),
    [
        ("1/(1 + z)", 10**18, "xi^500000000000000000 = -1"),
        ("1/((1 - z)*(1 + z + z^2))", 12, "order 3, where the factor 1 + z + z^2"),
        ("(1 + z)/(1 - z^2)^2", 4, "order 2"),
        ("(1 + z)/(1 - z^1000003)", 1000003 * 5, "xi^5 = exp(2 pi i/1000003)"),
        ("(2 - z - z^(10^9))/(1 - z^1000003)", 1000003, "pole at xi^1 "),
        ("z*(2 - z^1000003 - z^(1000003^2))/(1 - z^1000003)", 1000003, "for orders up to 2,000"),
        ("1/(1 + z + z^(10^9))", 10**6, "write it as a product"),
        ("1/(1 - z^(10^9) - z^(2*10^9))", 10**6, "not a product of cyclotomic"),
        ("1/(1 - z)^(10^9)", 3, "more than 2,000 factors"),
        ("1/(10^90000 - z)^2000", 3, "100,000 digits"),
        ("x*y", 3, "holds x, y"),
        ("z", 0, "at least 1"),
    ],
)
def test_refusals(expr, b, cause):
    with pytest.raises(FdsumError) as error:
        root_of_unity_sum(expr, b)
    assert cause in str(error.value)


@pytest.mark.parametrize("degree", [5, 30, 60])
def test_inverses(degree):
    rng = random.Random(degree)
    q = fmpq_poly([rng.randint(-9, 9) for _ in range(degree)] + [2**62 - 57], 3) * (1 - Z) ** 3
    for p in (Z + 2, fmpq_poly([7], 2), fmpq_poly([rng.getrandbits(90) for _ in range(degree)], 5)):
        assert inverse_mod(p, q) * p % q == 1
