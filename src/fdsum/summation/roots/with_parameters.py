"""A sum over roots of unity whose function has other variables too, such as a Molien series.

The mean of F over the g-th roots is the part of its constant term that belongs to 1 - u^g. Poles
are left out by taking off the means over smaller groups, with x u for u, before x tends to 1.
"""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from math import prod

from flint import fmpz

from fdsum.algebra.elliott import elliott_terms
from fdsum.algebra.evaluate.substitution import substitute, without_constant_factors
from fdsum.algebra.expansions import expandable
from fdsum.algebra.laurent import Laurent
from fdsum.algebra.printing import Printer
from fdsum.algebra.products import Algebra, Polynomial, Product, Products
from fdsum.algebra.short_rational import ShortRational, from_terms
from fdsum.algebra.sparse import split_into_lines
from fdsum.algebra.terms import (
    Monomial,
    Term,
    by_denominator,
    collect,
    power,
    product,
    renamed,
    scaled,
)
from fdsum.arith.cyclotomic import divisors
from fdsum.arith.integers import gcd
from fdsum.arith.vectors import unit_vector
from fdsum.errors import LimitError
from fdsum.limits import MAX_DEGREE
from fdsum.notation.messages import abbreviate, shortened
from fdsum.paper.partial_fractions import underlined_sum
from fdsum.progress import paced, poll, stage
from fdsum.summation.roots.singularities import lowest_at_root, pole_error
from fdsum.summation.roots.strata import require_few_groups

_LISTED_TERMS = 200_000  # up to here, the numerator over factors that are free of u is written out
_SIMPLIFIED_MODULUS = 60

_Groups = dict[int, int]  # a combination of the indicators of the groups of these orders


def _intersection(left: _Groups, right: _Groups) -> _Groups:
    total = Counter[int]()
    for g, x in left.items():
        for h, y in right.items():
            total[gcd(g, h)] += x * y
        poll()
    require_few_groups(len(total))
    return {g: x for g, x in total.items() if x}


def _complement(b: int, roots: _Groups) -> _Groups:
    found = Counter({b: 1})
    found.subtract(roots)
    return found


def _zeros(m: Monomial, var: int, b: int) -> _Groups:
    """The b-th roots at which 1 - m vanishes, whatever the parameters."""
    a = m.exponents[var]
    if abs(m.coefficient) != 1 or sum(map(bool, m.exponents)) > bool(a):
        return {}
    g, twice = gcd(a, b), gcd(2 * a, b)
    return {g: 1} if m.coefficient == 1 else {twice: 1, g: -1} if twice > g else {}


