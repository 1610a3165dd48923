"""Linear constraints as people write them, or as SymPy holds them, read into a `System`.

x, y >= 0,  0 <= z < 5;  3x + y/2 = 7 and x ≤ y
"""

import re
import sys
from collections.abc import Iterator
from functools import reduce
from itertools import islice
from typing import Any

from fdsum.errors import FdsumError, LimitError, WrongTypeError, in_context
from fdsum.limits import MAX_DEPTH, MAX_ENTRIES, MAX_TEXT
from fdsum.notation.arguments import as_exact, is_single
from fdsum.notation.characters import normalize
from fdsum.notation.grammar import NAME, Unreadable, natural_order, parse, require_plain_numerals
from fdsum.notation.linear import Form, FormArithmetic
from fdsum.notation.messages import describe, quote
from fdsum.notation.sage_objects import sage_text
from fdsum.notation.system import IntegerRows, System, cleared, require_size

HAS_RELATION = re.compile(r"[<=>\u2260-\u2267\u2a7d\u2a7e]|\\[lg]e")

_SPELLINGS = {
    r"[\u2264\u2266\u2a7d]|\\le(?:q|qslant)?(?![a-z])|=<": "<=",
    r"[\u2265\u2267\u2a7e]|\\ge(?:q|qslant)?(?![a-z])|=>": ">=",
    r"==": "=",
    r"\\cdot(?![a-z])": "*",
    r"(?<=[^\W\d_])(?:\[([0-9]+)\]|(_)\{([0-9]+)\})": r"\1\2\3",  # x[1] and x_{1}
    r"[;\u2227]|&&?|\band\b|\\\\": ",",
    r"(?<=[-+*/<=>])\s+|(?<!\s)\s+(?=[<=>])": " ",  # a constraint may go on over a line's end
}
_SUBSCRIPTS = str.maketrans(
    "\u2080\u2081\u2082\u2083\u2084\u2085\u2086\u2087\u2088\u2089", "0123456789"
)
_RELATION = re.compile(r"(<=|>=|!=|[<>=\u2260])")
_GROUPED = re.compile(r"(?<![\w.])[0-9]{1,3},[0-9]{3}(?![0-9])")

Comparison = tuple[Form, str]  # a form, and one of >=, > and = that holds between it and 0


def read_constraints(given: Any) -> System:
    """Text, a relation of SymPy or Sage, or an iterable of these."""
    linear = FormArithmetic()
    found: list[Comparison] = []
    for item in map(sage_text, [given] if is_single(given) else islice(given, MAX_ENTRIES + 1)):
        found += comparisons(item, linear) if isinstance(item, str) else _from_sympy(item, linear)
    if not found:
        raise FdsumError("there is no constraint, such as 0 <= x <= 5")
    return to_system(found, tuple(sorted(linear.names, key=natural_order)))


def to_system(found: list[Comparison], names: tuple[str, ...]) -> System:
    require_size(len(found), len(names))

    def rows(wanted: str) -> IntegerRows:
        forms = (form for form, relation in found if relation == wanted)
        return cleared([form.get(name, 0) for name in ("", *names)] for form in forms)

    return System(names, rows(">="), rows(">"), rows("="))


def comparisons(text: str, linear: FormArithmetic) -> Iterator[Comparison]:
    if len(text) > MAX_TEXT:
        raise LimitError(f"the constraints have more than {MAX_TEXT:,} characters, the limit")
    text = normalize(text).translate(_SUBSCRIPTS).strip("$")
    if text[:1] + text[-1:] in ("{}", "[]") and not re.search(
        r"[][{}]", re.sub(r"\[\d+\]|\{\d+\}", "", text[1:-1])
    ):
        text = text[1:-1]
    if grouped := _GROUPED.search(text):
        raise FdsumError(
            f"{quote(grouped[0])} is ambiguous: a comma parts constraints, so write a number "
            "without commas, and a space after each comma"
        )
    for pattern, plain in _SPELLINGS.items():
        text = re.sub(pattern, plain, text)
    require_plain_numerals(text)
    listed: list[str] = []  # as in x, y >= 0
    for piece in filter(None, map(str.strip, re.split(r"[,\r\n]", text))):
        first, *rest = _RELATION.split(piece)
        if not rest and NAME.fullmatch(piece):
            listed.append(piece)
            continue
        if not rest or (listed and not NAME.fullmatch(first.strip())):
            raise _no_relation(listed[0] if rest else piece)
        for left in (*listed, first):
            yield from _chain(piece, [left, *rest], linear)
        listed = []
    if listed:
        raise _no_relation(listed[0])


def _no_relation(piece: str) -> FdsumError:
    return FdsumError(f"{quote(piece)} is no constraint: it has none of <=, <, =, > and >=")


def _chain(piece: str, words: list[str], linear: FormArithmetic) -> Iterator[Comparison]:
    try:
        sides = [parse(side, linear, linear) for side in words[::2]]
        for left, relation, right in zip(sides, words[1::2], sides[1:], strict=False):
            yield _compared(left, relation, right, linear)
    except Unreadable as error:
        raise in_context(error, f"cannot read {quote(piece)}: ") from None
    except FdsumError as error:
        raise in_context(error, f"{quote(piece)} ") from None


def _compared(left: Form, relation: str, right: Form, linear: FormArithmetic) -> Comparison:
    if relation in ("!=", "\u2260"):
        raise FdsumError("says that two sides differ, and so gives no convex set")
    if relation[0] == "<":
        left, right = right, left
    return linear.add([left, linear.negate(right)]), relation.replace("<", ">").replace("==", "=")


def _from_sympy(item: Any, linear: FormArithmetic) -> list[Comparison]:
    """Whoever holds a SymPy relation has imported SymPy, so it is never imported here."""
    sympy = sys.modules.get("sympy")
    if sympy and isinstance(item, sympy.And):
        return [found for part in item.args for found in _from_sympy(part, linear)]
    if sympy and (item is sympy.true or item is sympy.false):
        return [({"": 0 if item else -1}, ">=")]
    if not sympy or not isinstance(item, sympy.Rel):
        advice = (
            "; in SymPy an equation is Eq(x, y), and not x == y" if isinstance(item, bool) else ""
        )
        raise WrongTypeError(
            f"a constraint must be text or a SymPy relation, not {describe(item)}{advice}"
        )
    try:
        left, right = (_form(side, linear, 0) for side in item.args)
        return [_compared(left, item.rel_op, right, linear)]
    except FdsumError as error:
        raise in_context(error, f"{describe(item)} ") from None


def _form(node: Any, linear: FormArithmetic, depth: int) -> Form:
    if depth > MAX_DEPTH:
        raise LimitError(f"is nested more than {MAX_DEPTH} deep, which is the limit")
    if node.is_Symbol:
        if not NAME.fullmatch(name := re.sub(r"\[([0-9]+)\]$", r"\1", node.name)):
            raise FdsumError(
                f"has the variable {quote(name)}; use a letter, then letters, digits or _"
            )
        return linear.variable(name)
    if node.is_Number:
        return linear.number(as_exact(node, "has a number that"))
    if not (node.is_Add or node.is_Mul or node.is_Pow):
        raise FdsumError(f"is not linear with rational coefficients: it has {describe(node)}")
    parts = [_form(part, linear, depth + 1) for part in node.args]
    if node.is_Add:
        return linear.add(parts)
    return reduce(linear.multiply if node.is_Mul else linear.power, parts)
