"""Each public function on the results of the others, against plain listing."""

import copy
import pickle
import random
from collections import Counter
from fractions import Fraction
from itertools import product
from math import gcd

import pytest
from flint import fmpq, fmpq_mat, fmpz_mat
from oracles import counts, extra, random_units
from plain_terms import need_latte, series

import fdsum
from fdsum import Cone, ShortRational, constant_term, generating_function, read_rat
from fdsum.paper import PAPER_METHODS
from fdsum.paper.decompose.latte import run_count

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*does not occur", "ignore:.*C\\+\\+")

DEGREE = 9
JOURNEYS = {
    "as it is": lambda f: f,
    "sums and multiples": lambda f: (3 * f + 1 - f) / 2 - Fraction(1, 2),
    "text": lambda f: ShortRational(str(f)),
    "bare text": str,
    "pickle": lambda f: pickle.loads(pickle.dumps(f)),
    "copy": lambda f: ShortRational(copy.deepcopy(f)),
    "sympy": lambda f: extra("sympy") and f.to_sympy(),
}


def expansion(f, weight):
    """The series of f up to DEGREE, for a weight by name."""
    w = [weight[name] for name in f.variables]
    return {
        frozenset((x, k) for x, k in zip(f.variables, v, strict=True) if k): c
        for v, c in series(f.terms, w, DEGREE * min(map(abs, weight.values()))).items()
    }


def listed(points, weight):
    found = Counter()
    for x in points:
        if sum(map(int.__mul__, x, weight.values())) <= DEGREE * min(map(abs, weight.values())):
            found[frozenset((name, k) for name, k in zip(weight, x, strict=True) if k)] += 1
    return found


def test_the_constant_terms_that_were_wrong():
    assert constant_term(generating_function(0, [1, 2], 3), "z2") == ShortRational("1/(1 - z1^3)")
    cone = Cone([0, 0], [[1, 0], [1, 100]])
    assert constant_term(cone.generating_function(), "z1") == ShortRational("1/(1 - z0)")


@pytest.mark.slow_after(4)
@pytest.mark.parametrize("journey", JOURNEYS)
@pytest.mark.parametrize("method", PAPER_METHODS)
def test_a_constant_term_of_q_leaves_out_a_factor(method, journey):
    if method == "latte":
        need_latte()
    rng = random.Random(method + journey)
    for _ in range(8):
        d, b = rng.randint(2, 3), rng.randint(2, 12)
        n, *a = (rng.randrange(b) for _ in range(d + 1))
        weight, j = {f"z{i + 1}": 1000 + 7**i for i in range(d)}, rng.randrange(d)
        box = product(range(DEGREE + 1), repeat=d)
        points = [x for x in box if not x[j] and (n + sum(map(int.__mul__, a, x))) % b == 0]
        q = JOURNEYS[journey](generating_function(n, a, b, method=method))
        assert expansion(constant_term(q, f"z{j + 1}"), weight) == listed(points, weight), (n, a, b)


