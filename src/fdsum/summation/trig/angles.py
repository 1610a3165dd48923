"""A trigonometric summand, as a rational function of the exponentials of its angles."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from fdsum.algebra.products import Algebra, Product, Products
from fdsum.algebra.terms import Monomial, power, product
from fdsum.errors import FdsumError
from fdsum.notation.formula_text import EULER, PI, UNIT, Tree
from fdsum.notation.messages import shortened
from fdsum.notation.tree_values import (
    Linear,
    NamedTerms,
    NotLinear,
    exponent_of,
    quotient_of,
)
from fdsum.summation.trig.residue_class import WITH_MOTION

# Each function as a product of powers of the sine and of the cosine.
_POWERS = {
    "sin": (1, 0),
    "cos": (0, 1),
    "tan": (1, -1),
    "cot": (-1, 1),
    "sec": (0, -1),
    "csc": (-1, 0),
}
_HALF, _QUARTER = Fraction(1, 2), Fraction(1, 4)
_NONE = Fraction(0)
_ZERO = Linear(_NONE, _NONE)


class Angle(NamedTuple):
    """An angle of slow(k)/m + fast(k) turns, where m is the symbolic modulus if there is one."""

    slow: Linear
    fast: Linear
    is_sign: bool = False  # whether it is from (-1)^k or i^k, which have no values between the k


class Summand:
    """A summand's tree, its angles, and the variable and the modulus of a symbolic sum."""

    def __init__(self, tree: Tree, index: str) -> None:
        self.tree = tree
        self.index = index
        self.angles: list[Angle] = []
        self.variable = ""
        self.modulus = Linear(Fraction(0), Fraction(1))
        self.has_inner_sign = False  # whether a sign is more than a factor of the whole
        self._build = self._compiled(tree, True)

    @property
    def has_moving_angle(self) -> bool:
        """Whether an angle has a multiple of k that does not stand over the modulus."""
        return any(angle.fast.slope and not angle.is_sign for angle in self.angles)

    def rates(self, scale: int) -> list[int]:
        """The fast slope of each angle, times a `scale` that makes it whole. A sign has 0."""
        return [0 if x.is_sign else int(x.fast.slope * scale) for x in self.angles]

    def products(
        self,
        powers: Sequence[int],
        phases: Sequence[Fraction],
        order: int,
        rates: Sequence[int] = (),
    ) -> Products:
        """The summand with u^power exp(2 pi i phase) for the exp(i x) of each angle x.

        The phases become powers of w, whose order is a multiple of 4. With `rates`, there is a
        third variable v, and a factor v^rate. A division by 0 is a ZeroDivisionError.
        """
        of_w = [x.numerator * order // x.denominator % order for x in phases]
        columns = [powers, of_w, rates] if rates else [powers, of_w]
        exponentials = [Monomial(1, exponents) for exponents in zip(*columns, strict=True)]
        return self._build(_Values(Algebra(WITH_MOTION[: len(columns)]), exponentials, order))

    def _compiled(self, tree: Tree, is_factor: bool) -> "Callable[[_Values], Products]":
        """The function that builds a tree's value. `is_factor` says if no sum lies above it."""
        kind, branches, value = tree
        if kind == "number":
            return lambda x: x.algebra.number(value)
        if kind in ("+", "*"):
            parts = [self._compiled(branch, is_factor and kind == "*") for branch in branches]
            if kind == "+":
                return lambda x: x.algebra.add(part(x) for part in parts)
            return lambda x: reduce(x.algebra.multiply, (part(x) for part in parts))
        if kind == "^":
            return self._power(branches[0], branches[1], is_factor)
        if kind == "constant" and value == UNIT:
            return lambda x: [Product(x.power_of_i(1), {})]
        if kind == "exp":
            j = self._entered(self._angle(branches[0], (PI, UNIT), _HALF, "the argument of exp"))
            return lambda x: [Product(x.exponentials[j], {})]
        if kind in _POWERS:
            j = self._entered(self._angle(branches[0], (PI,), _HALF, f"the angle of {kind}"))
            return lambda x: x.function(j, *_POWERS[kind])
        name = {EULER: "e"}.get(value, value) or kind
        raise FdsumError(
            f"{shortened(name)} stands outside an angle; the summand must be a rational function "
            "of sin, cos, tan, cot, sec, csc, exp(i ...) and (-1)^k"
        )

    def _power(
        self, base: Tree, exponent: Tree, is_factor: bool
    ) -> "Callable[[_Values], Products]":
        if not exponent.names():
            try:
                k = exponent_of(exponent)
                inner = self._compiled(base, is_factor)
            except NotLinear:
                raise FdsumError("an exponent in the summand is not an integer") from None
            return lambda x: x.power(inner(x), k)
        turn = _turn_of(base)
        if not turn:
            raise FdsumError("an exponent that holds a symbol must have the base -1, i or e")
        angle = self._angle(exponent, (), turn, "the exponent of a sign")
        if angle.slow != _ZERO or any((x / turn).denominator > 1 for x in angle.fast):
            raise FdsumError(f"the exponent of a sign must be an integer for every {self.index}")
        self.has_inner_sign |= not is_factor
        j = self._entered(angle._replace(is_sign=True))
        return lambda x: [Product(x.exponentials[j], {})]

    def _entered(self, angle: Angle) -> int:
        self.angles.append(angle)
        return len(self.angles) - 1

    def _angle(self, tree: Tree, constants: Sequence[str], turn: Fraction, what: str) -> Angle:
        """Reads a tree that is these constants times a number, and gives that many `turn`s."""
        units = sorted(f"#{name}" for name in constants)
        try:
            above, below = quotient_of(tree)
            if any(list(names[: len(units)]) != units for names in above):
                raise NotLinear
            turn = turn if any(below) or below[()] == 1 else turn / below[()]
            turns = {names[len(units) :]: turn * x for names, x in above.items()}
            return self._over_modulus(turns, below if any(below) else {(): 1})
        except NotLinear:
            unit = {0: "", 1: "pi times ", 2: "i pi times "}[len(units)]
            raise FdsumError(
                f"{what} must be {unit}a rational number that is linear in "
                f"{shortened(self.index)}; a symbol may stand only for the modulus, as n does in "
                "pi*k/n or pi*k/(2n + 1)"
            ) from None

    def _over_modulus(self, above: dict[tuple[str, ...], Fraction], below: NamedTerms) -> Angle:
        """The angle above/below, whose symbolic denominator becomes the summand's modulus."""
        k = self.index
        symbols = {name for names in (*above, *below) for name in names} - {k}
        if not symbols and below == {(): 1}:
            if above.keys() - {(), (k,)}:
                raise NotLinear
            return Angle(_ZERO, Linear(above.get((k,), _NONE), above.get((), _NONE)))
        n = min(symbols, default="")
        both = tuple(sorted((k, n)))
        if (
            n[:1] in ("", "#")
            or (n,) not in below
            or below.keys() - {(), (n,)}
            or above.keys() - {(), (k,), (n,), both}
        ):
            raise NotLinear
        slope = Fraction(below[n,])
        ratio = Fraction(below.get((), 0), below[n,])
        modulus = Linear(Fraction(ratio.denominator), Fraction(ratio.numerator))
        if self.variable and (self.variable, self.modulus) != (n, modulus):
            raise FdsumError("the angles of the summand have different symbolic moduli")
        self.variable, self.modulus = n, modulus
        fast = [above.get(names, 0) / slope for names in (both, (n,))]
        rests = (
            above.get(names, 0) - x * below.get((), 0)
            for names, x in zip(((k,), ()), fast, strict=True)
        )
        return Angle(Linear(*(x * modulus.slope / slope for x in rests)), Linear(*fast))


def _turn_of(base: Tree) -> Fraction | None:
    """The turn of a base that is -1, i or -i, and None for any other."""
    try:
        above, below = quotient_of(base)
    except NotLinear:
        return None
    roots: list[tuple[NamedTerms, Fraction]] = [({(): -1}, _HALF)]
    roots += [({(f"#{UNIT}",): sign}, sign * _QUARTER) for sign in (1, -1)]
    return next((turn for root, turn in roots if (above, below) == (root, {(): 1})), None)


class _Values(NamedTuple):
    """The algebra that a summand is built in, with exp(i x) for each angle x, and w's order."""

    algebra: Algebra
    exponentials: Sequence[Monomial]
    order: int

    def power(self, base: Products, k: int) -> Products:
        if k < 0 and not (self.algebra.single_fraction(base) if len(base) > 1 else base):
            raise ZeroDivisionError
        return self.algebra.raised(base, k)

    def power_of_i(self, k: int) -> Monomial:
        exponents = 0, k * self.order // 4, 0
        return Monomial(1, exponents[: len(self.algebra.names)])

    def function(self, j: int, sines: int, cosines: int) -> Products:
        """For e = exp(i x), sin x = (i/2) (1 - e^2)/e and cos x = (1 + e^2)/(2 e)."""
        e = self.exponentials[j]
        twice = e._replace(coefficient=2)
        monomial = product(self.power_of_i(sines), power(twice, -sines - cosines))
        one = self.power_of_i(0)
        square = power(e, 2)
        factors = {(one, square._replace(coefficient=-1)): sines, (one, square): cosines}
        return [Product(monomial, {p: k for p, k in factors.items() if k})]
