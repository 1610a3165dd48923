"""The constant term by the paper's route, and the expansion in which it is taken."""

from collections.abc import Collection, Sequence

from fdsum.algebra.expansions import expandable, find_weight
from fdsum.algebra.printing import Printer
from fdsum.algebra.terms import Monomial, Term, by_denominator, collect, require_terms, scaled
from fdsum.arith.vectors import Vector
from fdsum.errors import FdsumError, LimitError, warn
from fdsum.limits import MAX_DENOMINATOR
from fdsum.notation.messages import shortened
from fdsum.paper.partial_fractions import underlined_sum
from fdsum.progress import paced, poll, stage

_Factors = tuple[Monomial, ...]


def require_few(count: int) -> None:
    if count > MAX_DENOMINATOR:
        raise LimitError(f"there are more than {MAX_DENOMINATOR} factors, which is the limit")


def expansion_weights(
    denominators: Collection[_Factors],
    names: Sequence[str],
    variables: Sequence[int],
    is_free: bool,
) -> dict[_Factors, Vector]:
    """A weight for each denominator that makes its m small. With `is_free`, any weight will do."""
    all_factors = list(dict.fromkeys(m for factors in denominators for m in factors))
    common, clash = _weight(all_factors, names, variables)
    if not clash or is_free:
        return dict.fromkeys(denominators, (1,) * len(names) if clash else common)
    weights = {factors: _own_weight(factors, names, variables) for factors in denominators}
    warn(
        f"no one expansion has all of the factors {clash} as they are written; "
        "each term is expanded by its own factors"
    )
    return weights


def _weight(
    factors: Sequence[Monomial], names: Sequence[str], variables: Sequence[int]
) -> tuple[Vector, str]:
    """A weight that makes every m small, so that their series multiply, or else a clash."""
    # If the other variables can be small as well, the result reads 1 - x and not 1 - 1/x.
    others = [i for i in range(len(names)) if i not in variables]
    weight, culprits = find_weight([m.exponents for m in factors], len(names), others)
    texts = [shortened(Printer(names).factor(factors[j])) for j in culprits]
    return weight, f"{', '.join(texts[:-1])} and {texts[-1]}" if texts else ""


def _own_weight(
    factors: Sequence[Monomial], names: Sequence[str], variables: Sequence[int]
) -> Vector:
    poll()
    weight, clash = _weight(list(dict.fromkeys(factors)), names, variables)
    if clash:
        raise FdsumError(
            f"the factors {clash} have no expansion as written: a product of powers of their "
            "monomials is constant, so a coefficient would be an infinite sum"
        )
    return weight


def eliminated(
    numerator: Sequence[Monomial], factors: _Factors, variables: Sequence[int], weight: Vector
) -> list[Term]:
    """The constant term in each of these variables in turn."""
    require_few(len(factors))
    terms = [Term(m, factors) for m in numerator]
    for done, var in enumerate(paced(variables)):
        fractions = by_denominator(collect(terms) if done else terms)
        terms = []
        for below, above in paced(fractions.items()):
            with stage(0.95):
                found = _series_constant(above, below, var)
            terms += expandable(found, weight)
            require_terms(len(terms))
    return terms


def _series_constant(
    numerator: Sequence[Monomial], factors: Sequence[Monomial], var: int
) -> list[Term]:
    """The constant term by Proposition 1, which avoids a polynomial part of perhaps 10^18 terms.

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
