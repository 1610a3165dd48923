"""A rational function of one variable, whose exponents may be far too large to write it densely."""

import math
from typing import Any, NamedTuple

from flint import fmpq, fmpz_poly

from fdsum import limits
from fdsum.algebra.expressions import read
from fdsum.algebra.products import Algebra, Polynomial, Product, Products
from fdsum.algebra.terms import height
from fdsum.arith.convert import to_fmpq
from fdsum.arith.sparse import Sparse, shifted, to_dense
from fdsum.errors import FdsumError, LimitError
from fdsum.notation.messages import abbreviate, shortened
from fdsum.progress import poll


class Factor(NamedTuple):
    polynomial: Sparse  # its lowest exponent is 0
    multiplicity: int
    text: str


class Quotient(NamedTuple):
    numerator: Sparse
    denominator: list[Factor]

    def degree(self) -> int:
        """Of the denominator."""
        return sum(max(f.polynomial) * f.multiplicity for f in self.denominator)


class Irreducible(NamedTuple):
    """A factor P(z^stride) of the denominator, for an irreducible P."""

    polynomial: fmpz_poly
    stride: int
    order: int  # n if P is the n-th cyclotomic polynomial, or else 0
    within: Factor
    multiplicity: int


def _read(expr: Any) -> tuple[Algebra, Products]:
    algebra, (parts,) = read(expr)
    if len(algebra.names) > 1:
        raise FdsumError(
            "the function must have one variable and rational coefficients, "
            f"but it holds {shortened(', '.join(algebra.names))}"
        )
    return algebra, parts


def read_quotient(expr: Any) -> Quotient:
    algebra, parts = _read(expr)
    parts = algebra.single_fraction(parts) if len(parts) > 1 else parts
    return _quotient(algebra, parts[0]) if parts else Quotient({}, [])


def read_quotients(expr: Any) -> list[Quotient]:
    """The fractions that it is a sum of."""
    algebra, parts = _read(expr)
    return [_quotient(algebra, part) for part in parts]


def _quotient(algebra: Algebra, part: Product) -> Quotient:
    _require_small(part.denominator())
    numerator, denominator = _sparse(algebra.numerator(part)), []
    for p, k in part.denominator().items():
        low = min(polynomial := _sparse(p))
        denominator.append(Factor(shifted(polynomial, -low), k, algebra.text(p)))
        numerator = shifted(numerator, -low * k)
    return Quotient(numerator, denominator)


def _require_small(factors: dict[Polynomial, int]) -> None:
    if sum(factors.values()) > limits.MAX_DEGREE:
        raise LimitError(f"the denominator has more than {limits.MAX_DEGREE:,} factors, the limit")
    digits = sum(k * max(height(m.coefficient) for m in p) for p, k in factors.items())
    if digits > limits.MAX_COEFFICIENT_DIGITS:
        raise LimitError(
            f"the denominator has a coefficient of more than {limits.MAX_COEFFICIENT_DIGITS:,} "
            "digits, which is the limit"
        )


def _sparse(p: Polynomial) -> Sparse:
    return {sum(m.exponents): to_fmpq(m.coefficient) for m in p}


def irreducibles(factor: Factor) -> tuple[fmpq, list[Irreducible]]:
    """A constant and polynomials whose product is the factor, with its multiplicity."""
    poll()
    stride = math.gcd(*factor.polynomial)
    deflated = {n // stride: c for n, c in factor.polynomial.items()}
    if max(deflated) > limits.MAX_DEGREE:
        raise LimitError(
            f"the factor {factor.text} has degree {abbreviate(max(deflated))} in a power of the "
            f"variable, and the limit is {limits.MAX_DEGREE:,}; write it as a product if it is one"
        )
    p, k = to_dense(deflated), factor.multiplicity
    content, found = p.numer().factor()
    pieces = [Irreducible(q, stride, int(q.is_cyclotomic()), factor, j * k) for q, j in found]
    return fmpq(content, p.denom()) ** k, pieces
