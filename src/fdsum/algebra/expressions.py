"""A user's expression, as text, from SymPy, Sage or us, read into an `Algebra`."""

import sys
from fractions import Fraction
from functools import reduce
from typing import Any, Protocol, runtime_checkable

from fdsum import limits
from fdsum.algebra.products import Algebra, Products
from fdsum.algebra.terms import Term
from fdsum.errors import FdsumError, LimitError, WrongTypeError, warn
from fdsum.notation.characters import TypedText
from fdsum.notation.expression_text import drop_equation_number, parse_expression
from fdsum.notation.grammar import NAME, UNREAD_NAME, names_in, natural_order
from fdsum.notation.messages import quote, shortened
from fdsum.notation.sage_objects import is_from_sage, sage_text
from fdsum.notation.similar_names import warnings_of_names
from fdsum.notation.sympy_import import is_from_sympy


@runtime_checkable
class _SumOfTerms(Protocol):
    """A `ShortRational`, which is built on this module."""

    variables: tuple[str, ...]
    terms: tuple[Term, ...]


def read(*expressions: Any) -> tuple[Algebra, list[Products]]:
    """The expressions, in one algebra of all their variables."""
    # Symbols and lone names are the caller's own choice, so only other text can hold a slip.
    is_typed = any(isinstance(x, str) and not NAME.fullmatch(x) for x in expressions)
    expressions = tuple(map(sage_text, expressions))
    names = {name for expression in expressions for name in variables_of(expression)}
    algebra = Algebra(sorted(names, key=natural_order))
    values = [_read(expression, algebra) for expression in expressions]
    if is_typed and (doubt := next(warnings_of_names(names, are_factors=True), None)):
        warn(doubt)
    return algebra, values


def as_name(variable: Any) -> str:
    """The name of a variable that is given as text, or as a symbol of SymPy or Sage."""
    name = variable.name if is_from_sympy(variable) and variable.is_Symbol else sage_text(variable)
    if not isinstance(name, str):
        raise WrongTypeError(
            f"a variable must be a name or a SymPy symbol, not of type {type(variable).__name__}"
        )
    if not NAME.fullmatch(name):
        raise FdsumError(
            f"{quote(name)} cannot name a variable: use a letter, then letters, digits or _"
        )
    return name


def with_unit_named(expression: Any, name: str) -> tuple[Any, bool]:
    """With a symbol of this name for the imaginary unit, and whether it had that."""
    if is_from_sage(expression, kind="Expression"):
        text = sage_text(expression, [name])
        return text, name in names_in(text) - set(map(str, expression.variables()))
    if not is_from_sympy(expression):
        return expression, False
    variables_of(expression)  # it refuses one that is too deep to search
    sympy = sys.modules["sympy"]
    return expression.xreplace({sympy.I: sympy.Symbol(name)}), expression.has(sympy.I)


def variables_of(expression: Any) -> set[str]:
    if isinstance(expression := sage_text(expression), str):
        if len(expression) > limits.MAX_TEXT:
            raise LimitError(
                f"the expression is longer than {limits.MAX_TEXT:,} characters, the limit"
            )
        names = names_in(_plain(expression).plain)
        if any(map(UNREAD_NAME.fullmatch, names)):
            # A call such as sqrt(2) is refused here, before a caller takes sqrt for a variable.
            _read(expression, Algebra(sorted(names)))
        return names
    if isinstance(expression, int | Fraction):
        return set()
    if isinstance(expression, _SumOfTerms):  # those that occur
        monomials = [m for term in expression.terms for m in (term.numerator, *term.denominator)]
        variables = enumerate(expression.variables)
        return {name for i, name in variables if any(m.exponents[i] for m in monomials)}
    if not is_from_sympy(expression):
        raise WrongTypeError(
            "an expression must be text, a SymPy expression, one of Sage or a ShortRational, "
            f"not of type {type(expression).__name__}"
        )
    symbols: dict[str, Any] = {}
    level = {expression}
    for _ in range(limits.MAX_DEPTH):
        for symbol in (node for node in level if node.is_Symbol):
            if symbols.setdefault(as_name(symbol), symbol) != symbol:
                raise FdsumError(f"two different SymPy symbols are both named {symbol.name}")
        if not (level := {child for node in level for child in node.args}):
            return set(symbols)
    raise LimitError(f"the expression is nested more than {limits.MAX_DEPTH} deep, the limit")


def _plain(typed: str) -> TypedText:
    text = TypedText(typed)
    drop_equation_number(text)
    return text


def _read(node: Any, algebra: Algebra) -> Products:
    if isinstance(node, str):
        return parse_expression(_plain(node), "the expression", algebra, algebra)
    if isinstance(node, int | Fraction):
        return algebra.number(node)
    if isinstance(node, _SumOfTerms):
        return algebra.terms(node.terms, node.variables)
    if node.is_Symbol:
        return algebra.variable(node.name)
    if node.is_Rational:
        return algebra.number(Fraction(int(node.p), int(node.q)))
    if node.is_Add:
        return algebra.add(_read(part, algebra) for part in node.args)
    if node.is_Mul:
        return reduce(algebra.multiply, (_read(part, algebra) for part in node.args))
    if node.is_Pow and node.exp.is_Integer:
        return algebra.power(_read(node.base, algebra), _read(node.exp, algebra))
    try:
        text = shortened(str(node))
    except ValueError:  # it holds an integer that Python will not print
        text = f"{type(node).__name__}(...)"
    raise FdsumError(f"{text} is not a rational function with exact rational coefficients")
