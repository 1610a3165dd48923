"""The sum by arithmetic modulo the denominator: polynomial in its degree and in log b.

Let F = N/D with the exponents of N in 0..b-1, and Psi = (1 - z^b)/(1 - z), Q = (1 - z) D. Then
F/(1 - z^b) = A/Psi + B/Q, and Proposition 3 makes A(0) the sum of F over the roots of Psi, over b.
A has degree near b, but B = N/Psi mod Q is small, and z = 0 gives one from the other.
"""

import math
from fractions import Fraction

from flint import fmpq_poly

from fdsum import limits
from fdsum.algebra.sparse import Sparse, folded, shifted, to_dense, to_sparse
from fdsum.algebra.univariate import Factor, Quotient
from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.polynomials import inverse_mod, power_mod
from fdsum.errors import LimitError
from fdsum.jobs.costs import price
from fdsum.notation.messages import abbreviate
from fdsum.progress import admit, paced, poll, stage

_Z = fmpq_poly([0, 1])


def remainders_seconds(degree: int, factors: int, b: int) -> float:
    """The price of the squarings, whose coefficients grow like b^(2 + factors), and the inverse."""
    bits = b.bit_length()
    words = degree * (1 + (2 + factors) * bits / 64)
    return price(squaring=bits, squaring_word=bits * words, inverse_word=degree * words)


def _require_slow_growth(f: Quotient, b: int) -> None:
    rate = sum(map(_digits_per_root, f.denominator))
    most = limits.MAX_GROWTH / (rate * (min(f.degree(), b) + 1)) if rate else math.inf
    if b > most:
        raise LimitError(
            "the denominator is not a product of cyclotomic polynomials, so the sum grows by up "
            f"to {rate:.2g} digits for each unit of b; the limit for this function is "
            f"b = {int(most):,}, and b is {abbreviate(b)}"
        )


def _digits_per_root(factor: Factor) -> float:
    """P adds b log M(P) digits, where Mahler's measure M is 1 if P is cyclotomic, and <= |P|."""
    try:
        growing = [(dict(q.terms), k) for q, k in factor.irreducibles().items() if not q.order]
    except LimitError:  # it is too long to factor
        growing = [(factor.polynomial, factor.multiplicity)]
    integral = ((fmpq_poly(list(map(to_fmpq, p.values()))).numer(), k) for p, k in growing)
    return sum(k * math.log10(sum(int(c) ** 2 for c in p.coeffs())) / 2 for p, k in integral)


def sum_by_remainders(f: Quotient, b: int, is_removable: bool, seconds: float = 0) -> Fraction:
    """The sum over the b-th roots other than 1. None is a pole, but one may be removable."""
    _require_slow_growth(f, b)
    admit(seconds)
    numerator, denominator = _wrapped(f.in_lowest_terms() if is_removable else f, b)
    q = (1 - _Z) * denominator
    with stage(0.3):
        psi = (1 - power_mod(_Z, b, (1 - _Z) * q)) // (1 - _Z)
    with stage(0.6):
        inverse = inverse_mod(psi, q)
    remainder = _remainder(numerator, q) * inverse % q
    return to_fraction(b * (to_fmpq(numerator.get(0, 0)) - remainder[0]) / q[0])


def _wrapped(f: Quotient, b: int) -> tuple[Sparse, fmpq_poly]:
    """An N/D that equals f at the b-th roots, with both degrees below b, and with D(0) != 0."""
    below = fmpq_poly([1])
    for p, k, _ in f.denominator:
        factor = to_dense(folded(p, b))
        for _ in range(k):
            below *= factor
            poll()
            if below.degree() >= b:
                below = below.truncate(b) + below.right_shift(b)
    low = min(to_sparse(below))
    return folded(shifted(f.numerator, -low), b), below.right_shift(low)


def _remainder(p: Sparse, q: fmpq_poly) -> fmpq_poly:
    """The remainder of p modulo q, by Horner's rule over the gaps between its exponents."""
    result = fmpq_poly()
    previous = max(p, default=0)
    for n in paced(sorted({0, *p}, reverse=True)):
        result = result * power_mod(_Z, previous - n, q) % q + to_fmpq(p.get(n, 0))
        previous = n
    return result
