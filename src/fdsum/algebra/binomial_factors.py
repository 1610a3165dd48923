"""The irreducible factors of the binomials 1 - c y^k that lie in one direction y = z^u."""

import random
from collections import Counter
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import gcd

from flint import acb, fmpq_poly, nmod_poly

from fdsum import limits
from fdsum.algebra.factoring import Irreducible, irreducible_factors
from fdsum.algebra.sparse import Sparse, folded, to_dense, to_sparse
from fdsum.algebra.terms import Rational
from fdsum.arith.convert import to_fmpq
from fdsum.arith.cyclotomic import Orders, cover, cyclotomic, divisors
from fdsum.arith.cyclotomic_field import unit_ball

Binomial = tuple[Rational, int]  # (c, k) for 1 - c y^k

_PRIME = 2**61 - 1
_FACTORED_DEGREE = 200  # a longer binomial that is not cyclotomic counts as irreducible


@lru_cache(maxsize=4096)
def _cyclotomic_factor(n: int, stride: int) -> Irreducible:
    return Irreducible(tuple(to_sparse(fmpq_poly(cyclotomic(n))).items()), n, stride)


def _as_binomial(factor: Irreducible) -> Binomial | None:
    return (-factor.terms[1][1], factor.degree) if len(factor.terms) == 2 else None


def root_order(factor: Irreducible) -> int:
    """The largest order of a root of unity among the roots of a factor, or 0."""
    c, k = _as_binomial(factor) or (0, 0)
    return factor.order * factor.stride or (k if c == 1 else 2 * k if c == -1 else 0)


class Binomials:
    """Some binomials in y. If a k is huge, they are factored in the power of y that they share."""

    def __init__(self, binomials: Iterable[Binomial]) -> None:
        self._given = sorted(set(binomials), key=lambda binomial: -binomial[1])
        is_short = self._given[0][1] <= limits.MAX_DEGREE
        self._stride = 1 if is_short else gcd(*(k for _, k in self._given))
        self._factors: dict[Binomial, Counter[Irreducible]] = {}

    def factors(self, binomial: Binomial) -> Counter[Irreducible]:
        if binomial not in self._factors:
            self._factors[binomial] = Counter(self._factored(*binomial))
        return self._factors[binomial]

    def _factored(self, c: Rational, k: int) -> Iterable[Irreducible]:
        n = k // self._stride
        if c in (1, -1) and n <= limits.MAX_DEGREE:
            orders = divisors(n) if c == 1 else [j for j in divisors(2 * n) if n % j]
            return [_cyclotomic_factor(j, self._stride) for j in orders]
        if n > _FACTORED_DEGREE:
            return [Irreducible(((0, 1), (n, -c)), 0, self._stride)]
        return irreducible_factors({0: 1, k: -c}, self._stride)

    def cover(self, factors: Counter[Irreducible]) -> tuple[list[Binomial], Counter[Irreducible]]:
        """Binomials whose product holds these factors, and the factors that it holds besides.

        A binomial 1 + y^k is used only if it was given.
        """
        left = Counter(factors)
        found = []
        for binomial in (x for x in self._given if x[0] != 1):
            own = self.factors(binomial)
            only_here = [x for x in own if not x.order and not _as_binomial(x)]
            while own <= +left or any(left[x] > 0 for x in only_here):
                found.append(binomial)
                left.subtract(own)
        for factor, count in (+left).items():
            if not factor.order and (whole := _as_binomial(factor)):
                found += [whole] * count
                left[factor] = 0
        parts, missing = cover(Orders({factor.order: k for factor, k in (+left).items()}))
        extra = Counter({_cyclotomic_factor(n, self._stride): k for n, k in missing.items()})
        return found + [(1, k * self._stride) for k in parts], extra + -left


def may_divide(factor: Irreducible, p: Sparse) -> bool:
    """Whether the factor may divide p. False is certain, and so is True for a low root order."""
    n = root_order(factor)
    if n > 2 * limits.MAX_DEGREE:
        return may_vanish(p, n)
    if n:
        return not to_dense(folded(p, n)) % to_dense(factor.sparse())
    denominators = [factor.terms[-1][1].numerator, *(c.denominator for c in p.values())]
    if factor.degree > limits.MAX_DEGREE or any(x % _PRIME == 0 for x in denominators):
        return True
    modulus = nmod_poly(to_dense(factor.sparse()).numer(), _PRIME)
    y = nmod_poly([0, 1], _PRIME)
    low = min(p)
    residues = {e - low: c.numerator * pow(c.denominator, -1, _PRIME) for e, c in p.items()}
    return bool(sum(y.pow_mod(e, modulus) * c for e, c in residues.items()) == 0)


def may_vanish(p: Sparse, n: int) -> bool:
    """Whether p may vanish at the roots of order n. They are conjugate, so one ball decides."""
    source = random.Random(0)
    while gcd(j := source.randrange(n), n) > 1:
        pass
    values = (unit_ball(Fraction(e * j, n)) * to_fmpq(c) for e, c in folded(p, n).items())
    return bool(sum(values, acb()).contains(0))
