"""Sums and products of formulas, each kept as a polynomial over Q in its operands.

So a value takes one value of each operand, and an identity such as (q + 1)(q - 1) = q^2 - 1 holds
before anything is computed, however long the period is.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from math import inf, lcm, prod
from typing import Any

from flint import fmpq, fmpq_poly

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.arith.convert import to_fmpq
from fdsum.errors import LimitError
from fdsum.jobs.job import current_job
from fdsum.limits import MAX_NUMERATOR, SHORT_PERIOD
from fdsum.progress import paced, poll
from fdsum.quasipolynomials.formula import Formula
from fdsum.quasipolynomials.of_series import SeriesFormula
from fdsum.quasipolynomials.periodic import PeriodicFunction, average, least_period, whole_period
from fdsum.quasipolynomials.pickles import Remake, versioned

_Monomial = frozenset[tuple[Formula, int]]  # operands, with their exponents
_Polynomial = dict[_Monomial, Fraction]

_MOST_EXPANDED = 200  # terms. A longer product of two sums stays a product of two operands


class Combination(Formula):
    """A polynomial in some formulas. A sum that cancels stays in `sums`, for its poles."""

    def __init__(self, terms: _Polynomial, sums: list[Formula], variable: str, start: int) -> None:
        self._terms = terms
        self.sums = sums
        self.variable = variable
        self.start = start
        self.job = current_job()
        self._coefficients: dict[int, PeriodicFunction] = {}

    @cached_property
    def key(self) -> Hashable:
        """Each operand stands here once, or comparing nested products would be exponential."""
        numbers = {f: i for i, f in enumerate(sorted(self._operands, key=hash))}
        terms = self._terms.items()
        numbered = frozenset((frozenset((numbers[f], e) for f, e in m), c) for m, c in terms)
        return tuple(numbers), numbered

    @cached_property
    def _operands(self) -> list[Formula]:
        return list({f: None for monomial in self._terms for f, _ in monomial})

    @cached_property
    def _is_linear(self) -> bool:
        return all(sum(e for _, e in monomial) <= 1 for monomial in self._terms)

    def substituted(self, image: Callable[[Formula], Any], number: Callable[..., Any]) -> Any:
        """The polynomial at the image of each operand. `number` takes a Fraction to their ring."""
        images = {f: image(f) for f in paced(self._operands)}
        terms = self._terms.items()
        products = (prod([images[f] ** e for f, e in m], start=number(c)) for m, c in terms)
        return sum(products, number(0))

    def value(self, t: int) -> fmpq:
        self._require_no_pole(t)
        value: fmpq = self.substituted(lambda f: f.value(t), to_fmpq)
        return value

    def constituent(self, r: int) -> fmpq_poly:
        self._require_no_pole(r)
        return fmpq_poly(self.substituted(lambda f: f.constituent(r), to_fmpq))

    def _require_no_pole(self, t: int) -> None:
        for f in self.sums:
            f.constituent(t)

    @cached_property
    def poles(self) -> list[bool]:
        each = [f.poles for f in self.sums if f.poles]
        classes = whole_period(lcm(*map(len, each)), "poles")
        return least_period([any(x[r % len(x)] for x in each) for r in classes]) if each else []

    @property
    def is_known(self) -> bool:
        return all(f.is_known for f in [*self._operands, *self.sums])

    @cached_property
    def has_waves(self) -> bool:
        """The mean of a product takes a whole period, so a long product has whole coefficients."""
        inherits = not self.sums and all(f.has_waves for f in self._operands)
        return inherits and (self._is_linear or self.period <= SHORT_PERIOD)

    @cached_property
    def period(self) -> int:
        common = lcm(*(f.period for f in [*self._operands, *self.sums]))
        if common > SHORT_PERIOD:
            return common
        periods = [self.coefficient(k).period for k in range(self.degree + 1)]
        return lcm(len(self.poles) or 1, *periods)

    @cached_property
    def degree(self) -> int:
        powers = range(max(map(_degree, self._terms), default=-1), -1, -1)
        poles = self.poles
        try:
            return next((k for k in powers if not self._coefficient(k).is_zero(poles)), -1)
        except LimitError:  # values cannot show that a long coefficient cancels, but a series can
            series = self._series()
            if series is None:
                raise
            return SeriesFormula(series).degree

    def _series(self) -> HilbertSeries | None:
        """A linear combination of series, over a common denominator. Anything else gives None."""
        summands = [(self._terms.get(frozenset(), 0), HilbertSeries({0: 1}, [1]))]
        for f in self._operands:
            if self.poles or not self._is_linear or not isinstance(f, SeriesFormula):
                return None
            summands.append((self._terms[_monomial(f)], f.series))
        common = Counter[int]()
        for _, series in summands:
            common |= Counter(series.parts)
        total = []
        for scale, series in summands:
            missing = list((common - Counter(series.parts)).elements())
            top = max(series.numerator, default=0) + sum(missing)
            extended = series.times_binomials(missing, top, MAX_NUMERATOR)
            if extended is None:
                return None
            total += [(e, scale * c) for e, c in extended.numerator.items()]
        return HilbertSeries(_collected(total), list(common.elements()))

    def coefficient(self, k: int) -> PeriodicFunction:
        return self._coefficient(k) if k <= self.degree else PeriodicFunction(self.job)

    def _coefficient(self, k: int) -> PeriodicFunction:
        if k not in self._coefficients:
            if self._is_linear:
                constant = to_fmpq(self._terms.get(frozenset(), 0) if k == 0 else 0)
                multiples = [(self._terms[_monomial(f)], f.coefficient(k)) for f in self._operands]
                function = PeriodicFunction(self.job, [[constant]]).plus(multiples)
            else:
                function = PeriodicFunction(self.job, terms=[(1, self, k)])
            self._coefficients[k] = function.in_waves() if self.is_known else function
        return self._coefficients[k]

    def _lowest_powers(self, k: int) -> dict[Formula, int]:
        """The lowest power of t in each operand that has a share in the coefficient of t^k."""
        lowest = {f: f.degree + 1 for f in self._operands}
        for monomial in self._terms:
            depth = _degree(monomial) - k
            for f, _ in monomial:
                lowest[f] = max(min(lowest[f], f.degree - depth), 0)
        return lowest

    def _needed(self, k: int) -> dict[Formula, list[PeriodicFunction]]:
        """The coefficients of each operand that have a share in the coefficient of t^k."""
        lowest = self._lowest_powers(k)
        return {f: list(map(f.coefficient, range(j, f.degree + 1))) for f, j in lowest.items()}

    def prepare(self, k: int, longest: float = inf) -> None:
        for f, lowest in paced(self._lowest_powers(k).items()):
            f.prepare(lowest, longest)

    def period_of(self, k: int) -> int:
        return lcm(*(c.period for some in self._needed(k).values() for c in some))

    def key_of(self, k: int) -> Hashable:
        return self.key, k

    def at(self, k: int, ts: Sequence[int]) -> list[fmpq]:
        columns = {f: [c.at(ts) for c in paced(some)] for f, some in paced(self._needed(k).items())}

        def at_point(i: int) -> fmpq:
            def top_terms(f: Formula) -> fmpq_poly:
                top = [column[i] for column in columns[f]]
                return fmpq_poly(top).left_shift(f.degree + 1 - len(top))

            return fmpq_poly(self.substituted(top_terms, to_fmpq))[k]

        return list(map(at_point, paced(range(len(ts)))))

    def mean(self, k: int) -> fmpq:
        if self._is_linear:
            in_t = self.substituted(lambda f: fmpq_poly([f.mean(k)]).left_shift(k), to_fmpq)
            return fmpq_poly(in_t)[k]
        function = self._coefficient(k)
        return average(function.at(whole_period(function.period, "the values that a mean needs")))

    def __reduce__(self) -> Remake:
        terms = [(list(monomial), c) for monomial, c in self._terms.items()]
        return versioned(_unpickled, terms, self.sums, self.variable, self.start)


def _unpickled(terms: Any, *rest: Any) -> Combination:
    return Combination(_collected((frozenset(monomial), c) for monomial, c in terms), *rest)


def _monomial(f: Formula) -> _Monomial:
    return frozenset({(f, 1)})


def _degree(monomial: _Monomial) -> int:
    return sum(f.degree * e for f, e in monomial)


def _collected(terms: Iterable[tuple[Any, Any]]) -> dict[Any, Any]:
    """The sum of the coefficients of each monomial, where that is not 0."""
    sums: dict[Any, Any] = {}
    for monomial, c in terms:
        sums[monomial] = sums[monomial] + c if monomial in sums else c
    poll()
    return {monomial: c for monomial, c in sums.items() if c}


def _polynomial(x: Formula | Fraction) -> Mapping[_Monomial, Fraction]:
    if isinstance(x, Combination):
        return x._terms
    if isinstance(x, Fraction):
        return {frozenset(): x}
    is_flat = x.is_known and x.degree <= 0 and x.coefficient(0).period == 1
    constant = x.constant() if is_flat else None
    return {_monomial(x): Fraction(1)} if constant is None else {frozenset(): constant}


def formula_sum(left: Formula, right: Formula | Fraction, signs: tuple[int, int]) -> Combination:
    """The sum of the two with these signs, in the variable of the left one."""
    sides = zip(signs, map(_polynomial, (left, right)), strict=True)
    return _result([(m, sign * c) for sign, terms in sides for m, c in terms.items()], left, right)


def formula_product(left: Formula, right: Formula | Fraction) -> Combination:
    """The product of the two, in the variable of the left one."""
    p = _polynomial(left)
    q = _polynomial(right)
    if isinstance(right, Formula) and min(len(p), len(q)) > 1 and len(p) * len(q) > _MOST_EXPANDED:
        p = {_monomial(left): Fraction(1)}
        q = {_monomial(right): Fraction(1)}
    terms = [(frozenset(_collected([*m, *n]).items()), p[m] * q[n]) for m in p for n in q]
    return _result(terms, left, right)


def _result(terms: Any, left: Formula, right: Formula | Fraction) -> Combination:
    """The result holds where both sides do. It has the limits of both, and the left ones win."""
    sides = [left, right] if isinstance(right, Formula) else [left]
    sums = dict.fromkeys(g for f in sides for g in f.sums)
    result = Combination(_collected(terms), list(sums), left.variable, max(f.start for f in sides))
    limits = sides[-1].job.limits | left.job.limits
    result.job = left.job.replaced(limits=limits, executor=None)
    return result
