"""The sum of P(u) prod (1 - u^a)^e_a over roots of unity, as Fourier-Dedekind sums.

Where no factor of the denominator vanishes, each term of the numerator is one s_n(a; b), and all
share a tree. The other roots are sorted by the set V of the a with u^a = 1. Each such stratum lies
in a group of order g = gcd(b, V), and the function has the order sum_V e_a there. If that is 0,
those factors tend to prod a^e_a, and the others make a smaller sum, modulo g.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import prod
from typing import NamedTuple

from flint import fmpq

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.algebra.products import Algebra, Polynomial, Product
from fdsum.algebra.sparse import Sparse
from fdsum.algebra.terms import Monomial, Rational
from fdsum.arith.convert import to_fmpq
from fdsum.arith.cyclotomic_field import FieldElement, element
from fdsum.arith.integers import gcd, inverse
from fdsum.errors import LimitError
from fdsum.jobs.job import current_job, next_part
from fdsum.limits import MAX_GROUPS, MAX_VALUES
from fdsum.progress import paced, poll, stage
from fdsum.summation.roots.cyclotomic_function import ONE, VARIABLES
from fdsum.summation.roots.norms import cyclotomic_exponents
from fdsum.sums.fourier_dedekind import checked_factors, sum_seconds, sum_values


class Coset(NamedTuple):
    """The roots u with u^size = exp(2 pi i turn). They all have u^modulus = 1."""

    size: int
    turn: Fraction

    @property
    def modulus(self) -> int:
        return self.size * self.turn.denominator

    def count_in(self, g: int) -> int:
        """The number of its roots with u^g = 1, for a divisor g of the modulus."""
        common = gcd(g, self.size)
        return common if g // common == self.turn.denominator else 0

    def turns_in(self, g: int) -> Iterator[Fraction]:
        if count := self.count_in(g):
            r = self.turn.denominator
            first = self.turn.numerator * inverse(self.size // count, r) % r
            yield from (Fraction(first + i * r, g) for i in range(count))

    def indicator(self, order: int) -> Polynomial:
        """A polynomial that is 1 on the coset, and 0 at the other u with u^modulus = 1."""
        r = self.turn.denominator
        phase = int(self.turn * order)  # exp(2 pi i turn) is this power of w
        return tuple(Monomial(Fraction(1, r), (j * self.size, -j * phase)) for j in range(r))


def by_phase(terms: Iterable[tuple[tuple[int, ...], Rational]]) -> dict[int, Sparse]:
    """The coefficient of each power of w, from the coefficients of distinct monomials u^e w^c."""
    found = defaultdict[int, Sparse](dict)
    for (e, c), x in terms:
        if x:
            found[c][e] = x
    return found


class Strata:
    """The strata of a normal product whose denominator is cyclotomic, and its sum on each."""

    def __init__(self, part: Product, order: int, euler: Mapping[Polynomial, Counter[int]]) -> None:
        """`euler` has the exponents e_a of each factor that is a product of powers of 1 - u^a."""
        self.part = part
        self._order = order
        self._euler = euler
        self.others = {p: k for p, k in part.factors.items() if p not in euler}
        self._net = self._binomial_powers(euler)
        # A cyclotomic factor above stays whole unless it cancels: 1 + u^a would add one below.
        self._whole = {p: k for p, k in part.factors.items() if k > 0 and p in euler}
        self._split = self._binomial_powers(part.denominator())
        while cancelling := next(filter(self._cancels, self._whole), None):
            del self._whole[cancelling]
            self._split.update(self._binomial_powers([cancelling]))

    @classmethod
    def of(cls, part: Product, order: int) -> "Strata | None":
        """The strata of a normal product, or None if its denominator is not cyclotomic."""
        euler = {p: found for p in part.factors if (found := cyclotomic_exponents(p))}
        return cls(part, order, euler) if all(p in euler for p in part.denominator()) else None

    def _binomial_powers(self, factors: Iterable[Polynomial]) -> Counter[int]:
        total = Counter[int]()
        for p in factors:
            for a, e in self._euler[p].items():
                total[a] += self.part.factors[p] * e
        return total

    def _cancels(self, p: Polynomial) -> bool:
        return any(self._split[a] < 0 for a in +self._euler[p])

    def orders(self, b: int) -> dict[int, int]:
        """The order of the function on each stratum where it may be 0 or less, by its group."""
        waiting = {gcd(a, b) for a in -self._split}
        orders: dict[int, int] = {}
        while waiting:
            g = waiting.pop()
            orders[g] = sum(e for a, e in self._net.items() if a % g == 0)
            # Only a further factor below can lower an order.
            smaller = {gcd(a, g) for a, e in self._net.items() if e < 0 or (e and orders[g] < 0)}
            waiting |= smaller - orders.keys()
            poll()
            require_few_groups(len(orders))
        return orders

    def holds(self, g: int, turn: Fraction) -> bool:
        """Whether the stratum of g has this root."""
        n = turn.denominator
        return g % n == 0 and all(a % n for a, e in self._net.items() if e and a % g)

    def stratum(self, g: int, coset: Coset) -> Iterator[Fraction]:
        return (x for x in coset.turns_in(g) if self.holds(g, x))

    def series(self, modulus: int = 0, twist: Polynomial = (ONE,)) -> dict[int, HilbertSeries]:
        """The function times `twist`, by the power of w. A modulus reduces the exponents above."""
        return self._series(self._split, self._whole, modulus, twist)

    def _series(
        self, exponents: Counter[int], whole: dict[Polynomial, int], modulus: int, twist: Polynomial
    ) -> dict[int, HilbertSeries]:
        """Multiplies out the numerator, from these powers of 1 - u^a and these whole factors."""
        algebra = Algebra(VARIABLES)
        binomials = [((ONE, Monomial(-1, (a, 0))), e) for a, e in (+exponents).items()]
        powers = [*binomials, *whole.items(), *self.others.items()]
        factors = (p if k == 1 else algebra.numerator(Product(ONE, {p: k})) for p, k in powers)
        terms = {self.part.monomial.exponents: self.part.monomial.coefficient}
        for factor in (*factors, twist):
            before, terms = terms, {}
            for y, (f, d) in factor:
                for (e, c), x in before.items():
                    flips, phase = divmod(c + d, self._order // 2)
                    key = (e + f) % modulus if modulus else e + f, phase
                    terms[key] = terms.get(key, 0) + (-x * y if flips % 2 else x * y)
                poll()
                if len(terms) > MAX_VALUES:
                    raise LimitError(
                        f"the numerator has over {MAX_VALUES:,} terms, which is the limit"
                    )
        parts = sorted((-exponents).elements())
        return {c: HilbertSeries(p, parts) for c, p in by_phase(terms.items()).items()}

    def sums(self, coset: Coset) -> list["RegularSum"]:
        """Sums that add up to its sum over the coset, without the strata of negative order."""
        b = coset.modulus
        twist = coset.indicator(self._order) if coset.turn else (ONE,)
        found = [RegularSum(self.series(b, twist), b, 1)]
        for g, order in sorted(self.orders(b).items(), reverse=True):
            if order == 0 and coset.count_in(g):
                rest = Counter({a: e for a, e in self._net.items() if a % g})
                limit = prod(Fraction(a) ** e for a, e in self._net.items() if a % g == 0)
                found.append(RegularSum(self._series(rest, {}, g, twist), g, limit))
        return found


def require_few_groups(count: int) -> None:
    if count > MAX_GROUPS:
        raise LimitError(
            f"the poles lie in more than {MAX_GROUPS:,} groups of roots of unity, the limit"
        )


class RegularSum:
    """`scale` times the sum of some series, over the b-th roots at which no factor vanishes.

    Each series is the coefficient of a power of w, and they all have the same parts.
    """

    def __init__(self, series: Mapping[int, HilbertSeries], b: int, scale: Rational) -> None:
        self.parts = next((parts for _, parts in series.values()), [])
        self._b = b
        self._scale = scale
        # s_n = (-1)^d s_{sum(a) - n}, so one of the two is enough.
        total = sum(self.parts)
        sign = (-1) ** len(self.parts)
        self._terms: dict[tuple[int, int], Rational] = defaultdict(int)
        for c, (numerator, _) in series.items():
            for n, x in numerator.items():
                mirror = (total - n) % b
                self._terms[min(n, mirror), c] += x if n <= mirror else sign * x
        self._ns = sorted({n for (n, _), x in self._terms.items() if x and self.parts})

    def seconds(self) -> float:
        return sum_seconds(self._ns, checked_factors(self.parts, self._b, True)) if self._ns else 0

    def value(self, order: int) -> FieldElement:
        values = {0: fmpq(1)}  # with no parts, only the terms u^0 have a sum that is not 0
        if self._ns:
            with stage(0.95), next_part():
                factors = checked_factors(self.parts, self._b, True)
                found = sum_values(self._ns, factors, "auto", current_job())
            values = dict(zip(self._ns, map(to_fmpq, found), strict=True))
        terms = ((c, values.get(n, 0) * to_fmpq(x)) for (n, c), x in paced(self._terms.items()))
        return FieldElement(order, element(terms, order)).scaled(self._scale * self._b)
