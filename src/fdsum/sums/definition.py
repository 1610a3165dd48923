"""The sum as it is defined, in exact cyclotomic arithmetic. This is the specification."""

from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq_poly

from fdsum.arith.convert import to_fraction
from fdsum.errors import LimitError
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced, poll, stage

MAX_B = 5_000  # an inverse costs about b^3 bit operations


def by_definition(ns: Sequence[int], a: Sequence[int], b: int) -> list[Fraction]:
    """s_n(a; b) for each n, without the roots at which a factor vanishes."""
    if b > MAX_B:
        raise LimitError(
            f"b = {abbreviate(b)} is above {MAX_B:,}, the limit of the method 'definition'. "
            "The method 'auto' has no such limit"
        )
    x = fmpq_poly([0, 1])
    distinct = {power: 1 - x**power for power in {power % b for power in a}}
    factors = [distinct[power % b] for power in a]

    # The roots of `modulus` are the xi^k of the sum, so x stands for all of them at once.
    modulus = (x**b - 1) // (x - 1)
    for factor in distinct.values():
        poll()
        modulus //= modulus.gcd(factor)
    if modulus.degree() == 0:
        return [Fraction(0)] * len(ns)

    # By Lagrange's formula, the sum of f over the roots is the top coefficient of f modulus'.
    term = modulus.derivative()
    with stage(len(a) / (len(a) + len(ns))):
        for factor in paced(factors):
            _, inverse, _ = factor.xgcd(modulus)
            term = term * inverse % modulus
    top = modulus.degree() - 1
    return [to_fraction((x ** (n % b) * term % modulus)[top] / b) for n in paced(ns)]
