"""Laurent polynomials in several variables, on FLINT's sparse ones. Exponents have any size."""

from collections.abc import Iterable
from math import prod
from typing import NamedTuple

from flint import fmpq_mpoly, fmpq_mpoly_ctx

from fdsum.algebra.terms import Monomial, to_rational
from fdsum.arith.convert import to_fmpq
from fdsum.arith.vectors import Vector, minus, plus


class Laurent(NamedTuple):
    """The product of z^low and a polynomial."""

    low: Vector
    polynomial: fmpq_mpoly

    @classmethod
    def of(cls, monomials: Iterable[Monomial], length: int) -> "Laurent":
        """The sum of monomials in `length` variables, no two of which have the same exponents."""
        found = {e: to_fmpq(c) for c, e in monomials}
        low = tuple(map(min, zip(*found, strict=True))) or (0,) * length
        ring = fmpq_mpoly_ctx.get(("z", length), "lex")
        return cls(low, ring.from_dict({minus(e, low): c for e, c in found.items()}))

    def monomials(self) -> list[Monomial]:
        pairs = zip(self.polynomial.monoms(), self.polynomial.coeffs(), strict=True)
        return [Monomial(to_rational(c), plus(tuple(map(int, e)), self.low)) for e, c in pairs]

    def most_terms(self, other: "Laurent") -> int:
        """An upper bound on the number of terms of their product."""
        degrees = zip(self.polynomial.degrees(), other.polynomial.degrees(), strict=True)
        box = prod(max(int(x + y) + 1, 0) for x, y in degrees)
        return min(len(self.polynomial) * len(other.polynomial), box)

    def times(self, other: "Laurent") -> "Laurent":
        return Laurent(plus(self.low, other.low), self.polynomial * other.polynomial)

    def plus(self, other: "Laurent") -> "Laurent":
        low = tuple(map(min, self.low, other.low))
        ring = self.polynomial.context()
        left, right = (ring.term(1, minus(x.low, low)) * x.polynomial for x in (self, other))
        return Laurent(low, left + right)
