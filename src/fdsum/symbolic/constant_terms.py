"""The constant-term operator on Elliott rational functions."""

import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, Unpack

from fdsum.arith.vectors import Vector
from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.keywords import Limits, check_keywords
from fdsum.jobs.meter import metered, paced, poll, stage
from fdsum.limits import MAX_DENOMINATOR
from fdsum.notation.messages import shortened
from fdsum.symbolic.expansions import expandable, find_weight
from fdsum.symbolic.partial_fractions import underlined_sum
from fdsum.symbolic.short_rational import ShortRational, from_terms
from fdsum.symbolic.sizes import require_terms
from fdsum.symbolic.terms import Monomial, Term, collect, renamed, scaled
from fdsum.symbolic.text.elliott import elliott_terms
from fdsum.symbolic.text.expressions import as_name, read, variables_of
from fdsum.symbolic.text.printing import factor_text
from fdsum.symbolic.underline import check_underline, underlined_factors


def constant_term(
    expr: Any, var: Any, *, underline: Any = None, **limits: Unpack[Limits]
) -> ShortRational:
    """The coefficient of var^0 in an Elliott rational function, or in a sum of them.

    `expr` is text, a SymPy expression or a `ShortRational`: a Laurent polynomial over factors
    1 - m, each of which is expanded as 1 + m + m^2 + ... The factors of the result are written so
    that it expands to the right series, and the next constant term can be taken from it.

    >>> print(constant_term("1/((1 - x*u)*(1 - y/u)*(1 - 1/u))", "u"))
    1/((1 - x)*(1 - x*y))
    >>> print(constant_term("1/((1 - x*u^(10^18))*(1 - y/u))", "u"))
    1/(1 - x*y^1000000000000000000)

    `underline` is a factor, a product of factors or a list of them. The result is then the sum of
    their A_s(0), where A_s/(1 - m) is the part of the partial fraction decomposition in `var`
    that belongs to 1 - m, with all its repeats.

    >>> print(constant_term("u/((1 - u^3)*(1 - z*u))", "u", underline="1 - u^3"))
    z^2/(1 - z^3)

    For a fixed number of factors, the cost is polynomial in the digits of the exponents. The
    keywords for long jobs are `progress` and `max_seconds`.
    """
    check_keywords(constant_term, limits)
    name = as_name(var)
    with metered(limits):
        with stage(0.02):
            names, terms, underlined = _read(expr, name, underline)
        with stage(0.95):
            result = _constant_term(terms, names, names.index(name), underlined)
        rest = tuple(x for x in names if x != name)
        return from_terms(rest, renamed(collect(result), names, rest))


def _constant_term(
    terms: list[Term], names: Sequence[str], var: int, underlined: set[Monomial] | None
) -> list[Term]:
    numerators = defaultdict(list)
    for term in terms:
        numerators[term.denominator].append(term.numerator)
    all_factors = list(dict.fromkeys(m for factors in numerators for m in factors))
    common, clash = _weight(all_factors, names, var)
    if underlined is not None:
        check_underline(underlined, set(all_factors), names, var)
        weights = dict.fromkeys(numerators, (1,) * len(names) if clash else common)
    elif clash:
        weights = {factors: _own_weight(factors, names, var) for factors in numerators}
        warnings.warn(
            f"no one expansion has all of the factors {clash} as they are written; "
            "each term is expanded by its own factors",
            stacklevel=3,
        )
    else:
        weights = dict.fromkeys(numerators, common)

    result = []
    for factors, numerator in paced(numerators.items()):
        with stage(0.95):
            if underlined is None:
                found = _series_constant(numerator, factors, var)
            else:
                found = underlined_sum(numerator, factors, underlined, var)
        result += expandable(found, weights[factors])
        require_terms(len(result))
    return result


def _read(
    expr: Any, var: str, underline: Any
) -> tuple[Sequence[str], list[Term], set[Monomial] | None]:
    if underline is None:
        picked = []
    elif isinstance(underline, Iterable) and not isinstance(underline, str):
        picked = list(islice(underline, MAX_DENOMINATOR + 1))
    else:
        picked = [underline]
    if isinstance(expr, ShortRational):
        algebra, sums = read(*picked, var, *expr.variables)
        terms, own = renamed(expr.terms, expr.variables, algebra.names), set(expr.variables)
    else:
        algebra, sums = read(*picked, var, expr)
        terms, own = elliott_terms(algebra, sums[-1]), variables_of(expr)
    if max([len(picked), *(len(term.denominator) for term in terms)]) > MAX_DENOMINATOR:
        raise LimitError(f"there are more than {MAX_DENOMINATOR} factors, which is the limit")
    if underline is not None:
        return (
            algebra.names,
            terms,
            {m for x in sums[: len(picked)] for m in underlined_factors(algebra, x)},
        )
    if own and var not in own:
        warnings.warn(
            f"{shortened(var)} does not occur in this function of "
            f"{shortened(', '.join(sorted(own)))}, which is therefore its own constant term",
            stacklevel=3,
        )
    return algebra.names, terms, None


def _weight(factors: Sequence[Monomial], names: Sequence[str], var: int) -> tuple[Vector, str]:
    """A weight that makes every m small, so that their series multiply, or else a clash."""
    # If the other variables can be small as well, the result reads 1 - x and not 1 - 1/x.
    others = [i for i in range(len(names)) if i != var]
    weight, culprits = find_weight([m.exponents for m in factors], len(names), others)
    texts = [shortened(factor_text(factors[j], names)) for j in culprits]
    return weight, f"{', '.join(texts[:-1])} and {texts[-1]}" if texts else ""


def _own_weight(factors: Sequence[Monomial], names: Sequence[str], var: int) -> Vector:
    poll()
    weight, clash = _weight(list(dict.fromkeys(factors)), names, var)
    if clash:
        raise FdsumError(
            f"the factors {clash} have no expansion as written: a product of powers of their "
            "monomials is constant, so a coefficient would be an infinite sum"
        )
    return weight


def _series_constant(
    numerator: Sequence[Monomial], factors: Sequence[Monomial], var: int
) -> list[Term]:
    """Proposition 1, without the polynomial part, which can have 10^18 terms.

    The constant term is the sum of the A_s(0) with a_s > 0 if the function vanishes at infinity,
    and minus the sum of the others if it vanishes at 0. One of the two holds for each monomial of
    the numerator.
    """
    rising = [m for m in factors if m.exponents[var] > 0]
    falling = [m for m in factors if m.exponents[var] < 0]
    if not rising and not falling:
        return [Term(m, tuple(factors)) for m in numerator if not m.exponents[var]]
    top, bottom = (sum(m.exponents[var] for m in side) for side in (rising, falling))
    cost = [sum(abs(m.exponents[var]).bit_length() for m in side) for side in (rising, falling)]
    split = top if cost[0] <= cost[1] else bottom + 1
    low = [m for m in numerator if m.exponents[var] < split]
    high = [m for m in numerator if m.exponents[var] >= split]
    with stage(len(low) / len(numerator)):
        from_low = underlined_sum(low, factors, rising, var)
    return from_low + [scaled(term, -1) for term in underlined_sum(high, factors, falling, var)]
