"""Constant terms on the engine, where the factors that move leave no variable, or one.

The constant term of z^e/prod (1 - z^v_j) counts the x in N^k with sum x_j v_j = -e. A variable t
that is left grades these solutions. With e = 0 they are a cone, whose series is that of a polytope.
In general the cone's rays still give a denominator, and the vertices bound the numerator's degree.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from flint import fmpq_poly, fmpz_mat

from fdsum.algebra.terms import Monomial, Term, collect, power, product, simplest
from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.cyclotomic import Orders, multiplied, orders_of, over_binomials, total_degree
from fdsum.arith.vectors import Vector, dot, primitive, rows, times, unit_vector
from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_DEGREE, MAX_DIMENSION, MAX_VALUES
from fdsum.notation.matrices import equation_system
from fdsum.polytopes.ehrhart.denominators import pole_orders
from fdsum.polytopes.ehrhart.formula import is_short
from fdsum.polytopes.ehrhart.series import SeriesOfRegion
from fdsum.polytopes.geometry.extreme_rays import extreme_rays
from fdsum.polytopes.geometry.shape import shape_of
from fdsum.polytopes.routes.region import Region
from fdsum.progress import within
from fdsum.series.vector_partitions import partition_route

_FEW_FACTORS = 3  # up to here, the paper's route gives a few short terms at once
_PAPER_SECONDS, _PAPER_GROWTH = 1e-3, 2.5  # a rough time for that route, by its factors

_Graded = tuple[int, fmpq_poly, Orders]  # t^low times a polynomial, over cyclotomic polynomials


def counted_terms(
    numerator: Sequence[Monomial],
    factors: Sequence[Monomial],
    variables: Sequence[int],
    is_alone: bool,
) -> list[Term] | None:
    """None leaves it to the paper's route. That also takes the series of one among many terms."""
    moving = [m for m in factors if any(m.exponents[i] for i in variables)]
    fixed = tuple(m for m in factors if not any(m.exponents[i] for i in variables))
    left = {i for m in moving for i, k in enumerate(m.exponents) if k} - {*variables}
    if not moving or any(abs(m.coefficient) != 1 for m in moving):
        return None
    if left and (len(left) > 1 or len(moving) <= _FEW_FACTORS or not is_alone):
        return None
    if (unsigned := _without_signs(numerator, moving)) is None:
        return None
    found = _series(*unsigned, variables, left.pop()) if left else _numbers(*unsigned, variables)
    return found and [Term(m, below + fixed) for m, below in found]


def _without_signs(
    numerator: Sequence[Monomial], moving: Sequence[Monomial]
) -> tuple[list[Monomial], list[Vector]] | None:
    """By 1/(1 + m) = (1 - m)/(1 - m^2)."""
    terms = collect(Term(m, ()) for m in numerator)
    for m in (m for m in moving if m.coefficient < 0):
        terms = collect([*terms, *(Term(product(x, m), ()) for x, _ in terms)])
        if len(terms) > MAX_DEGREE + len(numerator):
            return None
    vectors = [(m if m.coefficient > 0 else power(m, 2)).exponents for m in moving]
    return [m for m, _ in terms], vectors


def _some(v: Vector, places: Sequence[int]) -> Vector:
    return tuple(v[i] for i in places)


def _numbers(
    numerator: Sequence[Monomial], vectors: Sequence[Vector], variables: Sequence[int]
) -> list[Term]:
    if not (targets := sorted({times(-1, _some(e, variables)) for _, e in numerator})):
        return []
    plan = partition_route([_some(v, variables) for v in vectors], targets)
    counts = dict(zip(targets, plan.run(), strict=True))
    found = []
    for c, e in numerator:
        rest = tuple(0 if i in variables else k for i, k in enumerate(e))
        found.append(Term(Monomial(c * counts[times(-1, _some(e, variables))], rest), ()))
    return found


