"""A quasi-polynomial for other programs: as JSON, and in SymPy and Sage."""

import json
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import SHORT_PERIOD
from fdsum.notation.digits import to_decimal
from fdsum.notation.messages import abbreviate
from fdsum.notation.sympy_import import import_sympy
from fdsum.progress import paced
from fdsum.quasipolynomials.display import Formula, PowerRows, by_class
from fdsum.quasipolynomials.periodic import PeriodicFunction
from fdsum.quasipolynomials.source import Addend

_FORMAT = "fdsum-quasipolynomial"


def _wave_document(formula: Formula, wave: Addend) -> dict[str, Any]:
    document: dict[str, Any] = {"period": to_decimal(wave.period), "degree": wave.degree}
    if arguments := wave.fourier_dedekind:
        a, b = arguments
        document["fourier_dedekind"] = {"a": list(map(to_decimal, a)), "b": to_decimal(b)}
    if wave.period <= SHORT_PERIOD:
        rows = formula.rows(wave)
        document["coefficients"] = {str(k): list(map(to_decimal, values)) for k, values in rows}
    return document


def _function_document(function: PeriodicFunction) -> dict[str, Any]:
    document: dict[str, Any] = {"period": to_decimal(function.period)}
    if function.period <= SHORT_PERIOD:
        document["values"] = list(map(to_decimal, function.values()))
    return document


def json_text(formula: Formula) -> str:
    """A denumerant keeps version 1, which has no room for any other."""
    source, document = formula.source, dict[str, Any](format=_FORMAT)
    if source.parts:
        document.update(version=1, parts=list(map(to_decimal, source.parts)))
    else:
        document.update(version=2, variable=source.variable, start=to_decimal(source.start))
    document.update(degree=source.degree, lowest_power=formula.lowest)
    if source.has_plain_waves:
        smooth, *waves = source.waves(formula.lowest)
        document["polynomial_part"] = {str(k): to_decimal(x) for k, (x,) in formula.rows(smooth)}
        document["waves"] = [_wave_document(formula, wave) for wave in paced(waves)]
    if not source.parts:
        if poles := source.poles:
            document["poles"] = {"period": str(source.period), "classes": list(map(str, poles))}
        functions = formula.coefficients()
        document["coefficients"] = {str(k): _function_document(f) for k, f in paced(functions)}
    return json.dumps(document)


def _summands(formula: Formula) -> Iterator[tuple[PowerRows, int]]:
    """Tables that add up to the formula, each with its period."""
    source = formula.source
    if (period := formula.period()) <= source.most_classes:
        _require_short(period)
        yield [(k, function.values()) for k, function in formula.coefficients()], period
    elif source.has_plain_waves:
        _require_short(max(wave.period for wave in source.waves(formula.lowest)))
        yield from ((formula.rows(w), w.period) for w in paced(source.waves(formula.lowest)))
    else:
        _require_short(max(function.period for _, function in formula.coefficients()))
        yield from (([(k, f.values())], f.period) for k, f in paced(formula.coefficients()))


def _require_short(period: int) -> None:
    if period > SHORT_PERIOD:
        raise LimitError(
            f"this formula has a term of period {abbreviate(period)}, and the limit for writing "
            f"one out is {SHORT_PERIOD:,}. constituent(r) gives the polynomial on one class"
        )


def sympy_expression(formula: Formula) -> Any:
    sympy = import_sympy()
    t, total = sympy.Symbol(formula.source.variable), []
    for rows, period in _summands(formula):
        pieces = [
            (
                sympy.nan
                if terms is None
                else sympy.Add(
                    *(sympy.Rational(x.numerator, x.denominator) * t**k for k, x in terms)
                ),
                sympy.Or(*(sympy.Eq(sympy.Mod(t, period), r, evaluate=False) for r in residues)),
            )
            for terms, residues in by_class(rows, period, formula.source.poles).items()
        ]
        total.append(sympy.Piecewise(*pieces[:-1], (pieces[-1][0], True)))
    return sympy.Add(*total)


def sage_expression(formula: Formula, ring: Any) -> Any:
    """Sage has no symbolic remainder, so a class is picked out by a difference of floors."""
    if formula.source.poles:
        raise FdsumError(
            "this formula has no value on some classes; constituent(r) gives the polynomial on one"
        )
    floor = import_module("sage.functions.other").floor
    t, total = ring.symbol(formula.source.variable), []
    for rows, period in _summands(formula):
        for terms, residues in by_class(rows, period).items():
            steps = (floor((t - r) / period) - floor((t - r - 1) / period) for r in residues)
            polynomial = ring.sum(ring(x.numerator) / x.denominator * t**k for k, x in terms or ())
            total.append(polynomial * (ring.sum(steps) if len(residues) < period else 1))
    return ring.sum(total)
