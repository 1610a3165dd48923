"""The sum of P(u) prod (1 - u^a)^e_a over roots of unity, as Fourier-Dedekind sums.

Where no factor of the denominator vanishes, each term of the numerator is one s_n(a; b), and all
share a tree. The other roots are sorted by the set V of the a with u^a = 1. Each such stratum lies
in a group of order g = gcd(b, V), and the function has the order sum_V e_a there. If that is 0,
those factors tend to prod a^e_a, and the others make a smaller sum, modulo g.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import prod
from typing import NamedTuple

from flint import fmpq

from fdsum.algebra.products import Algebra, Polynomial, Product
from fdsum.algebra.terms import Monomial, Rational
from fdsum.arith.convert import to_fmpq
from fdsum.arith.cyclotomic_field import Cyclic, element
from fdsum.arith.integers import gcd, inverse
from fdsum.errors import LimitError
from fdsum.jobs.job import current_job, next_part
from fdsum.limits import MAX_GROUPS, MAX_VALUES
from fdsum.progress import paced, poll, stage
from fdsum.summation.roots.circle import VARIABLES
from fdsum.summation.roots.over_rationals import euler_exponents
from fdsum.sums.fourier_dedekind import checked_factors, sum_seconds, sum_values

_ONE = Monomial(1, (0, 0))

Expanded = dict[tuple[int, int], Rational]  # by the powers of u and of w


class Coset(NamedTuple):
    """The u with u^size = exp(2 pi i turn). They all have u^modulus = 1."""

    size: int
    turn: Fraction

    @property
    def modulus(self) -> int:
        return self.size * self.turn.denominator

    def count_in(self, g: int) -> int:
        """How many have u^g = 1, for a divisor g of the modulus."""
        common = gcd(g, self.size)
        return common if g // common == self.turn.denominator else 0

    def turns_in(self, g: int) -> Iterator[Fraction]:
        if count := self.count_in(g):
            r = self.turn.denominator
            first = self.turn.numerator * inverse(self.size // count, r) % r
            yield from (Fraction(first + i * r, g) for i in range(count))

    def indicator(self, order: int) -> Polynomial:
        """It is 1 on the coset, and 0 on the rest of that group. The turn is a power of w."""
        r, phase = self.turn.denominator, int(self.turn * order)
        return tuple(Monomial(Fraction(1, r), (j * self.size, -j * phase)) for j in range(r))


def _binomial(a: int) -> Polynomial:
    return _ONE, Monomial(-1, (a, 0))


class EulerForm:
    """A normal product with a cyclotomic denominator."""

    def __init__(
        self, part: Product, order: int, found: Mapping[Polynomial, Counter[int] | None]
    ) -> None:
        self.part, self._order, self._exponents = part, order, Counter[int]()
        for p, k in part.denominator().items():
            self._exponents.update({a: -k * e for a, e in (found[p] or {}).items()})
        # A cyclotomic factor above stays whole unless it cancels: 1 + u^a would add one below.
        self._whole = {p: k for p, k in part.factors.items() if k > 0 and found[p]}
        self.others = {p: k for p, k in part.factors.items() if k > 0 and not found[p]}
        while p := next(
            (
                p
                for p in self._whole
                if any(self._exponents[a] < 0 for a in +(found[p] or Counter()))
            ),
            (),
        ):
            k = self._whole.pop(p)
            self._exponents.update({a: k * e for a, e in (found[p] or {}).items()})
        self._net = self._exponents.copy()
        for p, k in self._whole.items():
            self._net.update({a: k * e for a, e in (found[p] or {}).items()})

    @classmethod
    def of(cls, part: Product, order: int) -> "EulerForm | None":
        found = {p: euler_exponents(p) for p in part.factors}
        return cls(part, order, found) if all(found[p] for p in part.denominator()) else None

    @property
    def parts(self) -> list[int]:
        """The a of its denominator."""
        return sorted((-self._exponents).elements())

    def strata(self, b: int) -> dict[int, int]:
        """The order of the function on each stratum where it may be 0 or less, by the group."""
        waiting, orders = {gcd(a, b) for a in -self._exponents}, dict[int, int]()
        while waiting:
            g = waiting.pop()
            order = orders[g] = sum(e for a, e in self._net.items() if a % g == 0)
            # Only a further factor below can lower an order.
            waiting |= {
                gcd(a, g) for a, e in self._net.items() if e < 0 or (e and order < 0)
            } - orders.keys()
            poll()
            if len(orders) > MAX_GROUPS:
                raise LimitError(
                    f"the poles lie in more than {MAX_GROUPS:,} groups of roots of unity, which "
                    "is the limit"
                )
        return orders

    def holds(self, g: int, turn: Fraction) -> bool:
        """Whether the stratum of g has this root."""
        n = turn.denominator
        return g % n == 0 and all(a % n for a, e in self._net.items() if e and a % g)

    def stratum(self, g: int, coset: Coset) -> Iterator[Fraction]:
        return (x for x in coset.turns_in(g) if self.holds(g, x))

    def numerator(self, modulus: int = 0, twist: Polynomial = (_ONE,)) -> Expanded:
        """Over `parts`. A modulus folds the exponents."""
        above = {_binomial(a): e for a, e in (+self._exponents).items()}
        return self._expanded([above, self._whole], modulus, twist)

    def _expanded(
        self, groups: list[dict[Polynomial, int]], modulus: int, twist: Polynomial
    ) -> Expanded:
        algebra, half = Algebra(VARIABLES), self._order // 2
        powers = [pair for group in (*groups, self.others) for pair in group.items()]
        factors = (p if k == 1 else algebra.numerator(Product(_ONE, {p: k})) for p, k in powers)
        x, (e, c) = self.part.monomial
        terms: Expanded = {(e, c): x}
        for factor in (*factors, twist):
            before, terms = terms, {}
            for y, (f, d) in factor:
                for (e, c), x in before.items():
                    flips, phase = divmod(c + d, half)
                    key = (e + f) % modulus if modulus else e + f, phase
                    terms[key] = terms.get(key, 0) + (-x * y if flips % 2 else x * y)
                poll()
                if len(terms) > MAX_VALUES:
                    raise LimitError(
                        f"the numerator has over {MAX_VALUES:,} terms, which is the limit"
                    )
        return {key: x for key, x in terms.items() if x}

    def sums(self, coset: Coset) -> list["RegularSum"]:
        """They add up to its sum over the coset, but for the strata of negative order."""
        b = coset.modulus
        twist = coset.indicator(self._order) if coset.turn else (_ONE,)
        found = [RegularSum(self.numerator(b, twist), self.parts, b, 1)]
        for g, order in sorted(self.strata(b).items(), reverse=True):
            if order == 0 and coset.count_in(g):
                rest = Counter({a: e for a, e in self._net.items() if a % g})
                limit = prod(Fraction(a) ** e for a, e in self._net.items() if a % g == 0)
                above = self._expanded([{_binomial(a): e for a, e in (+rest).items()}], g, twist)
                found.append(RegularSum(above, sorted((-rest).elements()), g, limit))
        return found


class RegularSum(NamedTuple):
    """scale numerator/prod (1 - u^a), over the b-th roots of unity at which no factor vanishes."""

    numerator: Expanded
    a: list[int]
    b: int
    scale: Rational

    def _mirrored(self) -> Expanded:
        """s_n = (-1)^d s_{sum(a) - n}, so one of the two is enough."""
        total, sign, terms = sum(self.a), (-1) ** len(self.a), Expanded()
        for (n, c), x in self.numerator.items():
            other = (total - n) % self.b
            key = min(n, other), c
            terms[key] = terms.get(key, 0) + (x if n <= other else sign * x)
        return {key: x for key, x in terms.items() if x}

    def seconds(self) -> float:
        ns = sorted({n for n, _ in self._mirrored()})
        return sum_seconds(ns, checked_factors(self.a, self.b, True)) if self.a else 0.0

    def value(self, order: int) -> Cyclic:
        terms, values = self._mirrored(), {0: fmpq(1)}
        if self.a and (ns := sorted({n for n, _ in terms})):
            with stage(0.95), next_part():
                factors = checked_factors(self.a, self.b, True)
                found = sum_values(ns, factors, "auto", current_job())
            values = dict(zip(ns, map(to_fmpq, found), strict=True))
        total = element(
            ((c, values.get(n, 0) * to_fmpq(x)) for (n, c), x in paced(terms.items())), order
        )
        return Cyclic(order, total).scaled(self.scale * self.b)
