"""Series, formulas and volumes against counts, and each lazy route against the whole series."""

import json
import pickle
import random
from fractions import Fraction
from math import comb, factorial, inf, prod

import pytest
from flint import fmpz_mat
from oracles import extra
from polytopes.test_counts import ROUTES, listed, needs_kernel, random_rows, random_system

from fdsum import LimitError, Polytope, ShortRational, quasipolynomial, series_coefficient
from fdsum.arith.convert import to_fraction
from fdsum.engine import native
from fdsum.jobs.job import Job
from fdsum.polytopes import census, volume
from fdsum.polytopes.polytope import from_system, lazy_ehrhart

F = Fraction


def small_polytopes(seed, d, count, longest=60):
    """Random ones of every kind, with a short period and some dimension."""
    rng = random.Random(seed)
    while count:
        polytope = from_system(Polytope, random_system(rng, d))
        if polytope.dimension > 0 and lazy_ehrhart(polytope).period <= longest:
            count -= 1
            yield polytope


def magic_squares(n, diagonals):
    cells = [(i, j) for i in range(n) for j in range(n)]
    rows = [[int(cell[k] == i) for cell in cells] for k in (0, 1) for i in range(n)]
    if diagonals:
        rows += [[int(i == j) for i, j in cells], [int(i + j == n - 1) for i, j in cells]]
    return Polytope.from_equations(rows, [1] * len(rows))


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_series_and_the_formula_count(path, by_route, route, d):
    by_route(route)
    for polytope in small_polytopes(d, d, 3 if path == "python" else 12, 12):
        q, series, ts = polytope.ehrhart(), polytope.ehrhart_series(), [1, 2, 3][: 5 - d]
        expected = [len(listed(polytope._system, t)) for t in ts]
        assert list(map(q, ts)) == series_coefficient(series, ts) == expected, polytope
        far = [100, 10**9 + 1]
        by_route("facets")
        assert list(map(q, far)) == series_coefficient(series, far) == polytope.count(far)
        assert quasipolynomial(series) == q
        assert series_coefficient(series, 0) == 1 - q.start
        by_route(route)


@needs_kernel
@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_the_lazy_formula_is_the_same(d):
    for polytope in small_polytopes(20 + d, d, 8):
        whole, lazy = polytope.ehrhart(), lazy_ehrhart(polytope, check=True)
        assert (lazy.degree, lazy.start, hash(lazy)) == (whole.degree, whole.start, hash(whole))
        assert lazy.period % whole.period == 0
        assert [lazy(t) for t in range(-7, 8)] == [whole(t) for t in range(-7, 8)], polytope
        assert lazy == whole
        assert lazy.polynomial_part == whole.polynomial_part
        assert lazy.constituent(-5) == whole.constituent(-5)
        assert sum(wave(7) for wave in lazy.waves) == sum(wave(7) for wave in whole.waves)
        assert polytope.volume(check=True) == whole.coefficient(whole.degree)(0)


@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_flats_give_each_coefficient_and_its_mean(path, d):
    for polytope in small_polytopes(40 + d, d, 5 if path != "python" else int(d < 3)):
        whole, source = polytope.ehrhart(), lazy_ehrhart(polytope)._source
        h, job = polytope._shape.period, Job()
        for k in range(whole.degree + 1):
            found = job.reduce(source._by_flats(k, [0, 1, 5], job))
            assert [to_fraction(x) / h**k for x in found] == [
                whole.coefficient(k)(s * h) for s in (0, 1, 5)
            ], polytope
            (mean,) = job.reduce(source._by_flats(k, None, job))
            assert to_fraction(mean) / h ** (k + 1) == whole.polynomial_part[k], polytope


@needs_kernel
def test_the_census_agrees_with_the_vertices():
    for polytope in small_polytopes(5, 3, 30, inf):
        (by_facets,) = volume._OnFacets(polytope._region, Job()).run()
        (by_rays,) = volume._OnRays(polytope._region, Job(), int).run()
        assert by_facets == by_rays > 0
    sides = [F(3, 7), 10**30, 5, F(1, 2**100)]
    box = Polytope(", ".join(f"0 <= x{j} <= {side}" for j, side in enumerate(sides)))
    assert box.volume() == prod(sides)


@pytest.mark.skipif(native.kernel() is None, reason="too slow without the kernel")
def test_a_lattice_polytope_with_large_coordinates():
    rng = random.Random(102)
    polytope = Polytope.from_vertices([[rng.randrange(1500) for _ in range(4)] for _ in range(12)])
    h = polytope.h_star()
    assert (h[0], h[1], h[4]) == (1, polytope.count() - 5, polytope.count(interior=True))
    assert sum(h) == 24 * polytope.volume()


def test_checkpoints(tmp_path):
    text, path = "x, y >= 0, 2x + 3y <= 7, y <= 2", tmp_path / "job"
    for _ in range(2):
        assert Polytope(text).ehrhart_series(checkpoint=path) == Polytope(text).ehrhart_series()
    assert Polytope(text).ehrhart(checkpoint=path) == lazy_ehrhart(Polytope(text), checkpoint=path)
    assert len(list(tmp_path.iterdir())) > 1


def test_a_checkpoint_does_not_depend_on_what_was_asked_before(tmp_path):
    first, second = (Polytope("x, y >= 0, x + y <= 2, x <= 5") for _ in range(2))
    assert len(first.vertices) == 3
    assert (
        first.h_star(checkpoint=tmp_path / "p")
        == second.h_star(checkpoint=tmp_path / "p")
        == (1, 3)
    )


def test_the_waves_of_equal_formulas_are_equal():
    p, q = (Polytope("x, y >= 0, 1009 x + 3y <= 7").ehrhart().waves for _ in range(2))
    assert p == q and hash(p) == hash(q)
