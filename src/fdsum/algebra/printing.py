"""Terms as text, as LaTeX, and in SymPy and Sage."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from math import lcm
from typing import Any

from fdsum.algebra.terms import Monomial, Rational, Term
from fdsum.notation.digits import to_decimal
from fdsum.notation.latex import name_latex, to_latex
from fdsum.progress import paced

# Python's compiler and PARI's recurse along a sum, and give up after a few thousand terms.
_GROUP = 100


class Printer:
    """Writes terms in these variables, in the syntax that SymPy, Sage, Maple and PARI share."""

    _times = "*"

    def __init__(self, names: Iterable[str]) -> None:
        self._names = list(names)
        self._factors: dict[Monomial, str] = {}  # neighbouring terms share most of theirs

    def terms(self, terms: Sequence[Term]) -> str:
        return self._sum([self._term(term) for term in paced(terms)])

    def fraction(self, terms: Sequence[Term]) -> str:
        """Two terms or more that share their denominator, written over it."""
        scale = lcm(*(term.numerator.coefficient.denominator for term in terms))
        monomials = [self.monomial(Monomial(int(c * scale), e)) for (c, e), _ in paced(terms)]
        return self._over(self._sum(monomials), scale, terms[0].denominator, is_sum=True)

    def polynomial(self, monomials: Iterable[Monomial]) -> str:
        return _joined(list(map(self.monomial, monomials)))

    def factor(self, m: Monomial) -> str:
        """The factor 1 - m, without brackets."""
        if m not in self._factors:
            self._factors[m] = _joined(["1", self.monomial(Monomial(-m.coefficient, m.exponents))])
        return self._factors[m]

    def monomial(self, m: Monomial) -> str:
        pairs = zip(self._names, m.exponents, strict=True)
        powers = [name if k == 1 else self._power(name, k) for name, k in pairs if k]
        size = -m.coefficient if m.coefficient < 0 else m.coefficient
        if size != 1 or not powers:
            powers.insert(0, self._number(size))
        return ("-" if m.coefficient < 0 else "") + self._times.join(powers)

    def _term(self, term: Term) -> str:
        c, exponents = term.numerator
        above = self.monomial(Monomial(abs(c.numerator), exponents))
        return ("-" if c < 0 else "") + self._over(above, c.denominator, term.denominator, False)

    def _over(self, above: str, scale: int, factors: Sequence[Monomial], is_sum: bool) -> str:
        below = [to_decimal(scale)] if scale > 1 else []
        for m, k in Counter(factors).items():
            factor = f"({self.factor(m)})"
            below.append(factor if k == 1 else self._power(factor, k))
        return self._quotient(above, below, is_sum) if below else above

    def _number(self, x: Rational) -> str:
        return to_decimal(x)

    def _power(self, base: str, k: int) -> str:
        return f"{base}^{to_decimal(k)}" if k > 0 else f"{base}^({to_decimal(k)})"

    def _quotient(self, above: str, below: Sequence[str], is_sum: bool) -> str:
        numerator = f"({above})" if is_sum else above
        return f"{numerator}/({'*'.join(below)})" if below[1:] else f"{numerator}/{below[0]}"

    def _sum(self, parts: list[str]) -> str:
        while len(parts) > _GROUP:
            parts = [f"({_joined(parts[i : i + _GROUP])})" for i in range(0, len(parts), _GROUP)]
        return _joined(parts)


class LatexPrinter(Printer):
    _times = " "

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__(map(name_latex, names))

    def _number(self, x: Rational) -> str:
        return to_latex(x)

    def _power(self, base: str, k: int) -> str:
        return f"{base}^{{{to_decimal(k)}}}"

    def _quotient(self, above: str, below: Sequence[str], is_sum: bool) -> str:
        return rf"\frac{{{above}}}{{{' '.join(below)}}}"

    def _sum(self, parts: list[str]) -> str:
        return _joined(parts)


def _joined(parts: Sequence[str]) -> str:
    if not parts:
        return "0"
    return parts[0] + "".join(f" - {p[1:]}" if p[0] == "-" else f" + {p}" for p in parts[1:])


def foreign_terms(
    terms: Iterable[Term],
    symbols: Sequence[Any],
    number: Callable[[int, int], Any],
    multiply: Callable[..., Any],
) -> list[Any]:
    """Each term in another system, which has these symbols, this p/q and this product."""

    def monomial(m: Monomial) -> Any:
        powers = (z**k for z, k in zip(symbols, m.exponents, strict=True))
        return multiply(number(*m.coefficient.as_integer_ratio()), *powers)

    return [multiply(monomial(m), *(1 / (1 - monomial(x)) for x in below)) for m, below in terms]
