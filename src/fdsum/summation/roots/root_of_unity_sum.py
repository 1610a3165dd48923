"""`root_of_unity_sum`."""

from fractions import Fraction
from math import inf
from typing import Any, Unpack

from fdsum.algebra.expressions import as_name, read, variables_of, with_unit_named
from fdsum.algebra.products import Polynomial, Product
from fdsum.algebra.terms import Monomial
from fdsum.algebra.univariate import read_quotient
from fdsum.errors import FdsumError, LimitError
from fdsum.jobs.job import bypass, current_job, running
from fdsum.jobs.keywords import Options
from fdsum.limits import MAX_DEGREE
from fdsum.notation.arguments import as_modulus
from fdsum.notation.formula_text import is_symbolic
from fdsum.notation.messages import shortened
from fdsum.notation.tree_values import read_linear
from fdsum.quasipolynomials.quasipolynomial import QuasiPolynomial, require_version
from fdsum.summation.roots.any_denominator import sum_of_quotient
from fdsum.summation.roots.by_remainders import remainders_seconds
from fdsum.summation.roots.circle import CircleFunction, polynomial_ball
from fdsum.summation.roots.in_modulus import Growth, Question, formula_in_modulus
from fdsum.summation.roots.over_rationals import euler_exponents
from fdsum.summation.roots.ranges import Progression, RangeSum, Terms
from fdsum.summation.roots.singularities import pole_error
from fdsum.summation.roots.with_parameters import sum_with_parameters

_UNIT = "I"
_WORTH_CHOOSING = 8  # factors below, from which the engine may be the slower route


def root_of_unity_sum(
    expr: Any,
    b: Any,
    *,
    include_one: bool = False,
    skip_poles: bool = False,
    var: Any = None,
    threads: Any = None,
    **options: Unpack[Options],
) -> Any:
    """The sum of F(xi^k) over k = 1..b-1, for xi = exp(2 pi i / b). There is no factor 1/b.

    F is a rational function, as text, a SymPy expression or a `ShortRational`, in which I is the
    imaginary unit. `include_one` adds F(1). A singularity that cancels is no obstacle. A pole at
    one of the roots is refused, unless `skip_poles` leaves it out. So is a value that is not
    rational.

    >>> root_of_unity_sum("1/(1 + z + z^2 + z^3)", 19, include_one=True)
    Fraction(57, 4)
    >>> root_of_unity_sum("1/(1 - z^(10^20))", 10**30 + 1)
    Fraction(500000000000000000000000000000, 1)

    A symbol for b gives a `QuasiPolynomial`. With `var`, other names are parameters, and the result
    is a `ShortRational`.

    >>> print(root_of_unity_sum("(I*(z + 1)/(z - 1))^2", "b"))
    (b - 1)*(b - 2)/3
    >>> print(root_of_unity_sum("1/(1 - g*r)", 5, var="r", include_one=True))
    5/(1 - g^5)

    If the denominator is a product of cyclotomic polynomials, the cost is polynomial in log b.
    Otherwise the digits of the sum are proportional to b, and a limit applies. The keywords for
    long jobs are those of `fourier_dedekind`. `check`, `checkpoint` and `executor` need a
    cyclotomic denominator and no parameters, and a warning says where they have no effect.
    """
    with running(root_of_unity_sum, threads, options):
        modulus = None if is_symbolic(b) else as_modulus(b)
        f = _Function(expr, var, include_one, skip_poles)
        if modulus is None:
            return f.formula(b)
        if f.parameters:
            bypass("a sum with parameters")
            return sum_with_parameters(f.algebra, f.parts, f.name, modulus, include_one, skip_poles)
        return f.value(modulus)


class _Roots(Terms):
    def __init__(self, function: CircleFunction, b: int) -> None:
        self.progressions = [Progression(function, Fraction(1, b), Fraction(0))]

    def is_symmetric(self, twice: int) -> bool:
        return False  # the range is always whole periods

    def has_period(self, length: int) -> bool:
        return False


