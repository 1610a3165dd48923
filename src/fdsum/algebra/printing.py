"""Terms as text, as LaTeX, and in SymPy and Sage."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import lcm, prod
from typing import Any

from fdsum.algebra.terms import Monomial, Term
from fdsum.notation.digits import to_decimal
from fdsum.notation.latex import name_latex, to_latex
from fdsum.notation.sympy_import import import_sympy
from fdsum.progress import paced

# Python's compiler and PARI's recurse along a sum, and give up after a few thousand terms.
_GROUP = 100


def sum_text(terms: Sequence[Term], names: Sequence[str]) -> str:
    """One line in the syntax that SymPy, Sage, Maple and PARI share."""
    return _grouped([term_text(term, names) for term in paced(terms)])


def _grouped(parts: list[str]) -> str:
    while len(parts) > _GROUP:
        parts = [f"({_joined(parts[i : i + _GROUP])})" for i in range(0, len(parts), _GROUP)]
    return _joined(parts)


def term_text(term: Term, names: Sequence[str]) -> str:
    coefficient, exponents = term.numerator
    above = monomial_text(Monomial(coefficient.numerator, exponents), names)
    return _over_text(above, coefficient.denominator, term.denominator, names)


def _cleared(terms: Sequence[Term]) -> tuple[list[Monomial], int]:
    """The numerators in integers, and their common denominator."""
    scale = lcm(*(term.numerator.coefficient.denominator for term in terms))
    return [Monomial(int(c * scale), exponents) for (c, exponents), _ in terms], scale


def fraction_text(terms: Sequence[Term], names: Sequence[str]) -> str:
    """Of two terms or more, which have one denominator."""
    monomials, scale = _cleared(terms)
    above = _grouped([monomial_text(m, names) for m in paced(monomials)])
    if scale == 1 and not terms[0].denominator:
        return above
    return _over_text(f"({above})", scale, terms[0].denominator, names)


def _over_text(above: str, scale: int, factors: Sequence[Monomial], names: Sequence[str]) -> str:
    below = [to_decimal(scale)] if scale > 1 else []
    for m, k in Counter(factors).items():
        below.append(f"({factor_text(m, names)})" + (f"^{k}" if k > 1 else ""))
    if len(below) > 1:
        return f"{above}/({'*'.join(below)})"
    return "/".join([above, *below])


def factor_text(m: Monomial, names: Sequence[str]) -> str:
    """1 - m."""
    return _joined(["1", monomial_text(Monomial(-m.coefficient, m.exponents), names)])


def polynomial_text(monomials: Iterable[Monomial], names: Sequence[str]) -> str:
    return _joined([monomial_text(m, names) for m in monomials])


def monomial_text(m: Monomial, names: Sequence[str]) -> str:
    powers = [
        name if k == 1 else f"{name}^{to_decimal(k)}" if k > 0 else f"{name}^({to_decimal(k)})"
        for name, k in zip(names, m.exponents, strict=True)
        if k
    ]
    if abs(m.coefficient) != 1 or not powers:
        powers.insert(0, to_decimal(m.coefficient).lstrip("-"))
    return ("-" if m.coefficient < 0 else "") + "*".join(powers)


def sum_sympy(terms: Sequence[Term], names: Sequence[str]) -> Any:
    sympy = import_sympy()
    symbols = [sympy.Symbol(name) for name in names]

    def monomial(m: Monomial) -> Any:
        powers = (z**k for z, k in zip(symbols, m.exponents, strict=True))
        return sympy.Mul(sympy.Rational(*m.coefficient.as_integer_ratio()), *powers)

    return sympy.Add(
        *(
            sympy.Mul(monomial(numerator), *(1 / (1 - monomial(m)) for m in denominator))
            for numerator, denominator in terms
        )
    )


def sum_sage(terms: Sequence[Term], names: Sequence[str], ring: Any) -> Any:
    symbols = [ring.symbol(name) for name in names]

    def monomial(m: Monomial) -> Any:
        powers = (z**k for z, k in zip(symbols, m.exponents, strict=True))
        return prod(powers, start=ring(m.coefficient.numerator) / m.coefficient.denominator)

    return ring.sum(
        monomial(above) / prod(1 - monomial(m) for m in below) for above, below in terms
    )


def sum_latex(terms: Sequence[Term], names: Sequence[str]) -> str:
    symbols = [name_latex(name) for name in names]
    return _joined([_term_latex(term, symbols) for term in paced(terms)])


def _term_latex(term: Term, symbols: Sequence[str]) -> str:
    coefficient, exponents = term.numerator
    sign = "-" if coefficient < 0 else ""
    above = _monomial_latex(Monomial(coefficient.numerator, exponents), symbols)
    return sign + _over_latex(above, coefficient.denominator, term.denominator, symbols)


def fraction_latex(terms: Sequence[Term], names: Sequence[str]) -> str:
    symbols, (monomials, scale) = [name_latex(name) for name in names], _cleared(terms)
    above = _joined([_term_latex(Term(m, ()), symbols) for m in paced(monomials)])
    return _over_latex(above, scale, terms[0].denominator, symbols)


def _over_latex(above: str, scale: int, factors: Sequence[Monomial], symbols: Sequence[str]) -> str:
    below = [to_decimal(scale)] if scale > 1 else []
    for m, k in Counter(factors).items():
        factor = f"(1 {'-' if m.coefficient > 0 else '+'} {_monomial_latex(m, symbols)})"
        below.append(factor + (f"^{{{k}}}" if k > 1 else ""))
    return rf"\frac{{{above}}}{{{' '.join(below)}}}" if below else above


def _monomial_latex(m: Monomial, symbols: Sequence[str]) -> str:
    """Without its sign."""
    powers = [
        symbol if k == 1 else f"{symbol}^{{{to_decimal(k)}}}"
        for symbol, k in zip(symbols, m.exponents, strict=True)
        if k
    ]
    size = -m.coefficient if m.coefficient < 0 else m.coefficient
    if size != 1 or not powers:
        powers.insert(0, to_latex(size))
    return " ".join(powers)


def _joined(parts: Sequence[str]) -> str:
    if not parts:
        return "0"
    return parts[0] + "".join(f" - {p[1:]}" if p[0] == "-" else f" + {p}" for p in parts[1:])
