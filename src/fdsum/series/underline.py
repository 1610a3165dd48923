"""The factors that a caller underlines in a constant term, and the checks on them."""

import math
from collections.abc import Sequence

from fdsum.algebra.elliott import binomial
from fdsum.algebra.printing import Printer
from fdsum.algebra.products import Algebra, Products
from fdsum.algebra.terms import Monomial, power
from fdsum.arith.vectors import times
from fdsum.errors import FdsumError
from fdsum.notation.messages import shortened


def underlined_factors(algebra: Algebra, picked: Products) -> list[Monomial]:
    """The m of each factor 1 - m in a product that the caller underlined."""
    if len(picked) != 1 or not picked[0].factors:
        raise FdsumError("underline takes factors of the denominator, written out like 1 - u^7")
    return [binomial(algebra, p) for p in picked[0].factors]


def check_underline(
    underlined: set[Monomial], factors: set[Monomial], names: Sequence[str], var: int
) -> None:
    """Refuses an underlined factor that has no partial fraction of its own."""
    if not underlined:
        raise FdsumError("underline is empty; give at least one factor, or None")
    for m in sorted(underlined):
        text = shortened(Printer(names).factor(m))
        if m not in factors:
            raise FdsumError(f"the underlined {text} is not a factor of the denominator")
        if not m.exponents[var]:
            raise FdsumError(f"the underlined factor {text} does not hold {names[var]}")
        for other in sorted(factors - underlined):
            if _share_a_root(m, other, var):
                raise FdsumError(
                    f"the underlined factor {text} shares a root with "
                    f"{shortened(Printer(names).factor(other))}, so it has no partial fraction of "
                    "its own; underline both, or give one a slack variable"
                )


def _share_a_root(m: Monomial, other: Monomial, var: int) -> bool:
    """Whether the resultant, a power of m^j - other^k, vanishes."""
    g = math.gcd(m.exponents[var], other.exponents[var])
    j, k = other.exponents[var] // g, m.exponents[var] // g
    parallel = times(j, m.exponents) == times(k, other.exponents)
    return parallel and power(m, j) == power(other, k)
