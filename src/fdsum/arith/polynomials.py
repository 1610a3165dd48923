"""Values, powers and inverses of rational polynomials, in steps that a time limit can stop."""

from collections.abc import Sequence
from math import log2

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from fdsum.arith.integers import centered
from fdsum.progress import paced, poll

_QUICK_BITS = 10**6  # a shorter value is left to one call of FLINT
_LOW_DEGREE = 24  # up to here, an inverse is found without primes
_SHORT_BITS = 200  # and with coefficients of this size, by one call of FLINT


def value_at(polynomial: fmpq_poly, t: int) -> fmpq:
    """The value by Estrin's scheme, which has balanced products: p(t) = q(t^2) for a shorter q."""
    if polynomial.degree() * t.bit_length() < _QUICK_BITS:
        return polynomial(t)
    values = polynomial.numer().coeffs()
    power = fmpz(t)
    for level in paced(range(int(log2(polynomial.degree())) + 1)):
        power = power * power if level else power
        values += [fmpz()] * (len(values) % 2)
        values = [values[i] + values[i + 1] * power for i in paced(range(0, len(values), 2))]
    return fmpq(values[0], polynomial.denom())


def interpolate(points: Sequence[int], values: Sequence[fmpq]) -> fmpq_poly:
    """The polynomial of least degree with these values, in Newton's form."""
    result = fmpq_poly()
    basis = fmpq_poly([1])
    for x, value in zip(points, values, strict=True):
        result += basis * ((value - result(x)) / basis(x))
        basis *= fmpq_poly([-x, 1])
        poll()
    return result


def power_mod(p: fmpq_poly, k: int, modulus: fmpq_poly) -> fmpq_poly:
    result = fmpq_poly([1])
    for bit in paced(format(k, "b")):
        square = result * result
        result = (square * p if bit == "1" else square) % modulus
    return result


def inverse_mod(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """The inverse of p modulo a coprime q.

    Repeated roots make the resultant large, so Newton's method adds those afterwards.
    """
    bits = max(p.numer().height_bits(), q.numer().height_bits())
    if q.degree() <= _LOW_DEGREE and bits <= _SHORT_BITS:
        return p.xgcd(q)[1]
    modulus = q // q.gcd(q.derivative())
    start = _inverse_by_primes if modulus.degree() > _LOW_DEGREE else _inverse_by_matrix
    inverse = start(p % modulus, modulus)
    while modulus.degree() < q.degree():
        modulus = q.gcd(modulus * modulus)
        inverse = inverse * (2 - p * inverse % modulus) % modulus
        poll()
    return inverse


def _inverse_by_matrix(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """1/p mod q from a linear system. Primes would take a time quadratic in the digits."""
    n = q.degree()
    multiples = [p.left_shift(j) % q for j in range(n)]
    matrix = fmpq_mat([[column[i] for column in multiples] for i in range(n)])
    return fmpq_poly(matrix.solve(fmpq_mat(n, 1, [1] + [0] * (n - 1))).entries())


def _inverse_by_primes(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """1/p mod q from the residues of its product with the resultant, which is integral.

    That is often far below its bound. So it is tried whenever a prime leaves it unchanged, and is
    taken only if the exact product proves it.
    """
    above, below = p.numer(), q.numer()
    cofactor = fmpz_poly()
    modulus = fmpz(1)
    prime = 2**62
    while True:
        poll()
        prime = next(n for n in range(prime - 1, 0, -1) if fmpz(n).is_prime())
        u, v = nmod_poly(above, prime), nmod_poly(below, prime)
        resultant = u.resultant(v)
        if (u.degree(), v.degree()) != (p.degree(), q.degree()) or not resultant:
            continue
        error = u.xgcd(v)[1] * resultant - nmod_poly(cofactor, prime)
        change = error * pow(int(modulus % prime), -1, prime)
        if change.is_zero():
            product = cofactor * p % q
            if product.degree() == 0:
                return fmpq_poly(cofactor) / product[0]
        cofactor += fmpz_poly([centered(int(x), prime) for x in change.coeffs()]) * modulus
        modulus *= prime