class _Function:
    def __init__(self, expr: Any, var: Any, include_one: bool, skip_poles: bool) -> None:
        self._given, self._first, self._skip_poles = expr, int(not include_one), skip_poles
        expr, has_unit = with_unit_named(expr, _UNIT)
        names, self._var = variables_of(expr), None if var is None else as_name(var)
        # Where I is the only name, it is the variable.
        self._has_unit = has_unit or (
            _UNIT in names and self._var != _UNIT and bool(names - {_UNIT} or var)
        )
        names -= {_UNIT} if self._has_unit else set()
        if self._var is None and len(names) > 1:
            raise FdsumError(
                f"the function holds {shortened(', '.join(sorted(names)))}; var (--var) says which "
                "of them is the root of unity"
            )
        self.name = self._var or min(names, default="z")
        self.parameters = sorted(names - {self.name})
        if self.parameters and self.name not in names:
            raise FdsumError(
                f"var is {shortened(self.name)}, which does not occur in this function of "
                f"{shortened(', '.join(self.parameters))}"
            )
        if self.parameters and self._has_unit:
            raise FdsumError("a function with parameters must have rational coefficients, and no I")
        self.algebra, (self.parts, _) = read(expr, self.name)

    def _on_circle(self, most: int = 0) -> CircleFunction:
        try:
            return CircleFunction([self._moved(part) for part in self.parts], 4, most)
        except ZeroDivisionError:
            raise FdsumError("the expression divides by zero") from None

    def _moved(self, part: Product) -> Product:
        names = self.algebra.names
        u, w = names.index(self.name), names.index(_UNIT) if self._has_unit else None

        def moved(m: Monomial) -> Monomial:
            return Monomial(m.coefficient, (m.exponents[u], 0 if w is None else m.exponents[w]))

        return Product(
            moved(part.monomial), {tuple(map(moved, p)): k for p, k in part.factors.items()}
        )

    def value(self, b: int) -> Fraction:
        if b == self._first:
            return Fraction(0)
        function, is_plain = self._on_circle(), not (self._has_unit or self._skip_poles)
        below = [(p, k) for part in function.parts for p, k in part.denominator().items()]
        if is_plain and not all(euler_exponents(p) for p, _ in below):
            return self._by_remainders(b)
        if sum(k for _, k in below) > MAX_DEGREE:
            raise LimitError(f"the denominator has more than {MAX_DEGREE:,} factors, the limit")
        total = RangeSum(_Roots(function, b), self._first, b)
        try:
            if not self._skip_poles and (k := total.pole()) is not None:
                raise self._pole(k, b)
        except LimitError:
            if not is_plain:
                raise
            return self._by_remainders(b)  # it decides by orders, and not by single roots
        may_choose = is_plain and sum(k for _, k in below) > _WORTH_CHOOSING
        may_choose &= not current_job().engine_keywords
        if may_choose and 3 * self._remainders_seconds(b) < total.seconds():
            return self._by_remainders(b)
        return total.value()

    def _by_remainders(self, b: int) -> Fraction:
        bypass("a sum by remainders modulo its denominator")
        return sum_of_quotient(read_quotient(self._given), b, not self._first)

    def _remainders_seconds(self, b: int) -> float:
        below = [(p, k) for part in self.parts for p, k in part.denominator().items()]
        spans = (
            (max(sum(m.exponents) for m in p) - min(sum(m.exponents) for m in p)) * k
            for p, k in below
        )
        degree = sum(spans)
        return (
            remainders_seconds(degree, sum(k for _, k in below), b) if degree <= MAX_DEGREE else inf
        )

    def _pole(self, k: int, b: int) -> FdsumError:
        below = (p for part in self.parts for p in part.denominator())
        factor = next((p for p in below if self._vanishes(p, Fraction(k, b))), None)
        return pole_error(k, b, self.algebra.text(factor) if factor else "")

    def _vanishes(self, p: Polynomial, turn: Fraction) -> bool:
        """Only for a message, so a ball will do."""
        (moved,) = self._moved(Product(p[0], {p: 1})).factors
        return bool(polynomial_ball(moved, turn, 4).contains(0))

    def formula(self, b: Any) -> QuasiPolynomial:
        variable, modulus = read_linear(b, "b")
        if not variable:
            raise FdsumError(
                f"b must be an integer, or else hold a symbol, not {shortened(str(b))!r}"
            )
        if self.parameters:
            raise FdsumError("with parameters, the sum is no quasi-polynomial in b; give b a value")
        if variable == self.name and variable in variables_of(
            with_unit_named(self._given, _UNIT)[0]
        ):
            raise FdsumError(
                f"{shortened(variable)} cannot be both the modulus and the root of unity"
            )
        if modulus.slope <= 0 or modulus.slope.denominator > 1 or modulus.shift.denominator > 1:
            raise FdsumError(f"b must be an integer that grows with {shortened(variable)}")
        function = self._on_circle()

        def value(n: int) -> tuple[Fraction, bool]:
            if (size := int(modulus(n))) == self._first:
                return Fraction(0), False
            total = RangeSum(_Roots(function, size), self._first, size)
            return total.value(), not self._skip_poles and total.pole() is not None

        def identity() -> list[Any]:
            parts = [(m, list(factors.items())) for m, factors in function.parts]
            return ["roots", parts, function.stride, modulus, self._first, self._skip_poles]

        question = Question(
            variable=variable,
            modulus=modulus,
            growths=[Growth(self._on_circle(1), 1, Fraction(0))],
            order=4,
            period=1,
            least=1,
            degree=0,
            weight=lambda _: Fraction(1),
            value=value,
            identity=identity,
        )
        keywords = {
            "include_one": not self._first,
            "skip_poles": self._skip_poles,
            "var": self._var,
        }
        return formula_in_modulus(question, (_unpickled, (1, self._given, b, keywords)))


def _unpickled(version: int, expr: Any, b: Any, keywords: dict[str, Any]) -> Any:
    require_version(version, 1)
    return root_of_unity_sum(expr, b, **keywords)
