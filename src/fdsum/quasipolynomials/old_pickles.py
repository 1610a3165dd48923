"""The classes that the pickles of earlier releases name. Each turns into its successor."""

from fractions import Fraction
from typing import Any, NamedTuple

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.quasipolynomials.of_series import SeriesFormula, denumerant_formula
from fdsum.quasipolynomials.periodic import periodic_function
from fdsum.quasipolynomials.pickles import require_version
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, from_formula


class _Table(NamedTuple):
    values: tuple[Fraction, ...]


class _Coefficient(NamedTuple):
    owner: Any
    power: int


class _OldObject:
    """A wave or a periodic function. Its state tells which."""

    def __setstate__(self, state: Any) -> None:
        successor = _successor(state)
        self.__class__ = type(successor)
        vars(self).update(vars(successor))


def _successor(state: Any) -> Any:
    match state:
        case {"_parts": parts, "period": period}:
            return denumerant_formula(parts).wave(period)
        case (_, wave, numerator):
            return SeriesFormula(HilbertSeries(numerator, wave.series.parts)).wave(wave.period)
        case {"_source": formula}:
            return formula.wave(formula.period)
        case {"_terms": methods}:  # each gave the top coefficient of its wave
            return periodic_function([], [(1, x.__self__, x.__self__.degree) for x in methods])
    tables = [x.values for x in state["harmonics"] if isinstance(x, _Table)]
    terms = [(1, *x) for x in state["harmonics"] if isinstance(x, _Coefficient)]
    return periodic_function(tables, terms)


def _of_series(version: int, numerator: Any, parts: Any, names: Any, start: int) -> QuasiPolynomial:
    require_version(version, 1)
    return from_formula(SeriesFormula(HilbertSeries(numerator, parts), names, start))
