"""A sum over the u with u^N = eta as a formula in N, for a function G with cyclotomic poles.

Let G = sum_j g_j u^j at 0. For |x| < 1, the sum of G(x u) over those u is N sum_l eta^l g_(N l)
x^(N l). Apart from a few, the g_j are a quasi-polynomial q(j). So with x = exp(t), the constant
term in t is

    N (g_0 - q(0)) - sum_k N^(k+1) L^k/(k+1) sum_{l<L} eta^l q_k(N l) B_{k+1}(l/L),

for each wave of q, where L is a multiple of its period and of the order of eta. That differs from
the sum only at fixed roots: the poles, and the ends of a range. They add a constant on each class.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq, fmpq_poly

from fdsum.algebra.products import Products
from fdsum.algebra.terms import Rational
from fdsum.arith.convert import to_fmpq
from fdsum.arith.cyclotomic_field import element
from fdsum.arith.polynomials import interpolate, value_at
from fdsum.denumerants.shifts import shifted_counts
from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.choice import Offer, Route
from fdsum.jobs.job import current_job, inner, is_checking, part
from fdsum.jobs.problem import Problem, require_equal
from fdsum.limits import MAX_CLASSES
from fdsum.notation.messages import abbreviate
from fdsum.notation.tree_values import Linear
from fdsum.progress import paced, poll, stage
from fdsum.quasipolynomials.by_classes import ByClasses, OnClass
from fdsum.quasipolynomials.periodic import values_at
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, from_source
from fdsum.quasipolynomials.shifted_waves import SeriesSource, ShiftedWave
from fdsum.quasipolynomials.source import Remake
from fdsum.summation.roots.circle import CircleFunction
from fdsum.summation.roots.over_rationals import rationalised
from fdsum.summation.roots.ranges import NotRational
from fdsum.summation.roots.strata import EulerForm

_EARLIER = 100  # values of n below the proved start that are tried
_FEWEST_CHECKED, _MOST_CHECKED = 60, 360  # consecutive n. Between these, a check takes 3 periods

_ByPhase = dict[tuple[int, int], fmpq]  # by the powers of N and of w


class _Expansion:
    """Of one rational numerator over factors 1 - u^a, times a power of w."""

    def __init__(self, numerator: dict[int, Rational], parts: Sequence[int], phase: int) -> None:
        self._numerator, self.parts, self._phase = numerator, parts, phase
        self._source = SeriesSource(numerator, parts, {})
        self.reach = max(max(numerator) - sum(parts), -min(numerator))  # of the j with g_j != q(j)
        self._tables: dict[tuple[int, int], list[fmpq]] = {}
        self._found: dict[tuple[int, int], _ByPhase] = {}

    @cached_property
    def _at_zero(self) -> fmpq:
        counts = shifted_counts(self._numerator, self.parts, [0])
        assert counts  # the numerator has no more terms than a call may have values
        with inner():
            return to_fmpq(counts.run()[0] - self._source.value(0))

    def seconds(self) -> float:
        """The time of the tables that its waves still lack."""
        return self._source.seconds()

    def terms(self, size: int, turn: Fraction, order: int) -> list[_ByPhase]:
        """On the class of N = size."""
        with stage(0.5):
            self._source.prepare(0, lambda _: True)
        waves = (self._of_wave(x, size, turn, order) for x in paced(self._source.waves(0)))
        return [{(1, self._phase): self._at_zero}, *waves]

    def _of_wave(self, wave: ShiftedWave, size: int, turn: Fraction, order: int) -> _ByPhase:
        g, r = wave.period, turn.denominator
        if (key := (g, size % g)) not in self._found:
            length, found = lcm(g, r), _ByPhase()
            for k in range(wave.degree + 1):
                if (g, k) not in self._tables:
                    self._tables[g, k] = values_at(wave.coefficient(k), range(g))
                table, bernoulli = self._tables[g, k], fmpq_poly.bernoulli_poly(k + 1)
                for first in range(r):
                    ls = range(first, length, r)
                    total = sum(table[size * i % g] * bernoulli(fmpq(i, length)) for i in ls)
                    phase = self._phase + int(first * turn * order)
                    found[k + 1, phase] = -total * fmpq(length**k, k + 1)
                poll()
            self._found[key] = found
        return self._found[key]


class Growth:
    """The part of the sum of a function over u^(scale m) = exp(2 pi i turn) that grows with m."""

    def __init__(self, function: CircleFunction, scale: int, turn: Fraction) -> None:
        """The function's stride divides the scale."""
        self._order, self._turn, self._copies = function.order, turn % 1, function.stride
        self._scale, self._expansions = scale // function.stride, list[_Expansion]()
        forms = self._forms(function, function.parts) or self._forms(function, function.fraction)
        if function.parts and forms is None:
            raise FdsumError(
                "the denominator is not a product of cyclotomic polynomials, so the sum is no "
                "quasi-polynomial in the modulus"
            )
        for form in forms or ():
            if max(form.parts, default=1) > MAX_CLASSES:
                raise LimitError(
                    f"the summand has poles of order {abbreviate(max(form.parts))}, and for a "
                    f"formula in the modulus the limit is {MAX_CLASSES:,}"
                )
            by_phase: dict[int, dict[int, Rational]] = {}
            for (e, c), x in form.numerator().items():
                by_phase.setdefault(c, {})[e] = x
            self._expansions += (_Expansion(p, form.parts, c) for c, p in by_phase.items())
        self.period = lcm(*(a for x in self._expansions for a in x.parts))  # in m
        self.least = max((x.reach for x in self._expansions), default=0) // self._scale + 1
        self.degree = max((max(len(x.parts), 1) for x in self._expansions), default=0)

    def seconds(self) -> float:
        return sum(x.seconds() for x in self._expansions)

    @staticmethod
    def _forms(function: CircleFunction, parts: Products) -> list[EulerForm] | None:
        found = [EulerForm.of(rationalised(part, function.order), function.order) for part in parts]
        return None if None in found else [form for form in found if form]

    def terms(self, m: int) -> list[tuple[int, int, fmpq]]:
        """The power of m, that of w, and the coefficient, on the class of this m."""
        found = (x.terms(self._scale * m, self._turn, self._order) for x in paced(self._expansions))
        pairs = (pair for some in found for terms in some for pair in terms.items())
        return [(k, c, x * self._copies * self._scale**k) for (k, c), x in pairs if x]


