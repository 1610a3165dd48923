"""The paper's route to a Fourier-Dedekind sum: write down Q_z, then take a limit."""

from collections.abc import Iterable
from fractions import Fraction
from typing import SupportsIndex

from fdsum import limits
from fdsum.arith.convert import to_fraction
from fdsum.errors import FdsumError
from fdsum.notation.arguments import as_integer, as_integers, as_modulus
from fdsum.notation.messages import shortened
from fdsum.symbolic import PAPER_METHODS
from fdsum.symbolic.cone import Cone
from fdsum.symbolic.decompose.cteuclid import euclid_terms, lll_multiplier, no_multiplier
from fdsum.symbolic.evaluate.slack import at_point, regular_value
from fdsum.symbolic.short_rational import ShortRational, from_terms
from fdsum.symbolic.sizes import require_dimension, term_limit
from fdsum.symbolic.terms import renamed


def generating_function(
    n: SupportsIndex, a: Iterable[SupportsIndex], b: SupportsIndex, *, method: str = "barvinok"
) -> ShortRational:
    """Q_z, the sum of z^x over the x in N^d with n + a.x = 0 (mod b), in z1..zd.

    >>> print(generating_function(1, [3], 7))
    z1^2/(1 - z1^7)
    >>> q = generating_function(4, [4, 3, 5], 7)
    >>> (q - ShortRational("1/((1 - z1)*(1 - z2)*(1 - z3))") / 7).limit()
    Fraction(1, 7)
    >>> len(generating_function(0, [1, 314159265358979, 271828182845904], 10**18 + 9)) < 1500
    True

    The methods "barvinok", "cteuclid", "lllcteuclid" and "latte" give the same function in
    different terms. Q_z is defined, and is returned, also where the a_j are not coprime to b.
    """
    n, given, b = as_integer(n, "n"), as_integers(a, "a"), as_modulus(b)
    if not isinstance(method, str) or method not in PAPER_METHODS:
        raise FdsumError(
            f"method must be one of {', '.join(PAPER_METHODS)}, not {shortened(repr(method))}"
        )
    d = len(given)
    require_dimension(d + 1, "variables")
    n, reduced = n % b, tuple(x % b for x in given)
    names = tuple(f"z{j}" for j in range(1, d + 1))
    limit = term_limit(d, d, b.bit_length())
    if method == "cteuclid":
        limit = min(limit, limits.MAX_CTEUCLID_TERMS)
        advice = '; the methods "barvinok" and "lllcteuclid" give far fewer than "cteuclid"'
        terms = euclid_terms(n, reduced, b, no_multiplier, limit, advice)
    elif method == "lllcteuclid":
        terms = euclid_terms(n, reduced, b, lll_multiplier, limit, "")
    else:
        with_slack = Cone.of_sum(n, reduced, b).generating_function(method=method)
        # z0 = 1 leaves no factor zero, since x_0 is a linear function of the other coordinates.
        terms = renamed(with_slack.terms, with_slack.variables, names)
    return from_terms(names, terms)


def symbolic_sum(n: int, a: tuple[int, ...], b: int, method: str) -> Fraction:
    """s_n(a; b) for a_j coprime to b: the value of Q_z - 1/(b prod (1 - z_j)) at z = 1."""
    regular = generating_function(n, a, b, method=method) - generating_function(0, a, 1) / b
    if (
        method == "latte"
    ):  # another program's terms are searched for a pole that should not be there
        return regular.limit()
    return to_fraction(regular_value(at_point(regular.terms, (1,) * len(a)), len(a)))
