"""Exact Fourier-Dedekind sums, denumerants, and the lattice points of polytopes.

>>> import fdsum
>>> fdsum.fourier_dedekind(4, [4, 3, 5], 7)
Fraction(1, 7)

The names in `__all__` are the public interface. The submodules are not.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fdsum.counting.all_waves import QuasiPolynomial as QuasiPolynomial
    from fdsum.counting.denumerant import denumerant as denumerant
    from fdsum.counting.denumerant import estimate_denumerant as estimate_denumerant
    from fdsum.counting.frobenius import frobenius_number as frobenius_number
    from fdsum.errors import FdsumError as FdsumError
    from fdsum.errors import LimitError as LimitError
    from fdsum.polytopes.polytope import Polytope as Polytope
    from fdsum.roots.total import root_of_unity_sum as root_of_unity_sum
    from fdsum.series.coefficients import series_coefficient as series_coefficient
    from fdsum.series.constant_terms import constant_term as constant_term
    from fdsum.series.formula import quasipolynomial as quasipolynomial
    from fdsum.sums.fourier import estimate as estimate
    from fdsum.sums.fourier import fourier_dedekind as fourier_dedekind
    from fdsum.sums.fourier import fourier_dedekind_values as fourier_dedekind_values
    from fdsum.sums.period import fourier_dedekind_period as fourier_dedekind_period
    from fdsum.sums.sawtooth import dedekind as dedekind
    from fdsum.sums.sawtooth import dedekind_rademacher as dedekind_rademacher
    from fdsum.sums.zagier import zagier as zagier
    from fdsum.symbolic.cone import Cone as Cone
    from fdsum.symbolic.paper import generating_function as generating_function
    from fdsum.symbolic.rat_files import read_rat as read_rat
    from fdsum.symbolic.short_rational import ShortRational as ShortRational
    from fdsum.trig.summation import trig_sum as trig_sum

__version__ = "0.1.0"

# Each name is imported when it is first used, so that the command starts quickly.
_MODULES = {
    "fourier_dedekind": "sums.fourier",
    "fourier_dedekind_values": "sums.fourier",
    "fourier_dedekind_period": "sums.period",
    "estimate": "sums.fourier",
    "dedekind": "sums.sawtooth",
    "dedekind_rademacher": "sums.sawtooth",
    "zagier": "sums.zagier",
    "denumerant": "counting.denumerant",
    "estimate_denumerant": "counting.denumerant",
    "frobenius_number": "counting.frobenius",
    "quasipolynomial": "series.formula",
    "QuasiPolynomial": "counting.all_waves",
    "series_coefficient": "series.coefficients",
    "Polytope": "polytopes.polytope",
    "generating_function": "symbolic.paper",
    "ShortRational": "symbolic.short_rational",
    "constant_term": "series.constant_terms",
    "root_of_unity_sum": "roots.total",
    "trig_sum": "trig.summation",
    "Cone": "symbolic.cone",
    "read_rat": "symbolic.rat_files",
    "FdsumError": "errors",
    "LimitError": "errors",
}

# A pickle of a public function names its module. For one that has moved, this one answers.
_MOVED = (
    "fdsum.counting.quasipolynomial",
    "fdsum.sums.relatives",
    "fdsum.sums.roots.total",
    "fdsum.symbolic.roots.total",
    "fdsum.symbolic.constant_terms",
)
sys.modules.update(dict.fromkeys(_MOVED, sys.modules[__name__]))

if not TYPE_CHECKING:
    __all__ = list(_MODULES)

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'fdsum' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"fdsum.{_MODULES[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