class Question(NamedTuple):
    """A sum that is `weight` times these growths, and a polynomial of low degree on each class."""

    variable: str
    modulus: Linear
    growths: Sequence[Growth]
    order: int  # of w, in them all
    period: int  # of the classes that the caller needs
    least: int  # the n from which the caller is sure
    degree: int  # of that polynomial
    weight: Callable[[int], Fraction]  # on the class of n. It may refuse that class
    value: Callable[[int], tuple[Fraction, bool]]  # less its poles, and whether one is refused
    identity: Callable[[], Sequence[Any]]  # names the sum in a checkpoint


class _Derivation:
    """The polynomial on each class, from the growths and from some exact values."""

    def __init__(self, question: Question) -> None:
        self._question = question
        self._job = current_job()
        self._has_begun = False
        modulus, growths = question.modulus, question.growths
        self.period = lcm(question.period, *(x.period for x in growths))
        reach = max(x.least for x in growths)
        self.least = max(-((modulus.shift - reach) // modulus.slope), question.least, 1)
        # In a checkpoint, a class is this many values: whether it has a pole, and its coefficients.
        self._width = max(question.degree, *(x.degree for x in growths)) + 2

    def classes(self, residues: Sequence[int]) -> list[OnClass]:
        """The polynomials on these classes. A check derives each from other members of its class.

        The first classes have the job's own checkpoint, and a later list of all has another file.
        """
        width = self._width

        def values(first: int) -> Iterator[Fraction]:
            skipped = first % width
            for r in paced(residues[first // width :]):
                found = self._on_class(r, is_checking())
                assert len(found.coefficients) < width
                row = [Fraction(found.has_pole), *map(found.coefficient, range(width - 1))]
                yield from row[skipped:]
                skipped = 0

        def offers(first: int) -> dict[str, Offer]:
            seconds = sum(growth.seconds() for growth in self._question.growths)
            return {"classes": lambda _: Route(seconds, lambda: values(first))}

        def identity() -> Sequence[Any]:
            return *self._question.identity(), self.period, width, list(residues)

        with self._job.entered(), self._scope(len(residues)):
            found = Problem(identity, len(residues) * width, offers).solve()
        rows = (found[i : i + width] for i in range(0, len(found), width))
        return [OnClass.of(fmpq_poly(list(map(to_fmpq, row[1:]))), bool(row[0])) for row in rows]

    def _scope(self, count: int) -> AbstractContextManager[None]:
        if self._has_begun:
            return part("all") if count > 1 else inner()
        self._has_begun = True
        return nullcontext()

    def _on_class(self, r: int, is_check: bool) -> OnClass:
        count = self._question.degree + 1
        first = self.least + (r - self.least) % self.period + is_check * count * self.period
        ns = range(first, first + count * self.period, self.period)
        with stage(0.7):
            grown = self._grown(first)
        with inner():
            values = [self._question.value(n) for n in paced(ns)]
        rests = [to_fmpq(x) - value_at(grown, n) for n, (x, _) in zip(ns, values, strict=True)]
        return OnClass.of(grown + interpolate(ns, rests), values[0][1])

    def _grown(self, n: int) -> fmpq_poly:
        """The growths' share of the polynomial on the class of n."""
        question = self._question
        weight = question.weight(n)
        by_power: dict[int, list[tuple[int, fmpq]]] = {}
        for growth in paced(question.growths):
            for k, phase, x in growth.terms(int(question.modulus(n))):
                by_power.setdefault(k, []).append((phase, x))
        powers = range(max(by_power, default=0) + 1)
        coefficients = [element(by_power.get(k, ()), question.order) for k in powers]
        if any(x.degree() > 0 for x in coefficients):
            raise NotRational
        m = fmpq_poly([to_fmpq(question.modulus.shift), to_fmpq(question.modulus.slope)])
        return fmpq_poly([x[0] for x in coefficients])(m) * to_fmpq(weight)

    def sum_and_formula(self, source: ByClasses, n: int) -> tuple[list[Fraction], list[Fraction]]:
        """Each as its value at n, and a flag for a pole."""
        with inner():
            value, has_pole = self._question.value(n)
        found = source.on_class(n)
        return [value, Fraction(has_pole)], [found.at(n), Fraction(found.has_pole)]

    def holds(self, source: ByClasses, n: int) -> bool:
        if self._question.modulus(n) < 1:
            return False
        try:
            value, formula = self.sum_and_formula(source, n)
        except NotRational:
            return False
        return value == formula


def formula_in_modulus(question: Question, remake: Remake) -> QuasiPolynomial:
    job = current_job()
    derivation = _Derivation(question)
    least = derivation.least
    source = ByClasses(question.variable, derivation.period, derivation.classes, job.limits, remake)
    with stage(0.3 if job.checks else 0.9):
        source.derive()
    source.start = least
    while source.start > max(least - _EARLIER, 1) and derivation.holds(source, source.start - 1):
        source.start -= 1
    if job.checks:
        count = min(max(3 * derivation.period, _FEWEST_CHECKED), _MOST_CHECKED)
        for n in paced(range(least, least + count)):
            with suppress(FdsumError):  # a class of a long period is refused only when it is used
                require_equal(*derivation.sum_and_formula(source, n))
    return from_source(source)
