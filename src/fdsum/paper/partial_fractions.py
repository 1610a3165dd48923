"""Step 1 of the paper: the numbers A_s(0) of its Proposition 1 and Definition 2, as cones.

With an independent variable z_j in each factor, A_s(0) of lambda^n / prod (1 - z_j lambda^a_j) is,
up to the sign of a_s, the sum of z^x over the integer x with n + a.x = 0 and x_j >= 0 for j != s.
That is the paper's cone, and Barvinok's algorithm writes it down at a cost polynomial in the
digits of the a_j. The true monomials are put in for the z_j afterwards.
"""

from collections.abc import Collection, Sequence
from fractions import Fraction

from fdsum.algebra.evaluate.substitution import substitute
from fdsum.algebra.terms import Monomial, Term, collect, product, require_terms, scaled
from fdsum.arith.vectors import Vector, plus, unit_vector
from fdsum.paper.decompose.lattice_cone import LatticeCone
from fdsum.progress import paced, stage


def underlined_sum(
    numerator: Sequence[Monomial],
    factors: Sequence[Monomial],
    underlined: Collection[Monomial],
    var: int,
) -> list[Term]:
    """The sum of A_s(0) over the underlined factors, with exponent 0 for the variable `var`.

    An underlined factor holds that variable, and shares no root with one that is not underlined.
    """
    moving = [m for m in factors if m.exponents[var]]
    fixed = tuple(m for m in factors if not m.exponents[var])
    a = tuple(m.exponents[var] for m in moving)
    places = [s for s, m in enumerate(moving) if m in underlined and numerator]
    cones = {s: LatticeCone(_generators(a, s), len(a), len(places)) for s in places}
    by_exponent = {}
    held = 0
    with stage(0.9):
        for n in paced({monomial.exponents[var] for monomial in numerator}):
            with stage(0.5):
                found = [term for s in paced(cones) for term in _at_vertex(cones[s], a, s, n)]
            by_exponent[n] = substitute(found, moving, len(numerator[0].exponents))
            held += len(by_exponent[n])
            require_terms(held)
    terms = []
    for monomial in paced(numerator):
        # Each numerator has lambda^-n, since a.x = -n on the cone.
        found = by_exponent[monomial.exponents[var]]
        terms += [Term(product(monomial, m), (*rest, *fixed)) for m, rest in found]
        require_terms(len(terms))
    return collect(terms)


def _at_vertex(cone: LatticeCone, a: Vector, s: int, n: int) -> list[Term]:
    """The terms of A_s(0) for the numerator lambda^n, in the independent variables."""
    vertex = [Fraction(-n, a[s]) if j == s else 0 for j in range(len(a))]
    return [scaled(term, 1 if a[s] > 0 else -1) for term in cone.terms(vertex)]


def _generators(a: Vector, s: int) -> list[Vector]:
    """The columns of the paper's H, with the underlined factor in place s."""
    k = len(a)
    sign = 1 if a[s] > 0 else -1
    return [
        plus(unit_vector(j, k, sign * a[s]), unit_vector(s, k, -sign * a[j]))
        for j in range(k)
        if j != s
    ]
