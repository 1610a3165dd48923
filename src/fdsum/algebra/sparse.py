"""Laurent polynomials in one variable over Q, whose exponents may be too large for FLINT's."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from heapq import heappop, heappush

from flint import fmpq, fmpq_poly

from fdsum.algebra.terms import Monomial, Rational, to_rational
from fdsum.arith.convert import to_fmpq
from fdsum.arith.vectors import Vector, minus, plus, times

Sparse = dict[int, Rational]  # the coefficients by exponent. None of them is 0


class TooLong(Exception):
    """A polynomial has, or would have, more terms than were allowed."""


def shifted(p: Sparse, k: int) -> Sparse:
    """The polynomial z^k p."""
    return {e + k: c for e, c in p.items()}


def folded(p: Sparse, m: int) -> Sparse:
    """The remainder of p modulo z^m - 1."""
    result: Sparse = {}
    for e, c in p.items():
        result[e % m] = result.get(e % m, 0) + c
    return {e: c for e, c in result.items() if c}


def to_dense(p: Sparse, low: int = 0) -> fmpq_poly:
    """The polynomial p/z^low. No exponent of p may be below `low`."""
    coefficients: list[int | fmpq] = [0] * (max(p, default=low) - low + 1)
    for e, c in p.items():
        coefficients[e - low] = c if isinstance(c, int) else to_fmpq(c)
    return fmpq_poly(coefficients)


def to_sparse(p: fmpq_poly, low: int = 0) -> Sparse:
    """The polynomial z^low p."""
    return {e: to_rational(c) for e, c in enumerate(p.coeffs(), low) if c}


def split_into_lines(monomials: Iterable[Monomial], u: Vector) -> dict[Vector, Sparse]:
    """Writes a polynomial in several variables as a sum of z^start p(z^u), with each p by start."""
    j = next(j for j, x in enumerate(u) if x)
    lines = defaultdict[Vector, Sparse](dict)
    for c, e in monomials:
        k = e[j] // u[j]
        lines[minus(e, times(k, u))][k] = c
    return lines


def join_lines(starts: Iterable[Vector], lines: Iterable[Sparse], u: Vector) -> list[Monomial]:
    """The inverse of `split_into_lines`."""
    pairs = zip(starts, lines, strict=True)
    return [Monomial(c, plus(start, times(k, u))) for start, p in pairs for k, c in p.items()]


def exact_quotients(lines: Sequence[Sparse], q: Sparse, room: int) -> list[Sparse] | None:
    """Each p/q, if q divides every p. Here q(0) = 1, and more than `room` terms are `TooLong`."""
    quotients = []
    for p in lines:
        quotient: Sparse | None = {0: 1} if p == q else _exact_quotient(p, q, room)
        if quotient is None:
            return None
        quotients.append(quotient)
        room -= len(quotient)
    return quotients


def _exact_quotient(p: Sparse, q: Sparse, room: int) -> Sparse | None:
    low, high = min(p), max(p)
    degree = max(q)
    modest = min(room, 1000 + 20 * len(p))  # a length that is not much more than that of p
    if high - low < degree:
        return None
    if high - low < modest:
        dense, remainder = divmod(to_dense(p, low), to_dense(q))
        return None if remainder else to_sparse(dense, low)
    waiting = sorted(p)
    if abs(q[degree]) != 1:  # the coefficients grow with each step
        room = modest
    elif (waiting[1] - low) // degree > room:  # p/q has a term in each stretch of that gap
        raise TooLong
    rest = dict(p)
    quotient: Sparse = {}
    while waiting:  # long division, from the lowest term up
        lowest = heappop(waiting)
        c = rest[lowest]
        if not c:
            continue
        if lowest > high - degree:
            return None
        if len(quotient) >= room:
            raise TooLong
        quotient[lowest] = c
        for e, x in q.items():
            if lowest + e not in rest:
                heappush(waiting, lowest + e)
            rest[lowest + e] = rest.get(lowest + e, 0) - c * x
    return quotient