def random_cone(rng):
    """A cone in any direction, in which a weight with entries near +-1000 is positive."""
    d = rng.randint(2, 3)
    weight = {f"z{i}": rng.choice([1, -1]) * (1000 + 7**i) for i in range(d)}
    while True:
        rays = [[rng.randint(-3, 4) * (w // abs(w)) for w in weight.values()] for _ in range(d)]
        heights = [sum(map(int.__mul__, ray, weight.values())) for ray in rays]
        if min(heights) > 2000 and fmpz_mat(rays).det():
            return Cone([Fraction(rng.randint(-3, 3), 2) for _ in range(d)], rays), weight


def points_of(cone, j):
    """Those with x_j = 0, in a box that holds all the ones of low weight."""
    inverse = fmpq_mat(fmpz_mat(cone.generators)).inv()
    vertex = fmpq_mat([[fmpq(*x.as_integer_ratio()) for x in cone.vertex]])
    ranges = [[0] if i == j else range(-32, 33) for i in range(len(cone.vertex))]
    return [x for x in product(*ranges) if min(((fmpq_mat([x]) - vertex) * inverse).entries()) >= 0]


@pytest.mark.slow
@pytest.mark.parametrize("source", ["barvinok", "latte", "Cone.read_rat", "read_rat"])
def test_a_constant_term_of_a_cone_is_its_section(source, tmp_path):
    if source != "barvinok":
        need_latte()
    rng, path = random.Random(source), tmp_path / "cone.rat"
    for journey in [*JOURNEYS.values()] * 2:
        cone, weight = random_cone(rng)
        if "read_rat" in source:
            path.write_text(run_count(cone.to_latte()))
            f = cone.read_rat(path) if "Cone" in source else str(read_rat(path)).replace("x", "z")
        else:
            f = cone.generating_function(method=source)
        j = rng.randrange(len(weight))
        section = constant_term(journey(ShortRational(f)), f"z{j}")
        assert expansion(section, weight) == listed(points_of(cone, j), weight), cone


@pytest.mark.parametrize(
    "rows",
    [
        "3 3\n7 1 0\n2 0 1\n5 -2 -3\n",  # a triangle around 0
        "4 4\n3 -1 0 -2\n3 1 0 -2\n3 0 -3 -2\n3 0 3 -2\n",  # a pyramid, open downwards
    ],
)
def test_a_polyhedron_from_latte(rows, tmp_path):
    need_latte()
    (tmp_path / "p.rat").write_text(run_count(rows))
    f = read_rat(tmp_path / "p.rat")
    inequalities = [list(map(int, line.split())) for line in rows.splitlines()[1:]]
    box = ((1, *x, 0) for x in product(range(-9, 10), repeat=len(f.variables) - 1))
    inside = [x for x in box if all(sum(map(int.__mul__, r, x)) >= 0 for r in inequalities)]
    assert constant_term(f, f.variables[-1]).limit() == len(inside) > 5


def test_terms_that_clash_are_expanded_as_written_with_a_warning():
    released = "1/((1 - z0)*(1 - z1)) + 1/((1 - z1^(-1))*(1 - z0*z1^100))"
    with pytest.warns(UserWarning, match=r"factors 1 - z1 and 1 - z1\^\(-1\) as they are written"):
        constant_term(released, "z1")


def test_all_the_constant_terms_of_q_say_whether_0_is_a_solution():
    for n in range(7):
        f = generating_function(n, [4, 3, 5], 7)
        for name in ("z2", "z3", "z1"):
            f = constant_term(f, name)
        assert f == (n == 0)


def test_a_count_by_constant_terms_is_an_integer_everywhere():
    rng = random.Random(1)
    for _ in range(15):
        t, a = rng.randrange(30), [rng.randint(1, 7) for _ in range(3)]
        count = constant_term(f"x^-{t}" + "".join(f"/(1 - x^{k})" for k in a), "x")
        assert count == int(count) == counts(t, a)[t] == fdsum.denumerant(t, a)
        assert fdsum.denumerant(count, [1, 1]) == count + 1


def test_whole_sums_are_integers_everywhere():
    whole = fdsum.zagier([1, 1], 5), 7 * fdsum.fourier_dedekind(4, [4, 3, 5], 7)
    assert whole == (-4, 1)
    assert fdsum.fourier_dedekind(whole[0], whole, 7) == fdsum.fourier_dedekind(-4, [-4, 1], 7)
    assert fdsum.quasipolynomial([whole[1], 2])(-whole[0]) == 3


def test_sums_over_roots_of_our_own_functions():
    rng = random.Random(2)
    for _ in range(15):
        b = rng.choice([7, 11, 101])
        n, a = rng.randrange(b), random_units(rng, 2, b)
        f = ShortRational(f"z^{n}/(1 - z^{a[0]})/(1 - z^{a[1]})")
        assert fdsum.root_of_unity_sum(f, b) == b * fdsum.fourier_dedekind(n, a, b)

        p, q = rng.randint(1, 3), rng.randint(1, 3)
        g = constant_term(f"1/((1 - x*u^{p})*(1 - x/u^{q})) + 0*y", "u")
        expected = fdsum.fourier_dedekind(0, [(p + q) // gcd(p, q)], b)
        assert fdsum.root_of_unity_sum(g, b) == b * expected


def test_the_pieces_of_a_cone_and_the_waves_of_a_count_are_inputs_again():
    cone = Cone.of_sum(4, [4, 5, 3], 7)
    for _, piece in cone.decompose():
        assert piece.decompose() == [(1, Cone(piece.vertex, piece.generators))]
    q = fdsum.quasipolynomial([5, 7, 9])
    assert fdsum.quasipolynomial(q.parts) == q
    for wave in q.waves:
        period = fdsum.fourier_dedekind_period(*wave.fourier_dedekind)
        assert wave.coefficient(0).values() == tuple(period[-t] for t in range(wave.period))
