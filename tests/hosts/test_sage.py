"""Sage's objects go in, our results go back, and its own counts agree. scripts/sage runs this."""

import importlib
import os
from fractions import Fraction
from types import SimpleNamespace

import pytest

import fdsum
from fdsum import FdsumError, Polytope, ShortRational

load = importlib.import_module if os.environ.get("FDSUM_TEST_SAGE") else pytest.importorskip
S = SimpleNamespace(
    **vars(load("sage.all__sagemath_polyhedra")) | vars(load("sage.all__sagemath_symbolics"))
)
ZZ, QQ, SR, matrix, vector, Polyhedron = S.ZZ, S.QQ, S.SR, S.matrix, S.vector, S.Polyhedron
x, y, k, n = SR.var("x y k n")
t = QQ["t"].gen()


@pytest.mark.parametrize("ring", [ZZ, QQ, SR])
def test_its_integers_are_single_integers(ring):
    """Its rationals and its expressions can be iterated over, or seem so."""
    assert fdsum.fourier_dedekind(ring(4), vector(ring, [4, 3, 5]), ring(7)) == Fraction(1, 7)
    assert fdsum.denumerant(ring(7), [1, 2], threads=ring(1)) == 4
    assert fdsum.denumerant(vector(ring, [7, 8]), [1, 2], upper=[ring(3), None]) == [2, 2]
    assert fdsum.series_coefficient("1/(1 - x)^2", ring(7)) == 8
    assert Polytope("0 <= x <= 1").count(ring(7)) == 8
    assert fdsum.quasipolynomial(vector(ring, [1, 2]))(ring(7)) == 4
    assert fdsum.trig_sum("csc(pi k/7)^2", "k", ring(1), ring(6)) == 16
    assert fdsum.root_of_unity_sum("1/(1 - z)", ring(7)) == 3
    assert fdsum.frobenius_number(vector(ring, [6, 9, 20])) == 43


def test_its_rationals():
    b = ZZ(10) ** 30 + 57
    assert QQ(fdsum.dedekind(ZZ(3) ** 40, b)) == S.dedekind_sum(ZZ(3) ** 40, b)
    exact = fdsum.dedekind_rademacher(3, 7, Fraction(1, 3), Fraction(1, 2))
    assert fdsum.dedekind_rademacher(3, 7, QQ(1) / 3, SR(1) / 2) == exact
    assert ShortRational("1/(1 - x)").evaluate({x: QQ(1) / 3}) == Fraction(3, 2)
    assert ShortRational("1/(1 - x)").evaluate(vector([3])) == Fraction(-1, 2)
    with pytest.raises(FdsumError, match="RealNumber"):
        fdsum.fourier_dedekind(S.RR(4), [4, 3, 5], 7)


def test_its_matrices():
    A = matrix(QQ, [[1, 1], [-1, 0], [0, -QQ(1) / 2]])
    for b in (vector([3, 0, 0]), matrix([[3], [0], [0]]), matrix([3, 0, 0])):
        assert Polytope.from_inequalities(A, b) == Polytope("x, y >= 0, x + y <= 3")
    assert Polytope.from_equations(matrix([[1, 1, 1], [1, 0, 0]]), vector([3, 1])).count() == 3
    assert Polytope.from_vertices(A).vertices == ((-1, 0), (0, Fraction(-1, 2)), (1, 1))
    assert Polytope.from_vertices(S.polytopes.cube().vertices()).count() == 27
    with pytest.raises(FdsumError, match="unbounded"):
        Polytope.from_inequalities(matrix(ZZ, 0, 2), [])
    assert fdsum.Cone(vector([0, 0]), matrix([[1, 0], [1, 100]])).index == 100


def test_its_functions():
    assert fdsum.series_coefficient(1 / (1 - t) ** 2 / 3, 8) == 3
    assert fdsum.series_coefficient(x / (1 - x - x**2), 10) == 55
    assert fdsum.series_coefficient((1 + t) ** 4, 2) == 6
    assert fdsum.quasipolynomial(1 / ((1 - t) * (1 - t**2)))(7) == 4
    assert fdsum.constant_term(1 / ((1 - x * y) * (1 - 1 / y)), y) == ShortRational("1/(1 - x)")
    assert fdsum.root_of_unity_sum((S.I * (x + 1) / (x - 1)) ** 2, n)(7) == 10
    q = fdsum.trig_sum((-1) ** k / S.sin(S.pi * k / (2 * n)) ** 2, k, 1, 2 * n - 1)
    assert SR(q) == SR(str(q)).expand() == -(2 * n**2 + 1) / 3
    assert fdsum.trig_sum(S.exp(2 * S.I * S.pi * k / 7), k, 1, 6) == -1
    assert Polytope([x >= 0, y >= 0, x / 5 + y <= QQ(8) / 5, x == 2 * y]).count() == 2


