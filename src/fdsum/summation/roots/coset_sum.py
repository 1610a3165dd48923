"""The sum of a `CircleFunction` over a coset of roots of unity, with its poles left out.

Each fraction is summed on its own, away from its strata of negative order. Those few points are
then taken one by one. Where they are many, the fractions go over one denominator.
"""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice

from fdsum.algebra.products import Polynomial, Product, Products
from fdsum.algebra.univariate import Factor, Quotient
from fdsum.arith.convert import to_fmpq
from fdsum.arith.cyclotomic_field import Cyclic, cyclic_sum, element
from fdsum.arith.sparse import Sparse
from fdsum.errors import LimitError
from fdsum.jobs.job import bypass
from fdsum.notation.messages import abbreviate
from fdsum.progress import paced
from fdsum.summation.roots.any_denominator import sum_of_quotient
from fdsum.summation.roots.circle import (
    CircleFunction,
    leading_term,
    normal_product,
    polynomial_ball,
)
from fdsum.summation.roots.over_rationals import (
    as_sparse,
    euler_exponents,
    is_rational,
    norm,
    partial_fractions,
    pieces_of,
    rationalised,
)
from fdsum.summation.roots.strata import Coset, EulerForm, RegularSum

_FEW_POINTS = 200
_SAMPLED_POINTS = 100  # of a large stratum, in the search for a pole


class CosetSum:
    def __init__(self, function: CircleFunction, coset: Coset) -> None:
        """The coset is one of v."""
        self._function, self._coset, self._order = function, coset, function.order
        self._arrange(function.parts)
        if sum(map(coset.count_in, {g for _, g in self._negative})) > _FEW_POINTS:
            self._arrange([self._factored(part) for part in function.fraction])

    def _arrange(self, parts: Products) -> None:
        self._forms: list[EulerForm] = []
        self._growing: Products = []  # these have no pole on the circle
        for part in (rationalised(part, self._order) for part in parts):
            if form := EulerForm.of(part, self._order):
                self._forms.append(form)
                continue
            for piece in partial_fractions(part, self._order):
                if form := EulerForm.of(piece, self._order):
                    self._forms.append(form)
                else:
                    self._growing.append(piece)
        self._negative = [
            (form, g)
            for form in self._forms
            for g, order in sorted(form.strata(self._coset.modulus).items())
            if order < 0 and self._coset.count_in(g)
        ]

    def _factored(self, part: Product) -> Product:
        """With the cyclotomic factors of its numerator apart, where they can be found."""
        factors = Counter[Polynomial]()
        for p, k in part.factors.items():
            pieces = [(p, 1, False)]
            if k > 0 and is_rational(p) and not euler_exponents(p):
                pieces = _pieces_if_short(p) or pieces
            factors.update({q: j * k for q, j, _ in pieces})
        found = normal_product(Product(part.monomial, factors), self._order)
        assert found
        return found

    def _is_pole_throughout(self, form: EulerForm) -> bool:
        """Whether nothing can cancel its poles: no other fraction, and no zero of its numerator."""
        if len(self._forms) > 1 or self._growing:
            return False
        norms = (p if is_rational(p) else norm(p, self._order)[1] for p in form.others)
        found = (_pieces_if_short(p) if len(p) > 1 else [] for p in norms)
        return all(x is not None and not any(is_cyclic for *_, is_cyclic in x) for x in found)

    @cached_property
    def _few(self) -> dict[Fraction, Cyclic | None]:
        """The value at each point of the small strata, unless these are plainly poles."""
        if len(self._forms) == 1 and not (self._forms[0].others or self._growing):
            return {}
        small = ((form, g) for form, g in self._negative if self._coset.count_in(g) <= _FEW_POINTS)
        turns = {x for form, g in small for x in form.stratum(g, self._coset)}
        return {x: self._function.at(x) for x in sorted(turns)}

    def poles(self) -> Iterator[Fraction]:
        """The turns of all its poles. A `LimitError` may follow those that it is sure of."""
        yield from (x for x, value in self._few.items() if value is None)
        for form, g in self._negative:
            if self._few and self._coset.count_in(g) <= _FEW_POINTS:
                continue
            if not self._is_pole_throughout(form):
                for x in islice(form.stratum(g, self._coset), _SAMPLED_POINTS):
                    if not any(polynomial_ball(p, x, self._order).contains(0) for p in form.others):
                        yield x
                raise self._undecided(g)
            yield from form.stratum(g, self._coset)

    def _undecided(self, g: int) -> LimitError:
        return LimitError(
            f"the denominator vanishes at roots of unity of order {abbreviate(g)}; whether the "
            f"numerator cancels those poles is decided only for {_FEW_POINTS} of them, or where "
            "it is a product of short factors, which is the limit"
        )

    @cached_property
    def _sums(self) -> list[RegularSum]:
        return [x for form in self._forms for x in form.sums(self._coset)]

    def seconds(self) -> float:
        return sum(x.seconds() for x in self._sums)

    def total(self) -> Cyclic:
        for form, g in self._negative:
            if self._coset.count_in(g) > _FEW_POINTS and not self._is_pole_throughout(form):
                raise self._undecided(g)
        weights = [4.0 ** min(len(x.a), 100) for x in self._sums]
        values = [x.value(self._order) for x in paced(self._sums, weights)]
        if self._growing:
            bypass("a sum by remainders modulo its denominator")
        values += map(self._of_growing, self._growing)
        values += (x.mean_over(self._order) for x in self._corrections())
        return cyclic_sum(values)

    def _corrections(self) -> Iterator[Cyclic]:
        """At those points, the whole function takes the place of the fractions that were summed.

        The points are closed under conjugation, so each value may give way to its mean.
        """
        for x, value in self._few.items():
            if value:
                yield value
            counted = [
                form.part
                for form in self._forms
                if not any(own is form and form.holds(g, x) for own, g in self._negative)
            ]
            for k, term in (leading_term(part, x, self._order) for part in counted + self._growing):
                if k == 0:
                    yield term.scaled(-1)

    def _of_growing(self, part: Product) -> Cyclic:
        algebra, coset = self._function.algebra, self._coset
        above = algebra.expand(algebra.numerator(part), coset.indicator(self._order))
        below = [Factor(as_sparse(p), k, algebra.text(p)) for p, k in part.denominator().items()]
        by_phase: dict[int, Sparse] = {}
        for x, (e, c) in above:
            by_phase.setdefault(c, {})[e] = to_fmpq(x)
        sums = (
            (c, sum_of_quotient(Quotient(p, below), coset.modulus, True))
            for c, p in by_phase.items()
        )
        return Cyclic(self._order, element(sums, self._order))


def _pieces_if_short(p: Polynomial) -> list[tuple[Polynomial, int, bool]] | None:
    try:
        return pieces_of(p)
    except LimitError:
        return None
