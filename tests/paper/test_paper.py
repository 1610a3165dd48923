import random
from fractions import Fraction
from itertools import product

import pytest
from oracles import random_units, stored_sums
from plain_terms import need_latte, residue, same_function

from fdsum.errors import FdsumError, LimitError, WrongTypeError
from fdsum.paper import PAPER_METHODS
from fdsum.paper import generating_function as paper
from fdsum.paper.decompose import short_vectors
from fdsum.paper.generating_function import generating_function, symbolic_sum


@pytest.fixture(params=PAPER_METHODS)
def method(request):
    if request.param == "latte":
        need_latte()
    return request.param


def box(n, a, b):
    """Q_z with a term for each solution in [0, b)^d."""
    d = len(a)
    factors = [(1, tuple(b * (i == j) for i in range(d))) for j in range(d)]
    points = product(range(b), repeat=d)
    return [((1, x), factors) for x in points if (n + sum(map(int.__mul__, a, x))) % b == 0]


def by_recurrence(a, b):
    """s_n for n = 0..b-1, from s_n(a, x) - s_(n+x)(a, x) = s_n(a) and a mean of 0."""
    s = [(n == 0) - Fraction(1, b) for n in range(b)]
    for x in a:
        new = [Fraction(0)] * b
        for k in range(b - 1):
            new[(k + 1) * x % b] = new[k * x % b] - s[k * x % b]
        mean = sum(new) / b
        s = [value - mean for value in new]
    return s


def test_the_papers_example(method):
    q = generating_function(4, [4, 5, 3], 7, method=method)
    assert q.variables == ("z1", "z2", "z3")
    # The paper's five terms have this value.
    point = Fraction(1, 2), Fraction(1, 3), Fraction(1, 5)
    assert q.evaluate(point) == Fraction(4577953545, 10844470564)
    assert symbolic_sum(4, (4, 3, 5), 7, method) == Fraction(1, 7)


@pytest.mark.slow_after(2)
def test_each_decomposition_is_an_identity_of_rational_functions(method):
    rng = random.Random(1)
    for _ in range(24):
        d = rng.randint(1, 4)
        b = rng.randint(1, (60, 30, 11, 5)[d - 1])
        n, *a = (rng.randint(-100, 100) for _ in range(d + 1))  # not only units
        assert same_function(generating_function(n, a, b, method=method), box(n, a, b)), (n, a, b)


@pytest.mark.slow_after(2)
@pytest.mark.parametrize(("d", "b"), [(2, 10**40), (2, 2**64), (3, 2**31 - 1), (4, 30030), (6, 60)])
def test_large_decompositions_are_the_same_function(method, d, b):
    rng = random.Random(b)
    b = b % 9973 + 2 if method == "cteuclid" else b
    n, a = rng.randrange(b), random_units(rng, d, b)
    prime = 2**89 - 1
    point = [rng.randrange(prime) for _ in a]
    other = "lllcteuclid" if method == "barvinok" else "barvinok"
    ours, theirs = (generating_function(n, a, b, method=m) for m in (method, other))
    assert residue(ours, point, prime) == residue(theirs, point, prime)


@pytest.mark.slow_cases("latte")
def test_small_sums(method):
    rng = random.Random(2)
    for b, d in product([1, 2, 3, 8, 12, 31], range(6)):
        a = tuple(x + b * rng.randint(-2, 2) for x in random_units(rng, d, b))
        n = rng.choice([0, rng.randint(-99, 99)])
        assert symbolic_sum(n, a, b, method) == by_recurrence(a, b)[n % b], (n, a, b)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["barvinok", "lllcteuclid", "mesh"])
def test_stored_sums(method):
    rows = [row for row in stored_sums() if len(row[2]) ** 3 * row[3].bit_length() < 1500]
    assert len(rows) > 5
    for _, n, a, b, value in rows:
        assert symbolic_sum(n, tuple(a), b, method) == value


@pytest.mark.parametrize("method", PAPER_METHODS[:3])
def test_a_modulus_of_more_than_4300_digits(method):
    b = 10**4400 + 1
    assert symbolic_sum(1, (1, 1), b, method) == Fraction(1 - b * b, 12 * b)
    assert str(generating_function(0, [1], b, method=method)).count("0" * 4399 + "1") >= 1


@pytest.mark.slow
@pytest.mark.parametrize(("d", "b"), [(3, 10**18), (4, 10**6)])
def test_hardly_more_terms_than_latte(d, b):
    need_latte()
    a = random_units(random.Random(d), d, b)
    theirs = len(generating_function(5, a, b, method="latte"))
    for method in ("barvinok", "lllcteuclid"):
        assert len(generating_function(5, a, b, method=method)) <= 1.25 * theirs


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("method", ["barvinok", "lllcteuclid"])
@pytest.mark.parametrize(("name", "value"), [("COMBINED", 1), ("GROWTH", 0.0), ("GROWTH", 50.0)])
def test_the_choice_of_vector_cannot_change_the_value(monkeypatch, method, name, value):
    monkeypatch.setattr(short_vectors, name, value)
    for cached in ("_signed_sums", "expected_terms"):
        monkeypatch.setattr(short_vectors, cached, getattr(short_vectors, cached).__wrapped__)
    assert symbolic_sum(3, (7, 121, 403), 900, method) == by_recurrence((7, 121, 403), 900)[3]


@pytest.mark.slow
def test_a_hopeless_job_ends_at_the_limit(method):
    a = random_units(random.Random(3), 20, 10**40)
    with pytest.raises(LimitError, match=r"more than [\d,]+ terms"):
        generating_function(0, a, 10**40, method=method)


def test_cteuclid_stops_and_names_the_better_methods(monkeypatch):
    monkeypatch.setattr(paper, "MAX_CTEUCLID_TERMS", 7)
    assert len(generating_function(4, [4, 3, 5], 7, method="cteuclid")) == 7
    monkeypatch.setattr(paper, "MAX_CTEUCLID_TERMS", 6)
    with pytest.raises(LimitError, match=r'more than 6 terms.*"barvinok" and "lllcteuclid"'):
        generating_function(4, [4, 3, 5], 7, method="cteuclid")


def test_refusals():
    with pytest.raises(FdsumError, match="not 'cones'"):
        generating_function(0, [1], 2, method="cones")
    with pytest.raises(WrongTypeError, match="a_1"):
        generating_function(0, [1.0], 2)
    with pytest.raises(FdsumError, match="at least 1"):
        generating_function(0, [1], 0)
    with pytest.raises(LimitError, match="variables"):
        generating_function(0, [1] * 1000, 2, method="cteuclid")
