"""Values of rational polynomials, in steps that answer to the job's meter."""

from collections.abc import Sequence
from math import log2

from flint import fmpq, fmpq_poly, fmpz

from fdsum.progress import paced, poll

_QUICK_BITS = 10**6  # a shorter value is left to one call of FLINT


def value_at(polynomial: fmpq_poly, t: int) -> fmpq:
    """Estrin's scheme, whose products are balanced: p(t) = q(t^2), for q with half the terms."""
    if polynomial.degree() * t.bit_length() < _QUICK_BITS:
        return polynomial(t)
    values, power = polynomial.numer().coeffs(), fmpz(t)
    for level in paced(range(int(log2(polynomial.degree())) + 1)):
        power = power * power if level else power
        values += [fmpz()] * (len(values) % 2)
        values = [values[i] + values[i + 1] * power for i in paced(range(0, len(values), 2))]
    return fmpq(values[0], polynomial.denom())


def interpolate(points: Sequence[int], values: Sequence[fmpq]) -> fmpq_poly:
    """The polynomial of least degree with these values, in Newton's form."""
    result, basis = fmpq_poly(), fmpq_poly([1])
    for x, value in zip(points, values, strict=True):
        result += basis * ((value - result(x)) / basis(x))
        basis *= fmpq_poly([-x, 1])
        poll()
    return result
