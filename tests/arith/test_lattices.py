import random
from itertools import combinations_with_replacement, product
from math import gcd, prod

import pytest
from flint import fmpz_mat

from fdsum.arith.grid import Grid
from fdsum.arith.lattices import cyclic_factors, dual_vector, triangular_basis
from fdsum.arith.shortest import shortest_vector
from fdsum.arith.vectors import dot, rows


def random_rows(rng):
    d, m = rng.randint(1, 4), rng.choice([2, 12, 30, 64, 360, 6**40])
    scales = rng.choices([1, 1, 2, 3, 6, m], k=rng.randint(1, 4))
    return [[k * rng.randrange(-m, m) for _ in range(d)] for k in scales], m, d


def hermite(generators, m, d):
    walls = [[m * (i == j) for j in range(d)] for i in range(d)]
    return rows(fmpz_mat([*generators, *walls]).hnf())[:d]


def test_bases_and_factors_against_flint():
    rng = random.Random(0)
    for _ in range(300):
        generators, m, d = random_rows(rng)
        expected = hermite(generators, m, d)
        assert rows(fmpz_mat(triangular_basis(generators, m, d)).hnf()) == expected
        factors, smith = cyclic_factors(generators, m), fmpz_mat(expected).snf()
        orders = [m // int(smith[i, i]) for i in range(d)]
        assert [order for order, _ in factors] == [order for order in orders if order > 1]
        assert hermite([[m // order * x for x in a] for order, a in factors], m, d) == expected
        a = [x % m for x in generators[0]]
        assert (dot(dual_vector(a, m), a) - gcd(m, *a)) % m == 0


def test_the_shortest_vector_against_a_list():
    rng = random.Random(1)
    for _ in range(150):
        d, m = rng.randint(2, 3), rng.randint(2, 12)
        a, weights = [rng.randrange(m) for _ in range(d)], [rng.randrange(3) for _ in range(d)]
        vectors = {
            tuple(k * x % m + m * shift for x, shift in zip(a, shifts, strict=True))
            for k in range(m)
            for shifts in product((-1, 0, 1), repeat=d)
        }
        norms = [(sum(x * x << 2 * w for x, w in zip(v, weights, strict=True)), v) for v in vectors]
        expected = min((norm, v) for norm, v in norms if v > (0,) * d)[1]
        assert shortest_vector(triangular_basis([a], m, d), weights)[0] == expected


@pytest.mark.parametrize(("e", "size"), [(2, 2), (2, 9), (3, 3), (3, 7), (4, 6), (5, 5)])
def test_the_cells_fill_the_simplex(e, size):
    grid = Grid(e, size, 10)
    corners = list(combinations_with_replacement(range(size), e - 1))
    assert list(map(grid.cube, range(grid.cubes))) == corners
    cells = [cell for number in range(grid.cubes) for cell in grid.cells(number)]
    assert len({frozenset(cell.vertices) for cell in cells}) == len(cells) == prod([size] * (e - 1))
    for orientation, vertices in cells:
        assert fmpz_mat(list(map(grid.y, vertices))).det() == orientation * (-1) ** (e - 1) * size
