"""Laurent polynomials in one variable over Q, whose exponents may be of any size."""

from collections.abc import Mapping

from flint import fmpq, fmpq_poly

Sparse = dict[int, fmpq]  # coefficients by exponent, none of them 0


def shifted(p: Sparse, k: int) -> Sparse:
    return {n + k: c for n, c in p.items()}


def folded(p: Sparse, m: int) -> Sparse:
    """p mod z^m - 1."""
    result: Sparse = {}
    for n, c in p.items():
        result[n % m] = result.get(n % m, 0) + c
    return {n: c for n, c in result.items() if c}


def to_dense(p: Mapping[int, fmpq]) -> fmpq_poly:
    return fmpq_poly([p.get(n, 0) for n in range(max(p, default=-1) + 1)])


def to_sparse(p: fmpq_poly) -> Sparse:
    return {n: c for n, c in enumerate(p.coeffs()) if c}