def _series(
    numerator: Sequence[Monomial],
    vectors: Sequence[Vector],
    variables: Sequence[int],
    t: int,
) -> list[Term] | None:
    places, length = [*variables, t], len(vectors[0])
    if len(vectors) > MAX_DIMENSION or not numerator:
        return None
    if any(k for _, e in numerator for i, k in enumerate(e) if i not in places):
        return None
    above = [Monomial(c, _some(e, places)) for c, e in numerator]
    if max(e[-1] for _, e in above) - min(e[-1] for _, e in above) > MAX_DEGREE:
        return None
    is_cone = not any(any(e[:-1]) for _, e in above)
    found = (_of_cone if is_cone else _of_polyhedra)(above, [_some(v, places) for v in vectors])
    if found is None:
        return None
    low, (polynomial, parts) = found[0], over_binomials(found[1], found[2])
    below = tuple(Monomial(1, unit_vector(t, length, k)) for k in parts)
    terms = ((simplest(to_fraction(c)), k) for k, c in enumerate(polynomial.coeffs(), low) if c)
    return [Term(Monomial(c, unit_vector(t, length, k)), below) for c, k in terms]


def _polynomial(terms: dict[int, int | Fraction], low: int) -> fmpq_poly:
    return fmpq_poly([to_fmpq(terms.get(k, 0)) for k in range(low, max(terms) + 1)])


def _of_cone(numerator: Sequence[Monomial], vectors: Sequence[Vector]) -> _Graded | None:
    """If its section at degree 1 is a polytope, then every solution but 0 has a positive degree."""
    size = len(vectors[0])
    system = equation_system(list(zip(*vectors, strict=True)), unit_vector(size - 1, size))
    try:
        shape = shape_of(system)
    except LimitError:
        raise
    except FdsumError:  # it is unbounded
        return None
    if not shape or not is_short(series := SeriesOfRegion(Region(system, shape))):
        return None
    if shape.period * max(series.denominators) > MAX_DEGREE:
        return None
    terms, parts = series.compute().inflated(shape.period)
    low = min(e[-1] for _, e in numerator)
    above = _polynomial({e[-1]: c for c, e in numerator}, low) * _polynomial({**terms}, 0)
    return low, above, orders_of(parts)


def _solution_rays(vectors: Sequence[Vector]) -> tuple[list[Vector], int]:
    """The extreme x >= 0 with sum x_j v_j = 0 in all but the last coordinate, and a dimension."""
    kernel, nullity = fmpz_mat(list(zip(*vectors, strict=True))[:-1]).nullspace()
    if not nullity:
        return [], 0
    forms = [row[:nullity] for row in rows(kernel)]
    found = extreme_rays(forms, "rays")
    return [primitive(tuple(dot(form, ray.vector) for form in forms)) for ray in found], nullity


def _of_polyhedra(numerator: Sequence[Monomial], vectors: Sequence[Vector]) -> _Graded | None:
    """By Brion's theorem, the series has no higher a degree than the highest vertex."""
    to_beat = _PAPER_SECONDS * _PAPER_GROWTH ** min(len(vectors), 20)
    degrees = [v[-1] for v in vectors]

    def outline() -> tuple[Counter[int], int, list[Fraction]]:
        rays, dimension = _solution_rays(vectors)
        heights = []
        for _, e in numerator:
            corners = (x for x in _solution_rays([*vectors, e])[0] if x[-1])
            heights += [Fraction(dot(degrees, x), x[-1]) + e[-1] for x in corners]
        return Counter(dot(degrees, x) for x in rays), dimension, heights

    if not (found := within(max(to_beat, 0.1), outline)):
        return None
    ray_degrees, dimension, heights = found
    if not heights or not all(0 < k <= MAX_DEGREE for k in ray_degrees):
        return None
    orders, low = pole_orders(ray_degrees, dimension), ceil(min(heights))
    length = max(floor(max(heights)) - low + total_degree(orders) + 1, 1)
    if length * len(numerator) > MAX_VALUES:
        return None

    def target(e: Vector, k: int) -> Vector:
        return (*times(-1, e[:-1]), low + k - e[-1])

    targets = sorted({target(e, k) for _, e in numerator for k in range(length)})
    if (plan := partition_route(vectors, targets)).seconds > to_beat:
        return None
    counts = dict(zip(targets, plan.run(), strict=True))
    values = {k: sum(c * counts[target(e, k)] for c, e in numerator) for k in range(length)}
    return low, (_polynomial(values, 0) * multiplied(orders)).truncate(length), orders
