"""1/p mod q for coprime rational polynomials, in steps that answer to the job's meter."""

from itertools import count

from flint import fmpq_mat, fmpq_poly, fmpz, fmpz_poly, nmod_poly

from fdsum.arith.integers import centered
from fdsum.engine.primes import word_primes
from fdsum.progress import poll

_LOW_DEGREE = 24


def inverse_mod(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """Repeated roots make the resultant large, so Newton's method adds those afterwards."""
    modulus = q // q.gcd(q.derivative())
    start = _by_primes if modulus.degree() > _LOW_DEGREE else _by_a_matrix
    inverse = start(p % modulus, modulus)
    while modulus.degree() < q.degree():
        modulus = q.gcd(modulus * modulus)
        inverse = inverse * (2 - p * inverse % modulus) % modulus
        poll()
    return inverse


def _by_a_matrix(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """Primes take a time quadratic in the digits, and a low degree leaves room for a million."""
    n = q.degree()
    multiples = [p.left_shift(j) % q for j in range(n)]
    matrix = fmpq_mat([[column[i] for column in multiples] for i in range(n)])
    return fmpq_poly(matrix.solve(fmpq_mat(n, 1, [1] + [0] * (n - 1))).entries())


def _by_primes(p: fmpq_poly, q: fmpq_poly) -> fmpq_poly:
    """The resultant times the inverse is integral, and comes from its residues.

    It is often far below its bound. So it is tried whenever a prime leaves it unchanged, and it is
    taken only if the exact product proves it.
    """
    above, below = p.numer(), q.numer()
    cofactor, modulus, indices = fmpz_poly(), fmpz(1), count()
    while True:
        poll()
        (prime,) = word_primes(next(indices), 1)
        u, v = nmod_poly(above, prime), nmod_poly(below, prime)
        if (u.degree(), v.degree()) != (p.degree(), q.degree()) or not (r := u.resultant(v)):
            continue
        change = (u.xgcd(v)[1] * r - nmod_poly(cofactor, prime)) * pow(
            int(modulus % prime), -1, prime
        )
        if change.is_zero() and (constant := cofactor * p % q).degree() == 0:
            return fmpq_poly(cofactor) / constant[0]
        cofactor += fmpz_poly([centered(int(x), prime) for x in change.coeffs()]) * modulus
        modulus *= prime
