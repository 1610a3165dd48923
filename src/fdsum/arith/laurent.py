"""Laurent polynomials in several variables, on FLINT's sparse ones. Exponents have any size."""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush
from math import prod
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from fdsum.arith.vectors import Vector, minus, plus


class Laurent(NamedTuple):
    """z^low times a polynomial."""

    low: Vector
    polynomial: fmpq_mpoly

    @classmethod
    def of(cls, terms: Iterable[tuple[Vector, fmpq]], length: int) -> "Laurent":
        """The exponents differ, and have this length."""
        found = dict(terms)
        low = tuple(map(min, zip(*found, strict=True))) or (0,) * length
        ring = fmpq_mpoly_ctx.get(("z", length), "lex")
        return cls(low, ring.from_dict({minus(e, low): c for e, c in found.items()}))

    def terms(self) -> list[tuple[Vector, fmpq]]:
        pairs = zip(self.polynomial.monoms(), self.polynomial.coeffs(), strict=True)
        return [(plus(tuple(map(int, e)), self.low), c) for e, c in pairs]

    def most_terms(self, other: "Laurent") -> int:
        """Of their product."""
        degrees = zip(self.polynomial.degrees(), other.polynomial.degrees(), strict=True)
        box = prod(max(int(x + y) + 1, 0) for x, y in degrees)
        return min(len(self.polynomial) * len(other.polynomial), box)

    def times(self, other: "Laurent") -> "Laurent":
        return Laurent(plus(self.low, other.low), self.polynomial * other.polynomial)

    def plus(self, other: "Laurent") -> "Laurent":
        low, ring = tuple(map(min, self.low, other.low)), self.polynomial.context()
        left, right = (ring.term(1, minus(x.low, low)) * x.polynomial for x in (self, other))
        return Laurent(low, left + right)


class TooLong(Exception):
    """A quotient, if there is one, has more terms than were allowed."""


def exact_quotient(
    p: dict[Vector, fmpq], q: dict[Vector, fmpq], most: int
) -> dict[Vector, fmpq] | None:
    """p/q if q divides p, by long division from the lexicographically least terms up."""
    first, rest, found = min(q), dict(p), dict[Vector, fmpq]()
    others = [(e, c) for e, c in q.items() if e != first]
    # Each coordinate of the quotient's exponents lies between these.
    ends = [(min(x) - min(y), max(x) - max(y)) for x, y in zip(zip(*p), zip(*q))]  # noqa: B905
    heapify(waiting := list(rest))
    while waiting:
        if not (c := rest.pop(lowest := heappop(waiting))):
            continue
        shift = minus(lowest, first)
        if not all(low <= x <= high for x, (low, high) in zip(shift, ends, strict=True)):
            return None
        if len(found) >= most:
            raise TooLong
        found[shift] = c = c / q[first]
        for e, k in others:
            if (e := plus(e, shift)) not in rest:
                heappush(waiting, e)
            rest[e] = rest.get(e, 0) - c * k
    return found
