"""What python-flint's rational polynomials lack."""

from collections.abc import Sequence

from flint import fmpq, fmpq_poly


def interpolate(points: Sequence[int], values: Sequence[fmpq]) -> fmpq_poly:
    """The polynomial of least degree with these values, in Newton's form."""
    result, basis = fmpq_poly(), fmpq_poly([1])
    for x, value in zip(points, values, strict=True):
        result += basis * ((value - result(x)) / basis(x))
        basis *= fmpq_poly([-x, 1])
    return result