def _poles(
    above: Sequence[Monomial], below: Sequence[Monomial], var: int, b: int
) -> list[tuple[Monomial, _Groups]]:
    """The sets of b-th roots that are poles, each with a factor that vanishes there."""
    zeros = [(m, roots) for m in below if (roots := _zeros(m, var, b))]
    if len(above) == 1:
        return zeros
    top = max((g for _, roots in zeros for g in roots), default=1)
    if top > MAX_DEGREE:
        raise LimitError(
            f"the denominator vanishes at roots of unity of order {abbreviate(top)}; whether the "
            f"numerator cancels that is decided only for orders up to {MAX_DEGREE:,}, the limit"
        )
    lines = split_into_lines(above, unit_vector(var, len(above[0].exponents))).values()
    found = []
    for n in sorted({n for _, roots in zeros for g in roots for n in divisors(g)}):
        vanishing = [m for m, roots in zeros if sum(x for g, x in roots.items() if g % n == 0)]
        order = len(vanishing)
        if order and any(lowest_at_root(p, n, order)[0] < order for p in lines):
            found.append((vanishing[0], {g: int(fmpz(n // g).moebius_mu()) for g in divisors(n)}))
    return found


def _by_listing(
    above: Sequence[Monomial], below: Sequence[Monomial], var: int, g: int
) -> list[Term] | None:
    """The mean over the g-th roots, if it is short, by 1/(1 - m) = (1 + m + ...)/(1 - m^order)."""
    orders = [g // gcd(m.exponents[var], g) for m in below]
    length = len(above[0].exponents)
    spans = (
        sum(abs(m.exponents[i]) * k for m, k in zip(below, orders, strict=True)) + 1
        for i in range(length)
        if i != var
    )
    if g * len(above) * min(prod(spans), prod(orders)) > _LISTED_TERMS:
        return None

    def folded(m: Monomial) -> Monomial:
        e = m.exponents
        return Monomial(m.coefficient, (*e[:var], e[var] % g, *e[var + 1 :]))

    terms = collect(Term(folded(m), ()) for m in above)
    for m, order in zip(paced(below), orders, strict=True):
        series = Laurent.of((folded(power(m, j)) for j in range(order)), length)
        total = Laurent.of((x for x, _ in terms), length).times(series)
        terms = collect(Term(folded(x), ()) for x in total.monomials())
    factors = [folded(m) for m in map(power, below, orders)]
    return [without_constant_factors(x, factors) for x, _ in terms if not x.exponents[var]]


def _of_fraction(
    above: Sequence[Monomial], below: Sequence[Monomial], var: int, groups: _Groups
) -> list[Term]:
    """The sum of one fraction over a set of roots, none of which is a pole."""
    length = len(above[0].exponents)
    is_singular = any(_zeros(m, var, g) for m in below for g in groups)
    if is_singular:  # x is one more variable
        above, below = ([Monomial(c, (*e, e[var])) for c, e in some] for some in (above, below))
    terms: list[Term] = []
    for g, weight in paced(groups.items()):
        # The listing goes first for the sake of the result, which it gives as one fraction.
        mean = None if is_singular and g > 1 else _by_listing(above, below, var, g)
        if mean is None:
            underlined = Monomial(1, unit_vector(var, len(above[0].exponents), g))
            mean = underlined_sum(above, [underlined, *below], [underlined], var)
        terms += (scaled(term, g * weight) for term in mean)
    return _limit(collect(terms), length) if is_singular else terms


def _limit(terms: Sequence[Term], length: int) -> list[Term]:
    """The limit as the last variable tends to 1. A factor's coefficient passes as a variable."""
    constants = sorted({m.coefficient for term in terms for m in term.denominator} - {1})

    def plain(m: Monomial) -> Monomial:
        return Monomial(1, (*m.exponents, *(int(m.coefficient == c) for c in constants)))

    spare = (0,) * len(constants)
    images = [Monomial(1, unit_vector(i, length)) for i in range(length)]
    images += [Monomial(c, (0,) * length) for c in (1, *constants)]
    lifted = [Term(Monomial(c, e + spare), tuple(map(plain, below))) for (c, e), below in terms]
    return substitute(lifted, images, length)


def _with_constants(part: Product) -> Product:
    """The same product, with a constant term in each factor below. No series is meant here."""
    monomial = part.monomial
    factors = Counter[Polynomial]()
    for p, k in part.factors.items():
        if k < 0 and any(p[0].exponents):
            monomial = product(monomial, power(p[0], k))
            unit = power(p[0], -1)
            p = tuple(product(m, unit) for m in p)
        factors[p] += k
    return Product(monomial, {p: k for p, k in factors.items() if k})


def sum_with_parameters(
    algebra: Algebra, parts: Products, name: str, b: int, include_one: bool, skip_poles: bool
) -> ShortRational:
    """The sum over the b-th roots of unity in the variable `name`, as a function of the others."""
    names = algebra.names
    var = names.index(name)
    parts = list(map(_with_constants, parts))
    fractions = by_denominator(elliott_terms(algebra, parts))
    if len(fractions) > 1 and any(_zeros(m, var, b) for below in fractions for m in below):
        fractions = by_denominator(elliott_terms(algebra, algebra.single_fraction(parts)))
    terms = []
    for below, above in paced(fractions.items()):
        groups = {b: 1} if include_one else _intersection({b: 1}, _complement(b, {1: 1}))
        for m, roots in _poles(above, below, var, b):
            if _intersection(groups, roots) and not skip_poles:
                n = max(_intersection(groups, roots))
                raise pole_error(b // n % b, b, shortened(Printer(names).factor(m)))
            groups = _intersection(groups, _complement(b, roots))
        with stage(0.9):
            terms += _of_fraction(above, below, var, groups)
    rest = tuple(x for x in names if x != name)
    terms = expandable(renamed(collect(terms), names, rest), (1,) * len(rest))
    total = from_terms(rest, collect(terms))
    if b <= _SIMPLIFIED_MODULUS and len(rest) == 1:
        with suppress(LimitError):
            return total.simplify()
    return total
