"""A quasi-polynomial for other programs: as JSON, and in SymPy and Sage."""

import json
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import SHORT_PERIOD
from fdsum.notation.digits import to_decimal
from fdsum.notation.messages import abbreviate
from fdsum.notation.sympy_import import import_sympy
from fdsum.progress import paced
from fdsum.quasipolynomials.combination import Combination
from fdsum.quasipolynomials.display import PowerRows, Truncation, by_class
from fdsum.quasipolynomials.formula import Wave
from fdsum.quasipolynomials.periodic import PeriodicFunction


def _wave_document(shown: Truncation, wave: Wave) -> dict[str, Any]:
    document: dict[str, Any] = {"period": to_decimal(wave.period), "degree": wave.degree}
    if arguments := wave.fourier_dedekind:
        a, b = arguments
        document["fourier_dedekind"] = {"a": list(map(to_decimal, a)), "b": to_decimal(b)}
    if wave.period <= SHORT_PERIOD:
        rows = shown.rows(wave)
        document["coefficients"] = {str(k): list(map(to_decimal, values)) for k, values in rows}
    return document


def _function_document(function: PeriodicFunction) -> dict[str, Any]:
    document: dict[str, Any] = {"period": to_decimal(function.period)}
    if function.period <= SHORT_PERIOD:
        document["values"] = list(map(to_decimal, function.values()))
    return document


def json_text(shown: Truncation) -> str:
    """The JSON of a formula. A denumerant keeps version 1, which has no room for any other."""
    formula = shown.formula
    document: dict[str, Any] = {"format": "fdsum-quasipolynomial"}
    if formula.parts:
        document.update(version=1, parts=list(map(to_decimal, formula.parts)))
    else:
        document.update(version=2, variable=formula.variable, start=to_decimal(formula.start))
    document.update(degree=formula.degree, lowest_power=shown.lowest)
    if formula.has_waves:
        smooth, *waves = formula.waves(shown.lowest)
        document["polynomial_part"] = {str(k): to_decimal(x) for k, (x,) in shown.rows(smooth)}
        document["waves"] = [_wave_document(shown, wave) for wave in paced(waves)]
    if formula.poles:
        classes = [str(r) for r, is_pole in enumerate(formula.poles) if is_pole]
        document["poles"] = {"period": str(len(formula.poles)), "classes": classes}
    if not formula.parts:
        functions = paced(shown.coefficients)
        document["coefficients"] = {str(k): _function_document(f) for k, f in functions}
    return json.dumps(document)


def _summands(shown: Truncation) -> list[tuple[PowerRows, int]]:
    """Tables that add up to the formula, each with its period."""
    if shown.period <= shown.most_classes:
        _require_short(shown.period)
        return [(shown.rows(), shown.period)]
    if shown.formula.has_waves:
        waves = shown.formula.waves(0)
        _require_short(waves[-1].period)
        return [(shown.rows(wave), wave.period) for wave in paced(waves)]
    _require_short(max(function.period for _, function in shown.coefficients))
    return [([(k, values)], len(values)) for k, values in shown.rows()]


def _require_short(period: int) -> None:
    if period > SHORT_PERIOD:
        raise LimitError(
            f"this formula has a term of period {abbreviate(period)}, and the limit for writing "
            f"one out is {SHORT_PERIOD:,}. constituent(r) gives the polynomial on one class"
        )


def sympy_expression(shown: Truncation, variable: str = "") -> Any:
    sympy = import_sympy()
    formula = shown.formula
    t = sympy.Symbol(variable or formula.variable)

    def piecewise(rows: PowerRows, period: int, poles: Sequence[bool]) -> Any:
        pieces = []
        for terms, residues in by_class(rows, period, poles).items():
            polynomial = sympy.Add(*(sympy.Rational(x) * t**k for k, x in terms or ()))
            classes = (sympy.Eq(sympy.Mod(t, period), r, evaluate=False) for r in residues)
            pieces.append((sympy.nan if terms is None else polynomial, sympy.Or(*classes)))
        return sympy.Piecewise(*pieces[:-1], (pieces[-1][0], True))

    is_long = shown.period > min(shown.most_classes, SHORT_PERIOD) and not formula.has_waves
    if is_long and isinstance(formula, Combination):  # its operands may have short waves
        total = formula.substituted(lambda f: sympy_expression(Truncation(f), t.name), sympy.S)
        return total + piecewise([], len(formula.poles) or 1, formula.poles)
    return sympy.Add(*(piecewise(*summand, formula.poles) for summand in _summands(shown)))


def sage_expression(shown: Truncation, ring: Any) -> Any:
    """The formula in Sage, which has no symbolic remainder. A difference of floors is a class."""
    if shown.formula.poles:
        raise FdsumError(
            "this formula has no value on some classes; constituent(r) gives the polynomial on one"
        )
    floor = import_module("sage.functions.other").floor
    t = ring.symbol(shown.formula.variable)
    total = []
    for rows, period in _summands(shown):
        for terms, residues in by_class(rows, period).items():
            steps = (floor((t - r) / period) - floor((t - r - 1) / period) for r in residues)
            polynomial = ring.sum(ring(x.numerator) / x.denominator * t**k for k, x in terms or ())
            total.append(polynomial * (ring.sum(steps) if len(residues) < period else 1))
    return ring.sum(total)
