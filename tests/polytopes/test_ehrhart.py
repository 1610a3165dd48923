"""Series, formulas and volumes against counts, and each lazy route against the whole series."""

import json
import pickle
import random
from fractions import Fraction
from math import comb, factorial, inf, prod

import pytest
from flint import fmpz_mat
from oracles import extra
from polytopes.test_counts import (
    ROUTES,
    applicable,
    listed,
    needs_kernel,
    random_rows,
    random_system,
)

from fdsum import LimitError, Polytope, ShortRational, quasipolynomial, series_coefficient
from fdsum.arith.convert import to_fraction
from fdsum.engine import native
from fdsum.polytopes.ehrhart import denominators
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


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_series_and_the_formula_count(path, route, d):
    for polytope in small_polytopes(d, d, 3 if path == "python" else 12, 12):
        method = applicable(route, polytope)
        q, series = polytope.ehrhart(method=method), polytope.ehrhart_series(method=method)
        ts = [1, 2, 3][: 5 - d]
        expected = [len(listed(polytope._system, t)) for t in ts]
        assert list(map(q, ts)) == series_coefficient(series, ts) == expected, polytope
        far = [100, 10**9 + 1]
        assert (
            list(map(q, far))
            == series_coefficient(series, far)
            == polytope.count(far, method="facets")
        )
        assert quasipolynomial(series) == q
        assert series_coefficient(series, 0) == 1 - q.start


@pytest.mark.slow_after(1)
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


@pytest.mark.slow_after(2)
@pytest.mark.parametrize("d", [1, 2, 3, 4])
def test_flats_give_each_coefficient_and_its_mean(path, d):
    for polytope in small_polytopes(40 + d, d, 5 if path != "python" else int(d < 3)):
        whole, source = polytope.ehrhart(), lazy_ehrhart(polytope)._formula
        h = polytope._full.period
        for k in range(whole.degree + 1):
            found = source._by_faces(k, [0, 1, 5]).run()
            assert [to_fraction(x) / h**k for x in found] == [
                whole.coefficient(k)(s * h) for s in (0, 1, 5)
            ], polytope
            (mean,) = source._by_faces(k, None).run()
            assert to_fraction(mean) / h ** (k + 1) == whole.polynomial_part[k], polytope


@needs_kernel
def test_the_search_for_denominators_agrees_with_the_vertices():
    for polytope in small_polytopes(5, 3, 30, inf):
        full, d = polytope._full, polytope.dimension
        searched = denominators._by_search(full)
        found = [vertex.denominator for vertex in full.vertices()]
        if searched:
            assert searched == {q: min(found.count(q), d + 1) for q in found}
        assert denominators.optimum_denominator(full) in found


def test_published_series():
    assert magic_squares(4, False).h_star() == (1, 14, 87, 148, 87, 14, 1)
    assert magic_squares(4, False).volume() == F(352, factorial(9))
    assert str(magic_squares(3, True).ehrhart_series()) == "(1 + 2*t^3 + t^6)/(1 - t^3)^3"
    assert str(magic_squares(3, False).ehrhart()) == "1/8*t^4 + 3/4*t^3 + 15/8*t^2 + 9/4*t + 1"
    assert [*map(magic_squares(4, True).ehrhart(), range(5))] == [
        1,
        8,
        48,
        200,
        675,
    ]  # OEIS A093199
    cross = Polytope.from_vertices(
        [[k * (i == j) for j in range(5)] for i in range(5) for k in (1, -1)]
    )
    assert cross.h_star(check=True) == tuple(comb(5, k) for k in range(6))


def test_the_period_can_collapse():
    triangle = Polytope.from_vertices([(0, 0), (1, F(4, 5)), (5, 0)])  # McAllister and Woods
    assert (triangle.ehrhart().period, str(triangle.ehrhart())) == (1, "2*t^2 + 3*t + 1")
    assert len(triangle.h_star()) > 3 and sum(triangle.h_star()) == 2 * 2 * 5**3