@pytest.mark.parametrize(
    "make",
    [
        lambda: 1 / (1 - S.GF(5)["t"].gen()),
        lambda: S.RR["t"].gen(),
        lambda: QQ[["t"]].gen(),
        lambda: QQ["t"].quotient(t**2).gen(),
        lambda: 1 / (1 - S.pi),
        lambda: 1 / (1 - S.I * x),
        lambda: 1 / (1 - 0.5 * x),
        lambda: S.sqrt(x),
    ],
)
def test_a_function_that_is_not_over_the_rationals_is_refused(make):
    with pytest.raises(FdsumError):
        fdsum.series_coefficient(make(), 3)


def test_rational_functions_go_back():
    f = fdsum.generating_function(4, [4, 3, 5], 7)
    point = dict(zip(f.variables, [QQ(1) / 2, QQ(1) / 3, QQ(-1) / 5], strict=True))
    field = QQ[",".join(f.variables)].fraction_field()
    for g in (f, f.simplify()):
        assert (
            SR(g)(**point) == SR(str(g))(**point) == field(str(g))(**point) == QQ(f.evaluate(point))
        )
    odd = SR(ShortRational("1/(1 - lambda*e*I)"))
    assert sorted(map(str, odd.variables())) == ["I", "e", "lambda"]
    assert ZZ(fdsum.constant_term("u^-6/((1 - u)*(1 - u^2))", "u")) == 4
    assert S.latex(f) == f.latex()


def test_formulas_go_back():
    q = Polytope("0 <= x <= y <= 1").ehrhart()
    assert QQ["t"](q) == QQ["t"](str(q)) == (t + 1) * (t + 2) / 2
    for q in (fdsum.quasipolynomial([3, 4, 5]), Polytope("x, y >= 0, 3x + 4y <= 1").ehrhart()):
        assert [SR(q)(t=i) for i in range(-5, 30)] == [q(i) for i in range(-5, 30)]
        assert QQ["t"](q.constituent(7))(7) == q(7)
        with pytest.raises(FdsumError, match="no polynomial"):
            QQ["t"](q)
    with pytest.raises(FdsumError, match="no value on some classes"):
        SR(fdsum.trig_sum("tan(pi k/n)^2", "k", 1, "n - 1"))


LIBRARY = {
    "Birkhoff_polytope": (3,),
    "Kirkman_icosahedron": (),
    "cross_polytope": (5,),
    "cube": (),
    "cuboctahedron": (),
    "cyclic_polytope": (3, 6),
    "harmonic_polytope": (2,),
    "hypercube": (5,),
    "hypersimplex": (6, 3),
    "octahedron": (),
    "parallelotope": ([(1, 0, 2), (0, 3, 1), (2, 2, -1)],),
    "permutahedron": (5,),
    "rhombic_dodecahedron": (),
    "simplex": (6,),
    "tetrahedron": (),
    "truncated_octahedron": (),
    "truncated_tetrahedron": (),
    "twenty_four_cell": (),
    "zonotope": ([(1, 0, 0), (1, 2, 0), (0, 1, 3), (1, 1, 1)],),
}


@pytest.mark.parametrize("scale", [1, QQ(2) / 3], ids=["whole", "two thirds"])
@pytest.mark.parametrize("name", LIBRARY)
def test_its_library(name, scale):
    given = getattr(S.polytopes, name)(*LIBRARY[name])
    theirs = Polyhedron(
        [scale * v.vector() for v in given.vertices()], None, None, base_ring=QQ, backend="normaliz"
    )
    ours = Polytope(scale * given)
    assert Polyhedron(ours.vertices, base_ring=QQ) == theirs and ours.dimension == theirs.dim()
    assert ours.count([1, 2]) == [len((i * theirs).integral_points(threshold=0)) for i in (1, 2)]
    q, expected = ours.ehrhart(), theirs.ehrhart_quasipolynomial()
    for r, polynomial in enumerate(expected if isinstance(expected, tuple) else [expected]):
        assert QQ["t"](q.constituent(r)) == polynomial
    assert QQ["t"].fraction_field()(str(ours.ehrhart_series())) == theirs.ehrhart_series()
    if theirs.is_lattice_polytope() and theirs.dim() < 6:
        assert QQ["t"](q) == theirs.ehrhart_polynomial(engine="latte")
        assert list(ours.h_star()) == theirs.h_star_vector()


def test_its_other_polyhedra():
    gosset = S.polytopes.Gosset_3_21(backend="normaliz")
    assert Polytope(gosset).count() == len(gosset.integral_points(threshold=0))
    assert Polytope(Polyhedron(ambient_dim=2)).count() == 0
    assert Polytope(Polyhedron([[]])).count() == Polytope(Polyhedron([[2, -3]])).count() == 1
    with pytest.raises(FdsumError, match="unbounded"):
        Polytope(Polyhedron(rays=[[1, 0]]))
    with pytest.raises(FdsumError, match="must be exact"):
        Polytope(Polyhedron([[0.0], [1.0]]))
    with pytest.raises(FdsumError, match="exact fraction"):
        Polytope(S.polytopes.regular_polygon(5))
