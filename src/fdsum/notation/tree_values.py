"""The value of a tree with no functions: a quotient of polynomials of low degree in its names."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from fdsum import limits
from fdsum.errors import FdsumError, LimitError
from fdsum.notation.formula_text import Tree, read_tree
from fdsum.notation.messages import shortened

_MAX_TERMS = 64  # an angle has at most four

_Number = int | Fraction
NamedTerms = dict[tuple[str, ...], _Number]  # by the names in each monomial, sorted


class NotLinear(FdsumError):
    """The caller knows what it was meant to be, and words the message."""


class Linear(NamedTuple):
    """slope n + shift."""

    slope: Fraction
    shift: Fraction

    def __call__(self, n: int) -> Fraction:
        return self.slope * n + self.shift


def _collected(pairs: Sequence[tuple[tuple[str, ...], _Number]]) -> NamedTerms:
    terms: NamedTerms = {}
    for names, x in pairs:
        terms[names] = terms.get(names, 0) + x
    for names, x in terms.items():
        if max(len(terms), len(names)) > _MAX_TERMS:
            raise NotLinear
        if (abs(x.numerator) | x.denominator).bit_length() > 4 * limits.MAX_COEFFICIENT_DIGITS:
            raise _too_long()
    return {names: x for names, x in terms.items() if x}


def _too_long() -> LimitError:
    return LimitError(
        f"a number has over {limits.MAX_COEFFICIENT_DIGITS:,} digits, which is the limit"
    )


def _times(p: NamedTerms, q: NamedTerms) -> NamedTerms:
    if p == _ONE or q == _ONE:
        return q if p == _ONE else p
    return _collected([(tuple(sorted(a + b)), x * y) for a, x in p.items() for b, y in q.items()])


_ONE: NamedTerms = {(): 1}


def _as_monomial(factors: Sequence[Tree]) -> NamedTerms | None:
    """A product of names, numbers and their reciprocals, which most angles are."""
    p, q, names = 1, 1, list[str]()
    for kind, branches, value in factors:
        if kind == "number":
            p *= value
        elif kind in ("name", "constant"):
            names.append("#" + value if kind == "constant" else value)
        elif kind == "^" and branches[1].value == -1 and type(branches[0].value) is int:
            q *= branches[0].value
        else:
            return None
    return _collected([(tuple(sorted(names)), p if q == 1 else Fraction(p, q))]) if q else None


def quotient_of(tree: Tree) -> tuple[NamedTerms, NamedTerms]:
    """A numerator and a denominator, which is 1 if it is a number. A constant has a # before it."""
    if (plain := _as_monomial(tree.branches if tree.kind == "*" else (tree,))) is not None:
        return plain, _ONE
    if tree.kind == "^":
        return _power(quotient_of(tree.branches[0]), exponent_of(tree.branches[1]))
    if tree.kind not in ("+", "*"):
        raise NotLinear
    above, below = quotient_of(tree.branches[0])
    for p, q in map(quotient_of, tree.branches[1:]):
        if tree.kind == "*":
            above, below = _times(above, p), _times(below, q)
        elif ratio := proportion(below, q):
            above = _collected([*above.items(), *((names, x * ratio) for names, x in p.items())])
        else:
            above, below = (
                _collected([*_times(above, q).items(), *_times(p, below).items()]),
                _times(below, q),
            )
    return above, below


def proportion(p: NamedTerms, q: NamedTerms) -> Fraction | None:
    """The number c with p = c q, for q != 0."""
    first = next(iter(q))
    ratio = Fraction(p.get(first, 0), q[first])
    return ratio if p == {names: x * ratio for names, x in q.items() if ratio} else None


def exponent_of(tree: Tree) -> int:
    if type(tree.value) is int:
        return tree.value
    if (value := proportion(*quotient_of(tree))) is None or value.denominator > 1:
        raise NotLinear
    return value.numerator


def _power(base: tuple[NamedTerms, NamedTerms], k: int) -> tuple[NamedTerms, NamedTerms]:
    above, below = base if k >= 0 else base[::-1]
    if not below:
        raise FdsumError("the expression divides by zero")
    if not any(above) and not any(below):
        x = Fraction(above.get((), 0), below[()])
        if (
            abs(k) * (max(abs(x.numerator), x.denominator).bit_length() - 1)
            > 4 * limits.MAX_COEFFICIENT_DIGITS
        ):
            raise _too_long()
        return _collected([((), x ** abs(k))]), _ONE
    if abs(k) > _MAX_TERMS:
        raise NotLinear
    result = _ONE, _ONE
    for _ in range(abs(k)):
        result = _times(result[0], above), _times(result[1], below)
    return result


def linear_of(tree: Tree, what: str) -> tuple[str, Linear]:
    """Its one name, which is empty for a number, and the function of that."""
    try:
        above, below = quotient_of(tree)
        name = min(tree.names(), default="")
        if any(below) or above.keys() - {(), (name,)}:
            raise NotLinear
    except NotLinear:
        names = shortened(", ".join(sorted(tree.names())))
        raise FdsumError(
            f"{what} must be a number, or linear in one symbol"
            + f"; it holds {names}" * bool(names)
        ) from None
    slope, shift = (Fraction(above.get(names, 0), below[()]) for names in ((name,), ()))
    return name if slope else "", Linear(slope, shift)


def read_linear(value: Any, what: str) -> tuple[str, Linear]:
    return linear_of(read_tree(value, what), what)
