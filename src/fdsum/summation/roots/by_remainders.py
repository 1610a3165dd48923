"""The sum by arithmetic modulo the denominator: polynomial in its degree and in log b.

Let F = N/D with the exponents of N in 0..b-1, and Psi = (1 - z^b)/(1 - z), Q = (1 - z) D. Then
F/(1 - z^b) = A/Psi + B/Q, and Proposition 3 makes A(0) the sum of F over the roots of Psi, over b.
A has degree near b, but B = N/Psi mod Q is small, and z = 0 gives one from the other.
"""

import math

from flint import fmpq, fmpq_poly

from fdsum import limits
from fdsum.algebra.univariate import Factor, Quotient, irreducibles
from fdsum.arith.sparse import Sparse, folded, shifted, to_dense, to_sparse
from fdsum.errors import LimitError
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, poll, stage
from fdsum.summation.roots.inverses import inverse_mod

_Z = fmpq_poly([0, 1])


def remainders_seconds(degree: int, factors: int, b: int) -> float:
    """About the time of the squarings, whose coefficients grow like b^order, and the inverse."""
    order, bits = 2 + factors, b.bit_length()
    words = 1 + order * bits / 64
    return bits * (2e-5 + 5e-7 * degree * words) + 3e-7 * degree * degree * words


def require_slow_growth(f: Quotient, b: int) -> None:
    rate = sum(map(_digits_per_root, f.denominator))
    if rate and b > (most := limits.MAX_GROWTH / (rate * (min(f.degree(), b) + 1))):
        raise LimitError(
            "the denominator is not a product of cyclotomic polynomials, so the sum grows by up "
            f"to {rate:.2g} digits for each unit of b; the limit for this function is "
            f"b = {int(most):,}, and b is {abbreviate(b)}"
        )


def _digits_per_root(factor: Factor) -> float:
    """P adds b log M(P) digits, where Mahler's measure M is 1 if P is cyclotomic, and <= |P|."""
    try:
        growing = [(p.polynomial, p.multiplicity) for p in irreducibles(factor)[1] if not p.order]
    except LimitError:  # too long to factor
        growing = [(fmpq_poly(list(factor.polynomial.values())).numer(), factor.multiplicity)]
    return sum(k * math.log10(sum(int(c) ** 2 for c in p.coeffs())) / 2 for p, k in growing)


def sum_by_remainders(f: Quotient, b: int, removable: bool) -> fmpq:
    """The sum over the b-th roots other than 1, none of which is a pole."""
    numerator, denominator = _cancelled(f) if removable else _wrapped(f, b)
    numerator = folded(numerator, b)
    q = (1 - _Z) * denominator
    with stage(0.3):
        psi = (1 - _power_of_z(b, (1 - _Z) * q)) // (1 - _Z)
    with stage(0.6):
        inverse = inverse_mod(psi, q)
    remainder = _remainder(numerator, q) * inverse % q
    return b * (numerator.get(0, 0) - remainder[0]) / q[0]


def _cancelled(f: Quotient) -> tuple[Sparse, fmpq_poly]:
    """Lowest terms."""
    low = min(f.numerator)
    above = to_dense(shifted(f.numerator, -low))
    below = math.prod((to_dense(p) ** k for p, k, _ in f.denominator), start=fmpq_poly([1]))
    common = above.gcd(below)
    return shifted(to_sparse(above // common), low), below // common


def _wrapped(f: Quotient, b: int) -> tuple[Sparse, fmpq_poly]:
    """The same at the b-th roots, with a denominator of degree below b and not 0 at 0."""
    below = fmpq_poly([1])
    for p, k, _ in f.denominator:
        factor = to_dense(folded(p, b))
        for _ in range(k):
            below *= factor
            poll()
            if below.degree() >= b:
                below = below.truncate(b) + below.right_shift(b)
    low = min(to_sparse(below))
    return shifted(f.numerator, -low), below.right_shift(low)


def _power_of_z(n: int, q: fmpq_poly) -> fmpq_poly:
    result = fmpq_poly([1])
    for bit in paced(format(n, "b")):
        result = (result * result).left_shift(int(bit)) % q
    return result


def _remainder(p: Sparse, q: fmpq_poly) -> fmpq_poly:
    """p mod q, by Horner's rule over the gaps between its exponents."""
    result, previous = fmpq_poly(), max(p, default=0)
    for n in paced(sorted({0, *p}, reverse=True)):
        result, previous = result * _power_of_z(previous - n, q) % q + p.get(n, 0), n
    return result
