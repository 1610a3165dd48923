"""A polynomial that was multiplied out, or is cyclotomic, as a quotient of factors 1 - m.

Such a product has a zonotope for its Newton polytope. The terms along one edge at the constant term
are the product of all the factors in that direction, so these are found one direction at a time.
"""

from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from math import gcd

from flint import fmpq

from fdsum import limits
from fdsum.algebra.products import Polynomial
from fdsum.algebra.terms import Monomial, simplest
from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.cyclotomic import binomial_exponents
from fdsum.arith.halfspace import half_space
from fdsum.arith.laurent import TooLong, exact_quotient
from fdsum.arith.sparse import to_dense
from fdsum.arith.vectors import Vector, dot, minus, primitive, times
from fdsum.progress import poll

_SPARSE = 20  # exponents to a term, from which factors are first looked for one by one


def _quotient(p: dict[Vector, fmpq], q: dict[Vector, fmpq]) -> dict[Vector, fmpq] | None:
    """Taking a factor out of such a product makes it little longer."""
    poll()
    with suppress(TooLong):
        return exact_quotient(p, q, 10 * len(p) + 1000)
    return None


def cyclotomic_exponents(p: Mapping[int, fmpq]) -> Counter[int] | None:
    """The e_k with p = prod (1 - z^k)^e_k, for the constant term 1. None if it finds none."""
    found, rest = Counter[int](), dict[Vector, fmpq](((n,), c) for n, c in p.items())
    while len(rest) > 1 and (len(rest) == 2 or max(rest)[0] > _SPARSE * len(rest)):
        (k,) = min(e for e in rest if any(e))
        sign = 1 if rest[k,] > 0 else -1
        if not (smaller := _quotient(rest, {(0,): fmpq(1), (k,): fmpq(sign)})):
            break
        found.update({k: 1} if sign < 0 else {2 * k: 1, k: -1})
        rest = smaller
    if len(rest) == 1:
        return found
    stride = gcd(*(n for (n,) in rest))
    if max(rest)[0] // stride > limits.MAX_DENSE:
        return None
    dense = to_dense({n // stride: c for (n,), c in rest.items()})
    if dense.denom() != 1 or (exponents := binomial_exponents(dense.numer())) is None:
        return None
    found.update({k * stride: e for k, e in exponents.items()})
    return found


def _along(p: dict[int, fmpq], direction: Vector) -> Counter[Monomial] | None:
    """The factors of a polynomial in z^direction, with the constant term 1."""
    if len(p) == 2:
        k = max(p)
        return Counter([Monomial(simplest(to_fraction(-p[k])), times(k, direction))])
    if (exponents := cyclotomic_exponents(p)) is not None:
        return Counter({Monomial(1, times(k, direction)): e for k, e in exponents.items()})
    stride = gcd(*p)
    if max(p) // stride > limits.MAX_DEGREE:
        return None
    _, pieces = to_dense({n // stride: c for n, c in p.items()}).factor()
    found = Counter[Monomial]()
    for piece, k in pieces:
        terms = {n * stride: c / piece[0] for n, c in enumerate(piece.coeffs()) if c}
        if (len(pieces), k) == (1, 1) or not (factors := _along(terms, direction)):
            return None
        found.update({m: k * e for m, e in factors.items()})
    return found


def _leading(p: Polynomial) -> Monomial | None:
    """The term that a plain expansion of 1/p starts from: the constant, or one that divides all."""
    low = tuple(map(min, zip(*(m.exponents for m in p), strict=True)))
    if not any(p[0].exponents) or (p[0].exponents == low and min(low) >= 0):
        return p[0]
    return None


def binomial_product(p: Polynomial) -> tuple[Monomial, Counter[Monomial]] | None:
    """A monomial, and the powers of factors 1 - m, whose product is p and gives 1/p its series."""
    if not (lead := _leading(p)):
        return None
    scale = to_fmpq(lead.coefficient)
    rest = {minus(e, lead.exponents): to_fmpq(c) / scale for c, e in p}
    weight, culprits = half_space([e for e in rest if any(e)], len(lead.exponents))
    if culprits:  # the constant is no vertex
        return None
    found = Counter[Monomial]()
    while len(rest) > 1:
        directions = {primitive(e) for e in rest if any(e)}
        edge = min(directions, key=lambda v: [Fraction(x, dot(weight, v)) for x in v])
        face = {e: c for e, c in rest.items() if not any(e) or primitive(e) == edge}
        factors = _along({gcd(*e): c for e, c in face.items()}, edge)
        if factors is None or not (smaller := _quotient(rest, face)):
            return None
        found.update(factors)
        rest = smaller
    return lead, found
