import copy
import pickle
import random
from fractions import Fraction
from itertools import product
from math import ceil, floor

import pytest
from flint import fmpq, fmpq_mat, fmpz_mat
from plain_terms import need_latte, same_function

from fdsum.errors import FdsumError, LimitError, WrongTypeError
from fdsum.paper.cone import Cone


def box(cone):
    """A term for each lattice point of the half-open parallelepiped, found by search."""
    g = fmpq_mat(fmpz_mat(cone.generators))
    solve = g.transpose() * (g * g.transpose()).inv()
    ranges = [
        range(floor(v + sum(min(x, 0) for x in row)), ceil(v + sum(max(x, 0) for x in row)) + 1)
        for v, *row in zip(cone.vertex, *cone.generators, strict=True)
    ]
    vertex = fmpq_mat([[fmpq(*v.as_integer_ratio()) for v in cone.vertex]])
    terms = []
    for x in product(*ranges):
        t = (shift := fmpq_mat([list(x)]) - vertex) * solve
        if all(0 <= y < 1 for y in t.entries()) and t * g == shift:
            terms.append(((1, x), [(1, ray) for ray in cone.generators]))
    return terms


def random_cones(count):
    rng = random.Random(4)
    while count:
        n = rng.randint(1, 3)
        rays = [[rng.randint(-4, 4) for _ in range(n)] for _ in range(rng.randint(1, n))]
        if fmpz_mat(rays).rank() == len(rays):
            t = [Fraction(rng.randint(-9, 9), rng.randint(1, 5)) for _ in rays]
            start = [Fraction(rng.randint(-9, 9), rng.choice([1, 1, 1, 2])) for _ in range(n)]
            yield Cone(
                [v + sum(map(Fraction.__mul__, t, c)) for v, *c in zip(start, *rays, strict=True)],
                rays,
            )
            count -= 1


@pytest.mark.slow
@pytest.mark.parametrize(("method", "count"), [("barvinok", 150), ("latte", 40)])
def test_any_shifted_simplicial_cone(method, count):
    if method == "latte":
        need_latte()
    for cone in random_cones(count):
        assert same_function(cone.generating_function(method=method), box(cone)), cone


@pytest.mark.slow
def test_the_pieces_are_unimodular_and_add_up():
    for cone in random_cones(40):
        pieces = cone.decompose()
        assert all(sign in (1, -1) and piece.index == 1 for sign, piece in pieces)
        terms = [((sign, p.vertex), [(1, g) for g in p.generators]) for sign, p in pieces]
        assert same_function(cone.generating_function(), terms)


def test_the_papers_cone():
    cone = Cone.of_sum(4, [4, 3], 7)
    assert cone.vertex == (Fraction(-4, 7), 0, 0)
    assert cone.generators == ((-4, 7, 0), (-3, 0, 7))
    assert cone.index == 7 == len(box(cone))
    assert Cone.of_sum(4, [4, 3, 5], 7).index == 49


def test_degenerate_cones():
    assert str(Cone([2, -1], []).generating_function(method="latte")) == "z0^2*z1^(-1)"
    assert str(Cone([], []).generating_function()) == "1"
    missed = Cone([Fraction(1, 2), 0], [[0, 1]])
    assert missed.decompose() == []
    assert len(missed.generating_function(method="latte")) == 0
    with pytest.raises(FdsumError, match="a lattice point"):
        missed.to_latte()
    assert Cone([0, 0], [[Fraction(1, 2), Fraction(1, 3)]]).generators == ((3, 2),)


@pytest.mark.parametrize(
    ("vertex", "generators", "error", "cause"),
    [
        ([0, 0], [[1, 2], [2, 4]], FdsumError, "linearly dependent"),
        ([0, 0], [[0, 0]], FdsumError, "linearly dependent"),
        ([], [[]], FdsumError, "linearly dependent"),
        ([0, 0], [[1, 2, 3]], FdsumError, "generator 1 has 3 entries"),
        ([0.5], [[1]], WrongTypeError, "float 0.5"),
        ([0], [1], WrongTypeError, "generator 1 must be a sequence"),
        (range(10**9), [], LimitError, "limit"),
    ],
)
def test_refusals(vertex, generators, error, cause):
    with pytest.raises(error, match=cause):
        Cone(vertex, generators)


def test_a_cone_is_a_value_before_and_after_its_use():
    cone = Cone([Fraction(1, 2), 0], [[1, 0], [1, 100]])
    pieces = cone.decompose()
    same = [Cone([Fraction(1, 2), 0], [[2, 200], [3, 0]]), copy.deepcopy(cone)]
    same.append(pickle.loads(pickle.dumps(cone)))
    assert {cone} == set(same)
    assert same[-1].decompose() == pieces
    assert cone not in (Cone([0, 0], cone.generators), Cone(cone.vertex, [[1, 0], [-1, -100]]))
