# TRANSITIONAL: the whole file. `formula_of` of ehrhart/formula.py now takes None as well.
from typing import Any

from fdsum.algebra.hilbert_series import HilbertSeries
from fdsum.quasipolynomials.of_series import SeriesFormula
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, from_formula


def series_formula(numerator: Any, parts: Any, names: Any, start: int, _: Any) -> QuasiPolynomial:
    return from_formula(SeriesFormula(HilbertSeries(numerator, parts), names, start))
