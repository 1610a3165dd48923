"""Terms as text, as LaTeX and in SymPy."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from fdsum.errors import FdsumError
from fdsum.jobs.meter import paced
from fdsum.notation.digits import to_decimal
from fdsum.notation.latex import name_latex, to_latex
from fdsum.symbolic.terms import Monomial, Term

# Python's compiler and PARI's recurse along a sum, and give up after a few thousand terms.
_GROUP = 100


def sum_text(terms: Sequence[Term], names: Sequence[str]) -> str:
    """One line in the syntax that SymPy, Sage, Maple and PARI share."""
    parts = [term_text(term, names) for term in paced(terms)]
    while len(parts) > _GROUP:
        parts = [f"({_joined(parts[i : i + _GROUP])})" for i in range(0, len(parts), _GROUP)]
    return _joined(parts)


def term_text(term: Term, names: Sequence[str]) -> str:
    coefficient, exponents = term.numerator
    above = monomial_text(Monomial(coefficient.numerator, exponents), names)
    below = [to_decimal(coefficient.denominator)] if coefficient.denominator > 1 else []
    for m, k in Counter(term.denominator).items():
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
    try:
        import sympy  # type: ignore[import-untyped, import-not-found, unused-ignore]
    except ImportError:
        raise FdsumError("to_sympy needs SymPy: pip install sympy") from None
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


def sum_latex(terms: Sequence[Term], names: Sequence[str]) -> str:
    symbols = [name_latex(name) for name in names]
    return _joined([_term_latex(term, symbols) for term in paced(terms)])


def _term_latex(term: Term, symbols: Sequence[str]) -> str:
    coefficient, exponents = term.numerator
    sign = "-" if coefficient < 0 else ""
    above = _monomial_latex(Monomial(coefficient.numerator, exponents), symbols)
    below = [to_decimal(coefficient.denominator)] if coefficient.denominator > 1 else []
    for m, k in Counter(term.denominator).items():
        factor = f"(1 {'-' if m.coefficient > 0 else '+'} {_monomial_latex(m, symbols)})"
        below.append(factor + (f"^{{{k}}}" if k > 1 else ""))
    return sign + (rf"\frac{{{above}}}{{{' '.join(below)}}}" if below else above)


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
