"""A formula with functions, as text or from SymPy, read into a tree."""

import re
from collections.abc import Container, Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from fdsum import limits
from fdsum.errors import FdsumError, LimitError, WrongTypeError
from fdsum.notation.arguments import as_rational
from fdsum.notation.characters import TypedText
from fdsum.notation.expression_text import drop_equation_number, parse_expression
from fdsum.notation.grammar import NAME
from fdsum.notation.messages import both_readings, describe, quote, shortened
from fdsum.notation.sage_objects import is_from_sage, sage_text
from fdsum.notation.sympy_import import is_from_sympy

PI, UNIT, EULER = "pi", "I", "E"

_PLAIN = ("sin", "cos", "tan", "cot", "sec", "csc", "exp", "floor")
_SPELLINGS = {"cosec": "csc", "tg": "tan", "ctg": "cot", "cotan": "cot", **{x: x for x in _PLAIN}}
_FUNCTIONS = {form: name for x, name in _SPELLINGS.items() for form in (x, x.title(), x.upper())}
_CONSTANTS = {"pi": PI, "Pi": PI, "PI": PI, "i": UNIT, "I": UNIT, "e": EULER, "E": EULER}
_LATEX = {
    re.compile(r"\\(?:left|right|displaystyle|[Bb]igg?[lr]?)\b|\\[,;! ]|\$"): " ",
    re.compile(r"\\(?:cdot|times)(?![A-Za-z])"): "*",
    re.compile(r"\\(?:mathrm|operatorname)\{(\w+)\}"): r" \1 ",
    re.compile(r"\\lfloor(?![A-Za-z])"): " floor(",
    re.compile(r"\\rfloor(?![A-Za-z])"): ")",
    re.compile(r"°|\^(?:\{\\circ\}|\\circ)"): " * (pi/180)",
    re.compile("π"): " pi ",
}
_FRACTION = re.compile(r"\\[dt]?frac\s*\{((?:[^{}]|\{[^{}]*\})*)\}\s*\{((?:[^{}]|\{[^{}]*\})*)\}")
_MIXED_NUMBER = re.compile(r"(?<![\w^])([0-9]++)\s*\\[dt]?frac\s*\{([0-9]+)\}\s*\{([0-9]+)\}")
_BACKSLASH = re.compile(r"\\")


class Tree(NamedTuple):
    """A "number", "name" or "constant" has a value; "+", "*", "^" and a function have branches."""

    kind: str
    branches: tuple["Tree", ...] = ()
    value: Any = None

    def nodes(self) -> Iterator["Tree"]:
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += node.branches

    def names(self) -> set[str]:
        return {node.value for node in self.nodes() if node.kind == "name"}


class _Trees:
    function_names: Container[str] = _FUNCTIONS
    constant_names: Container[str] = _CONSTANTS

    def __init__(self, own: Iterable[str]) -> None:
        self._own = set(own)

    def number(self, x: int | Fraction) -> Tree:
        return Tree("number", value=x)

    def variable(self, name: str) -> Tree:
        is_constant = name in _CONSTANTS and name not in self._own
        return Tree("constant", value=_CONSTANTS[name]) if is_constant else Tree("name", value=name)

    def negate(self, value: Tree) -> Tree:
        return self.multiply(self.number(-1), value)

    def add(self, summands: list[Tree]) -> Tree:
        return Tree("+", tuple(summands))

    def multiply(self, left: Tree, right: Tree) -> Tree:
        return Tree("*", (*(left.branches if left.kind == "*" else (left,)), right))

    def divide(self, left: Tree, right: Tree) -> Tree:
        return self.multiply(left, self.power(right, self.number(-1)))

    def power(self, base: Tree, exponent: Tree) -> Tree:
        is_exp = base == Tree("constant", value=EULER)
        return self.call("exp", exponent) if is_exp else Tree("^", (base, exponent))

    def call(self, name: str, argument: Tree) -> Tree:
        return Tree(_FUNCTIONS[name], (argument,))


def _spaced(typed: str, own: Iterable[str]) -> TypedText:
    """With LaTeX made plain, and a word such as ik or kpi cut into the names that it is made of."""
    text = TypedText(typed)
    has_latex = "\\" in text.plain
    if has_latex and (mixed := _MIXED_NUMBER.search(text.plain)):
        whole, above, below = mixed.groups()
        text.warnings["mixed"] = both_readings(
            quote(mixed[0]), f"{whole}*{above}/{below}", f"({whole} + {above}/{below})"
        )
    for _ in range(limits.MAX_DEPTH if has_latex else 0):
        if not text.replace(_FRACTION, r"((\1)/(\2))"):
            break
    for pattern, plain in _LATEX.items() if has_latex or not text.plain.isascii() else ():
        text.replace(pattern, plain)
    drop_equation_number(text)
    if has_latex:
        text.replace(_BACKSLASH, " ")
    known = sorted({*own, "pi", "Pi", "i", "I"}, key=len, reverse=True)
    piece = re.compile("|".join(map(re.escape, known)))

    def cut(word: re.Match[str]) -> str:
        pieces = piece.findall(word[0]) if word[0] not in _FUNCTIONS else []
        return " ".join(pieces) if "".join(pieces) == word[0] else word[0]

    text.replace(NAME, cut)
    return text


def read_tree(expression: Any, what: str, own: Iterable[str] = ()) -> Tree:
    """`own` are names that the caller has given a meaning, even if one of them is i or e."""
    if is_from_sage(expression, kind="Expression"):
        own = {*own, *map(str, expression.variables())}
    trees, expression = _Trees(own), sage_text(expression, [*_PLAIN, *_CONSTANTS])
    if not isinstance(expression, str):
        return _from_object(expression, what, trees, 0)
    if len(expression) > limits.MAX_FORMULA:
        raise LimitError(f"{what} is longer than {limits.MAX_FORMULA:,} characters, the limit")
    return parse_expression(_spaced(expression, own), what, trees, trees, trees)


def is_symbolic(value: Any) -> bool:
    """Whether it is text, or an expression with a symbol."""
    if is_from_sage(value, kind="Expression"):
        return bool(value.variables())
    return isinstance(value, str) or (is_from_sympy(value) and bool(value.free_symbols))


def _from_object(node: Any, what: str, trees: _Trees, depth: int) -> Tree:
    if not is_from_sympy(node) or node.is_Rational:
        try:
            return trees.number(as_rational(node, what))
        except WrongTypeError:
            raise WrongTypeError(
                f"{what} must be an exact number, text or a SymPy expression, not {describe(node)}"
            ) from None
    if depth > limits.MAX_DEPTH:
        raise LimitError(f"{what} is nested more than {limits.MAX_DEPTH} deep, the limit")
    kind = type(node).__name__
    if node.is_Symbol:
        return Tree("name", value=node.name)
    if constant := {"Pi": PI, "ImaginaryUnit": UNIT, "Exp1": EULER}.get(kind):
        return Tree("constant", value=constant)
    if kind not in ("Add", "Mul", "Pow", *_PLAIN):
        raise FdsumError(f"{what} holds SymPy's {shortened(kind)}, which cannot stand here")
    branches = tuple(_from_object(x, what, trees, depth + 1) for x in node.args)
    return Tree({"Add": "+", "Mul": "*", "Pow": "^"}.get(kind, kind), branches)
