"""What is known exactly of T = sum chi(-x)/prod_j (1 - chi(e_j)), before any long sum is taken.

The sum runs over the characters of a flat with no zeros at which no factor vanishes. D T is an
integer for the D of `denominator_bound`. For a cyclic group of order m, far more is true.

If every a_j is a unit, T is known modulo m, so floating point need only find it to within m/2.
The residues of z^(n-1)/((1 - z^m) prod (1 - z^a_j)) add up to 0. Those at the m-th roots of unity
other than 1 give -T/m. Let p be a prime of m. The residues at 0 and at infinity are integers. Those
at the other roots but 1 are integral at p, since the order of such a root is prime to p. So T/m
differs from the residue R at 1 by a number that is integral at every such p. And T/m has no other
prime in its denominator.

Otherwise T is known modulo 1, since its fractional part comes from a few small subgroups.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd, prod
from operator import mul
from typing import NamedTuple

from fdsum.arith.unity import denominator_bound, fractional_subgroups
from fdsum.engine.flats import Flat
from fdsum.engine.table import period_table

_SUBGROUPS_SHARE = 256  # their tables pay if they hold this many times fewer characters
_MOST_ENTRIES = 2**21  # of the tables, times d. That bounds their memory by some 10 MB


class Congruence(NamedTuple):
    """The arithmetic progression that holds a flat's sum T: an offset plus step Z."""

    flat: Flat
    step: Fraction
    subgroups: dict[int, int]  # the orders and the coefficients of those that give the offsets

    @classmethod
    def of(cls, flat: Flat) -> "Congruence":
        (m, a), *others = flat.summands
        if flat.is_unit():
            return cls(flat, Fraction(m), {})
        if not others:
            subgroups = fractional_subgroups(a, m)
            if sum(subgroups) <= min(m // _SUBGROUPS_SHARE, _MOST_ENTRIES // len(a)):
                return cls(flat, Fraction(1), subgroups)
        return cls(flat, Fraction(1, denominator_bound(m, len(a))), {})

    def offsets(self) -> list[Fraction]:
        """The offset of T at each point of the flat's node."""
        m, a = self.flat.summands[0]
        ns = [-sum(map(mul, a, x)) % m for x in self.flat.node.points]
        if self.step == m:
            return _from_residue_at_one(ns, a, m)
        return _from_subgroups(ns, a, m, self.subgroups)


def _from_residue_at_one(ns: Sequence[int], a: Sequence[int], m: int) -> list[Fraction]:
    """For each n, m times the partial fraction at the primes of m of the residue at z = 1."""
    from fdsum.arith.todd import shifted_coefficient, todd_series  # late: it imports FLINT

    polynomial = shifted_coefficient(todd_series([*a, m], len(a)), len(a))
    numerator = polynomial.numer()
    denominator = int(polynomial.denom()) * m
    of_m = gcd(denominator, pow(m, denominator.bit_length(), denominator))
    inverse = pow(-prod(-x for x in a) * (denominator // of_m), -1, of_m)
    return [Fraction(m * (int(numerator(n)) * inverse % of_m), of_m) for n in ns]


def _from_subgroups(
    ns: Sequence[int], a: Sequence[int], m: int, subgroups: dict[int, int]
) -> list[Fraction]:
    """For each n, the sum of the terms over the signed union of these subgroups."""
    denominator = denominator_bound(m, len(a))
    totals = [0] * len(ns)
    for order, coefficient in subgroups.items():
        if all(x % order for x in a):  # otherwise a factor vanishes at every character
            table, below = period_table(a, order)
            weight = coefficient * (denominator * order // below)
            totals = [x + weight * table(n % order) for x, n in zip(totals, ns, strict=True)]
    return [Fraction(x, denominator) for x in totals]
