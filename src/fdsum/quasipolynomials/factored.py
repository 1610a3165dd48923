"""A polynomial in factors, as a table of sums would print it."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_poly

from fdsum.arith.convert import to_fmpq

_Factor = list[tuple[int, int]]  # its powers from the highest down, with their coefficients


def factored(terms: Sequence[tuple[int, Fraction]]) -> tuple[Fraction, list[tuple[_Factor, int]]]:
    """A number, and factors with their powers. An even polynomial is factored in t^2."""
    low, polynomial = min(k for k, _ in terms), fmpq_poly()
    stride = 1 if any((k - low) % 2 for k, _ in terms) else 2
    for k, x in terms:
        polynomial[(k - low) // stride] = to_fmpq(x)
    content, found = polynomial.numer().factor()
    found.sort(key=lambda pair: (pair[0].degree(), [(abs(x), x) for x in pair[0].coeffs()[::-1]]))
    factors = [
        ([(j * stride, int(x)) for j, x in enumerate(p.coeffs()) if x][::-1], k) for p, k in found
    ]
    return Fraction(int(content), int(polynomial.denom())), [([(1, 1)], low)] * (low > 0) + factors