def test_points_and_the_empty_set():
    point, off, empty = (Polytope(x) for x in ("x = -2, y = 3", "3x = 1", "1 <= x <= 0"))
    assert (point.ehrhart(), str(point.ehrhart_series())) == (1, "1/(1 - t)")
    assert (point.h_star(), point.volume(), off.h_star(), off.volume()) == ((1,), 1, (1,), 1)
    assert [*map(off.ehrhart(), range(4))] == [1, 0, 0, 1]
    assert (empty.ehrhart(), empty.ehrhart_series(), empty.h_star(), empty.volume()) == (
        0,
        0,
        (),
        0,
    )
    assert (empty.ehrhart().degree, str(empty.ehrhart()), empty.ehrhart().waves) == (-1, "0", ())


def test_strict_walls():
    assert str(Polytope("0 <= x < 1").ehrhart_series()) == "t/(1 - t)^2"
    assert str(Polytope("0 < x < 1, 0 < y < 1").ehrhart()) == "t^2 - 2*t + 1\nfor t >= 1"
    assert Polytope("0 <= x <= 1, 0 <= y <= 1, x + y < 3").h_star() == (1, 1)


def test_a_knapsack_is_a_denumerant():
    a = [3, 10**20 + 1, 2**200]
    polytope = Polytope.from_equations([a], [1])
    assert polytope.ehrhart_series() == ShortRational("1" + "".join(f"/(1 - t^{x})" for x in a))
    assert polytope.ehrhart()(10**90) == quasipolynomial(a)(10**90)
    assert Polytope.from_equations([[2, 3, 5]], [1]).ehrhart() == quasipolynomial([5, 3, 2])


def test_a_huge_period():
    polytope = Polytope("x, y, z >= 0, 2^200 x + 3y + 5z <= 7, y <= 2")
    q, t = polytope.ehrhart(), 3**140
    assert q.period == 5 * 2**200
    assert q(t) == polytope.count(t) == sum(c * t**k for k, c in enumerate(q.constituent(t)))
    assert q(-t) == -polytope.count(t, interior=True)
    assert [q.coefficient(k)(t) for k in range(4)] == list(q.constituent(t))
    assert q.coefficient(3) == polytope.volume() == q.polynomial_part[3]
    assert q == pickle.loads(pickle.dumps(q)) != Polytope("0 <= x <= 1").ehrhart()
    assert pickle.loads(pickle.dumps(q.coefficient(1)))(t) == q.coefficient(1)(t)
    assert "c_0(t) = <period " in str(q) and "c_{0}(t)" in q._repr_latex_()
    assert json.loads(q.to_json())["coefficients"]["0"] == {"period": str(q.period)}
    with pytest.raises(LimitError, match=r"length of up to [0-9.]+ \(6. digits\).*ehrhart\(\)"):
        polytope.ehrhart_series()
    with pytest.raises(LimitError, match="h\\*-vector has a length"):
        polytope.h_star()
    extra("sympy")
    with pytest.raises(LimitError, match="constituent"):
        q.to_sympy()


@pytest.mark.slow
@needs_kernel
def test_top_coefficients_where_no_count_is_possible():
    d = 8
    A, b = random_rows(random.Random(1), d, 3, 0)
    polytope = Polytope.from_inequalities(A, b)
    q, (first, *others) = polytope.ehrhart(max_seconds=60), polytope.vertices
    scale = q.period
    edges = [[int((x - y) * scale) for x, y in zip(v, first, strict=True)] for v in others]
    assert q.coefficient(d) == F(abs(int(fmpz_mat(edges).det())), factorial(d) * scale**d)
    facets = (
        Polytope.from_inequalities(A, b, equations=([a], [y])).volume()
        for a, y in zip(A, b, strict=True)
    )
    assert q.coefficient(d - 1)(0) == sum(facets) / 2
    assert q.to_text(3).count("O(t^5)") == 1
    with pytest.raises(LimitError, match="predicted time"):
        q(1)


def test_both_sides_give_the_volume():
    for polytope in small_polytopes(7, 3, 10, inf):
        assert polytope.volume(method="facets") == polytope.volume(method="rays") > 0
    sides = [F(3, 7), 10**30, 5, F(1, 2**100)]
    box = Polytope(", ".join(f"0 <= x{j} <= {side}" for j, side in enumerate(sides)))
    assert box.volume() == prod(sides)


@pytest.mark.slow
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
