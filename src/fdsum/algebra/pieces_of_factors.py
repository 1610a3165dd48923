"""The factors 1 - c y^k that lie in one direction y = z^u, and their irreducible pieces in y."""

import random
from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from flint import acb, fmpq, fmpq_poly, nmod_poly

from fdsum import limits
from fdsum.algebra.terms import Rational, simplest
from fdsum.arith.convert import to_fmpq, to_fraction
from fdsum.arith.cyclotomic import Orders, cover, cyclotomic, divisors
from fdsum.arith.cyclotomic_field import unit_ball
from fdsum.arith.laurent import TooLong, exact_quotient
from fdsum.arith.sparse import Sparse, folded, shifted, to_dense, to_sparse

Binomial = tuple[Rational, int]  # (c, k)

_PRIME = 2**61 - 1
_FACTORED_DEGREE = 200  # of a binomial that is not cyclotomic


class Divisor(NamedTuple):
    """A polynomial in y with the constant term 1. One that is too long to factor is left whole."""

    terms: tuple[tuple[int, fmpq], ...]
    order: int = 0  # n if it is Phi_n(y^stride)
    stride: int = 1

    def __hash__(self) -> int:
        return hash((self.order, self.terms[-1][0]))  # that of a rational is slow

    @property
    def binomial(self) -> Binomial | None:
        k, c = self.terms[-1]
        return (simplest(to_fraction(-c)), k) if len(self.terms) == 2 else None

    @property
    def root_order(self) -> int:
        """The largest order of a root of unity among its roots, or 0."""
        c, k = self.binomial or (0, 0)
        return self.order * self.stride or (k if c == 1 else 2 * k if c == -1 else 0)


@lru_cache(maxsize=4096)
def _cyclotomic_divisor(n: int, stride: int) -> Divisor:
    terms = to_sparse(fmpq_poly(cyclotomic(n))).items()
    return Divisor(tuple((e * stride, c) for e, c in terms), n, stride)


class Direction:
    """If some k is huge, the pieces are polynomials in the power of y that the factors share."""

    def __init__(self, binomials: Iterable[Binomial]) -> None:
        self._given = sorted(set(binomials), key=lambda binomial: -binomial[1])
        is_short = self._given[0][1] <= limits.MAX_DEGREE
        self._stride = 1 if is_short else gcd(*(k for _, k in self._given))
        self._pieces: dict[Binomial, Counter[Divisor]] = {}

    def pieces(self, binomial: Binomial) -> Counter[Divisor]:
        if binomial not in self._pieces:
            self._pieces[binomial] = Counter(self._factored(*binomial))
        return self._pieces[binomial]

    def _factored(self, c: Rational, k: int) -> list[Divisor]:
        stride, n = self._stride, k // self._stride
        if c in (1, -1) and n <= limits.MAX_DEGREE:
            orders = divisors(n) if c == 1 else [j for j in divisors(2 * n) if n % j]
            return [_cyclotomic_divisor(j, stride) for j in orders]
        if n > _FACTORED_DEGREE:
            return [Divisor(((0, fmpq(1)), (k, -to_fmpq(c))))]
        factors = (
            to_sparse(p / p[0]) for p, _ in to_dense({0: fmpq(1), n: -to_fmpq(c)}).factor()[1]
        )
        return [Divisor(tuple((e * stride, x) for e, x in p.items())) for p in factors]

    def cover(self, pieces: Counter[Divisor]) -> tuple[list[Binomial], Counter[Divisor]]:
        """Factors that hold these pieces, and what else they hold. Only a given 1 + y^k is used."""
        left, found = Counter(pieces), []

        def take(binomial: Binomial) -> None:
            found.append(binomial)
            left.subtract(self.pieces(binomial))

        for binomial in (x for x in self._given if x[0] != 1):
            own = self.pieces(binomial)
            while own <= +left or any(left[x] > 0 and not (x.order or x.binomial) for x in own):
                take(binomial)
        for piece, count in list(left.items()):
            if count > 0 and not piece.order and (whole := piece.binomial):
                found += [whole] * count
                left[piece] = 0
        orders = Orders({piece.order: count for piece, count in (+left).items()})
        parts, missing = cover(orders)
        extra = Counter({_cyclotomic_divisor(n, self._stride): k for n, k in missing.items()})
        return found + [(1, k * self._stride) for k in parts], extra + -left


def _may_divide(piece: Divisor, p: Sparse) -> bool:
    """False is certain. So is True, for a cyclotomic piece of low degree."""
    if n := piece.root_order:
        if n > 2 * limits.MAX_DEGREE:
            return may_vanish(p, n)
        return (to_dense(folded(p, n)) % to_dense(dict(piece.terms))).is_zero()
    if any(x.q % _PRIME == 0 for x in p.values()) or piece.terms[-1][1].p % _PRIME == 0:
        return True
    if piece.terms[-1][0] > limits.MAX_DEGREE:
        return True
    modulus, y = nmod_poly(to_dense(dict(piece.terms)).numer(), _PRIME), nmod_poly([0, 1], _PRIME)
    total = sum(y.pow_mod(e, modulus) * int(c.p) * pow(int(c.q), -1, _PRIME) for e, c in p.items())
    return bool(total == 0)


def may_vanish(p: Sparse, n: int) -> bool:
    """At the roots of unity of order n. They are conjugate, so a ball around one value decides."""
    source = random.Random(0)
    while gcd(j := source.randrange(n), n) > 1:
        pass
    values = (unit_ball(Fraction(e * j, n)) * c for e, c in folded(p, n).items())
    return bool(sum(values, acb()).contains(0))


def divided(lines: Sequence[Sparse], piece: Divisor, room: int) -> list[Sparse] | None:
    """Each over the piece, if it divides them all. There is `room` for that many terms."""
    if not all(_may_divide(piece, p) for p in lines):
        return None
    found = []
    for p in lines:
        if (quotient := _line_quotient(p, dict(piece.terms), room)) is None:
            return None
        found.append(quotient)
        room -= len(quotient)
    return found


def _line_quotient(p: Sparse, q: Sparse, room: int) -> Sparse | None:
    low = min(p)
    if max(q) <= max(p) - low < min(room, 1000 + 20 * len(p)):
        quotient, remainder = divmod(to_dense(shifted(p, -low)), to_dense(q))
        return shifted(to_sparse(quotient), low) if remainder.is_zero() else None
    if abs(q[max(q)]) != 1:  # its coefficients grow with each step
        room = min(room, 1000 + 20 * len(p))
    elif _first_gap(p, q) > room:
        raise TooLong
    found = exact_quotient({(e,): c for e, c in p.items()}, {(e,): c for e, c in q.items()}, room)
    return None if found is None else {e: c for (e,), c in found.items()}


def _first_gap(p: Sparse, q: Sparse) -> int:
    """A lower bound on the length of p/q: it has a term in each stretch up to p's second one."""
    first, second, *_ = [*sorted(p), min(p)]
    return (second - first) // max(q)
