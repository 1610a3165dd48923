"""Rational expressions in text. Nothing is evaluated as code.

    sum     = product {("+" | "-") product}
    product = power {["*" | "/"] power}
    power   = ("+" | "-") power | atom [("^" | "**") power]
    atom    = digits | name | "(" sum ")"

A product may be written with a space, as in 1 - x u, except where it could be misread.
"""

import re
from typing import NoReturn

from fdsum import limits
from fdsum.errors import FdsumError, LimitError
from fdsum.notation.digits import from_decimal
from fdsum.notation.messages import shortened
from fdsum.symbolic.text.algebra import Algebra, Products

_LETTER = r"A-Za-z\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9"  # Latin and Greek
NAME = re.compile(rf"[{_LETTER}][{_LETTER}0-9_]*")
_TOKEN = re.compile(rf"[0-9]+(?:\.|[eE][-+]?[0-9])?|{NAME.pattern}|\*\*|\S")
_PASTED = str.maketrans("\u2212\u2013\u00b7\u22c5\u00d7", "--***")


def names_in(text: str) -> set[str]:
    if len(text) > limits.MAX_TEXT:
        raise LimitError(f"the expression is longer than {limits.MAX_TEXT:,} characters, the limit")
    return set(NAME.findall(text))


def parse(text: str, algebra: Algebra) -> Products:
    """`algebra` has every variable of `names_in(text)`."""
    return _Parser(text, algebra).whole()


class _Parser:
    def __init__(self, text: str, algebra: Algebra) -> None:
        self._text, self._algebra = text, algebra
        self._tokens = _TOKEN.finditer(text.translate(_PASTED))
        self._next, self._place = "", 0
        self._take()

    def whole(self) -> Products:
        value = self._sum(0)
        if self._next:
            self._unexpected()
        return value

    def _sum(self, depth: int) -> Products:
        summands = [self._product(depth)]
        while self._next in ("+", "-"):
            summands.append(self._product(depth))  # its sign is read as part of its first factor
        return summands[0] if len(summands) == 1 else self._algebra.add(summands)

    def _product(self, depth: int) -> Products:
        value, operator = self._power(depth), "*"
        while True:
            if self._next in ("*", "/"):
                operator = self._take()
            elif self._next != "(" and not NAME.match(self._next):
                return value
            elif operator == "/":
                self._refuse("a product after / is ambiguous; write * or add brackets")
            combine = self._algebra.multiply if operator == "*" else self._algebra.divide
            value = combine(value, self._power(depth))

    def _power(self, depth: int) -> Products:
        if depth > limits.MAX_DEPTH:
            raise LimitError(
                f"the expression is nested more than {limits.MAX_DEPTH} deep, the limit"
            )
        if self._next in ("+", "-"):
            sign = self._algebra.number(1 if self._take() == "+" else -1)
            return self._algebra.multiply(sign, self._power(depth + 1))
        base = self._atom(depth)
        if self._next not in ("^", "**"):
            return base
        self._take()
        return self._algebra.power(base, self._power(depth + 1))

    def _atom(self, depth: int) -> Products:
        if self._next == "(":
            self._take()
            value = self._sum(depth + 1)
            if self._next != ")":
                self._unexpected()
            self._take()
            return value
        if NAME.match(self._next):
            end = self._place + len(self._next)
            name = self._take()
            if self._next == "(" and (self._place == end or len(name.rstrip("0123456789")) > 1):
                self._refuse(f"there are no functions; for a product write {shortened(name)}*(...)")
            return self._algebra.variable(name)
        if not re.match("[0-9.]", self._next):
            self._unexpected()
        if not self._next.isdigit():
            self._refuse("decimals are not exact; write a fraction such as 1/2, or a power of 10")
        return self._algebra.number(from_decimal(self._take()))

    def _take(self) -> str:
        taken, match = self._next, next(self._tokens, None)
        self._next, self._place = (match[0], match.start()) if match else ("", len(self._text))
        return taken

    def _unexpected(self) -> NoReturn:
        self._refuse(
            f"{shortened(self._next)!r} is out of place" if self._next else "it ends early"
        )

    def _refuse(self, cause: str) -> NoReturn:
        raise FdsumError(
            f"cannot read {shortened(self._text)!r} at character {self._place + 1}: {cause}"
        )
