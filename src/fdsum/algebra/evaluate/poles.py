"""Which of the poles of single terms are poles of their sum.

Near a point p, a factor that vanishes at p vanishes on z^q = p^q, for the primitive vector q in
the direction of its exponents. The sum is regular at p exactly when, for each such q, the terms
that are singular on z^q = p^q cancel there. A limit along one line cannot tell: (1 - x)^2/(1 - y)
tends to 0 on almost every line through (1, 1).

The principal parts are added up at a random point of each hypersurface, in a finite field of random
characteristic. A sum that is not zero proves the pole. A pole is missed with a chance below 2^-128:

- Over its common denominator, a principal part is a nonzero polynomial with integer coefficients.
  A coefficient has fewer than 2^50 bits, as the terms fit in memory. So it has under 2^43 prime
  factors among the more than 2^183 primes of 192 bits.
- The field has 2^131 elements for each unit of that polynomial's degree. By Schwartz and Zippel, it
  vanishes at a random point with a chance of at most 2^-131, unless it is 0 in the field.
- A point at which a denominator vanishes is drawn again, which less than doubles these chances.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from itertools import count
from math import prod
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fq_default_ctx, fq_default_poly_ctx

from fdsum.algebra.evaluate.slack import (
    TermAtPoint,
    exp_minus_one,
    generic_direction,
    over_regular_factor,
    pole_series,
)
from fdsum.arith.vectors import Vector, dot, minus, primitive, rows, times
from fdsum.progress import paced, poll, stage

_PRIME_BITS = 192
_SPARE_BITS = 131
_RANDOM = random.SystemRandom()

_Singular = tuple[TermAtPoint, int]  # a term, and the order of its pole on a hypersurface
_Element = Any  # of a finite field


def real_poles(terms: Sequence[TermAtPoint], variables: int) -> Iterator[Vector]:
    """The q for which the sum has a pole along z^q = p^q, from the simplest on."""
    singular = defaultdict(list)
    with stage(0.1):
        for at in paced(terms):
            directions = Counter(primitive(max(v, times(-1, v))) for v in at.vanishing())
            for q, order in directions.items():
                singular[q].append((at, order))
    c = generic_direction(singular, variables)
    for q in paced(sorted(singular, key=lambda q: (sum(map(abs, q)), times(-1, q)))):
        if not _cancels(singular[q], q, c):
            yield q


def _cancels(terms: Sequence[_Singular], q: Vector, c: Vector) -> bool:
    """Whether the poles of these terms along z^q = p^q cancel."""
    exponents = _on_hypersurface(terms, q)
    # No factor occurs to a higher power than this in a principal part.
    power = max(len(at.factors) for at, _ in terms)
    degree = 2 * power * sum(abs(k) for v in exponents.values() for k in v)
    extension = (degree.bit_length() + _SPARE_BITS) // (_PRIME_BITS - 1) + 1
    # The prime field is quick, and enough to prove nearly every real pole.
    return all(_vanishes(terms, exponents, c, size) for size in sorted({1, extension}))


def _on_hypersurface(terms: Sequence[_Singular], q: Vector) -> dict[Vector, Vector]:
    """Each monomial, in independent variables on z^q = 1. A numerator is relative to the first.

    The variables are roots of the first monomials that are independent. The pieces of a cone that
    meet on a hypersurface are neighbours, so these exponents are small however large the cone is.
    """
    factors = dict.fromkeys(m.exponents for at, _ in terms for m in at.term.denominator)
    vectors = [*factors, *(_shift(at, terms[0][0]) for at, _ in terms)]
    echelon, _, rank = fmpz_mat([q, *vectors]).transpose().rref()
    coordinates = [primitive(row[1:]) for row in rows(echelon)[1:rank]]
    return {v: tuple(row[j] for row in coordinates) for j, v in enumerate(vectors)}


def _shift(at: TermAtPoint, first: TermAtPoint) -> Vector:
    return minus(at.term.numerator.exponents, first.term.numerator.exponents)


def _vanishes(
    terms: Sequence[_Singular], exponents: dict[Vector, Vector], c: Vector, extension: int
) -> bool:
    """Whether the principal parts add up to 0, at a random point over a field of this degree."""
    attempts = count()
    while True:
        field = _field(next(attempts), extension)
        with suppress(ZeroDivisionError):  # an unlucky prime or point
            point = [_random_element(field) for _ in next(iter(exponents.values()))]
            monomials = {
                v: prod((y**k for y, k in zip(point, powers, strict=True) if k), start=field(1))
                for v, powers in exponents.items()
            }
            totals: defaultdict[int, _Element] = defaultdict(field.zero)
            for at, order in terms:
                above = monomials[_shift(at, terms[0][0])] * _reduced(at.numerator, field)
                for k, x in enumerate(_principal_part(at, order, monomials, c, field)):
                    totals[k - order] += above * x
                poll()
            return all(total.is_zero() for total in totals.values())


def _principal_part(
    at: TermAtPoint, order: int, monomials: dict[Vector, _Element], c: Vector, field: Any
) -> list[_Element]:
    """The coefficients of t^-order..t^-1 along z exp(c t), for a numerator of 1 at the point."""
    poles, others = [], []
    for m, at_p in zip(at.term.denominator, at.factors, strict=True):
        value = monomials[m.exponents] * _reduced(at_p, field)
        if value.is_one():
            poles.append(dot(c, m.exponents))
        else:
            others.append((dot(c, m.exponents), value))
    if len(poles) != order:
        raise ZeroDivisionError
    if order == 1:  # as nearly all are
        return [1 / prod((1 - value for _, value in others), start=field(-poles[0]))]
    ring: Any = fq_default_poly_ctx(field)  # its stubs lack the constructor from a list

    def image(p: fmpq_poly) -> Any:
        return ring([_reduced(x, field) for x in p.coeffs()])

    series = image(pole_series(poles, dot(c, at.term.numerator.exponents), order - 1))
    for slope, value in others:
        growth = image(exp_minus_one(slope, order - 1))
        series = over_regular_factor(series, value, growth, order - 1)
    return list(series.coeffs())


def _reduced(x: fmpq, field: Any) -> _Element:
    return field(x.p) if x.q == 1 else field(x.p) / field(x.q)


def _random_element(field: Any) -> _Element:
    prime = int(field.prime())
    while True:
        x = field([_RANDOM.randrange(prime) for _ in range(field.degree())])
        if not x.is_zero():
            return x


@lru_cache(maxsize=16)
def _field(attempt: int, extension: int) -> Any:
    return fq_default_ctx(_prime(attempt), extension, check_prime=False)


@cache
def _prime(attempt: int) -> int:
    """A random prime. It is never shown, so no input depends on it, and one serves them all."""
    while not fmpz(x := _RANDOM.randrange(2 ** (_PRIME_BITS - 1), 2**_PRIME_BITS)).is_prime():
        pass
    return x
