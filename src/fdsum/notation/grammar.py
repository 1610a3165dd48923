"""The one grammar of all that people type. Nothing is evaluated as code.

    sum     = product {("+" | "-") product}
    product = power {["*" | "/"] power}
    power   = ("+" | "-") power | atom [("^" | "**") power]
    atom    = numeral | name | "(" sum ")" | "[" sum "]" | "{" sum "}"
    numeral = digits [["." digits] ("e" | "E") ["+" | "-"] digits]

Where there are `Functions`, an atom may also be a call, as in sin(x), Sin[x] and sin^2(x).

What the text means is up to an `Arithmetic`: an integer, a linear form, a rational function or a
tree. A product may be written with a space, as in 1 - x u, except where it could be misread.
"""

import re
from collections.abc import Container
from typing import Generic, NoReturn, Protocol, TypeVar

from fdsum.errors import FdsumError, LimitError, in_context
from fdsum.limits import MAX_DEPTH, MAX_DIGITS
from fdsum.notation.digits import from_decimal
from fdsum.notation.messages import quote, shortened

_V = TypeVar("_V")

_LETTER = r"A-Za-z\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9"  # Latin and Greek
NAME = re.compile(rf"[{_LETTER}][{_LETTER}0-9_]*")
_NUMERAL = re.compile(r"([0-9]++(?:_[0-9]++)*+)(?:\.([0-9]*+))?(?:[eE]([-+]?)([0-9]++))?")
_TOKEN = re.compile(rf"{_NUMERAL.pattern}|(?P<name>{NAME.pattern})|\*\*|\S")
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Arithmetic(Protocol[_V]):
    """The values that a text stands for. Each operation enforces its own limits."""

    def number(self, x: int, /) -> _V: ...
    def negate(self, value: _V, /) -> _V: ...
    def add(self, summands: list[_V], /) -> _V: ...
    def multiply(self, left: _V, right: _V, /) -> _V: ...
    def power(self, base: _V, exponent: _V, /) -> _V: ...


class Symbols(Protocol[_V]):
    """What it takes to read names, quotients, and products without a sign."""

    def variable(self, name: str, /) -> _V: ...
    def divide(self, left: _V, right: _V, /) -> _V: ...


class Functions(Protocol[_V]):
    """What it takes to read calls. Before a bracket, a letter or a constant is then a factor."""

    function_names: Container[str]
    constant_names: Container[str]

    def call(self, name: str, argument: _V, /) -> _V: ...


class Unreadable(FdsumError):
    """Text outside the grammar. The caller knows what it was meant to be, and words the message."""

    def __init__(self, cause: str, place: int) -> None:
        super().__init__(cause)
        self.place = place


class TooLarge(LimitError):
    """Text beyond a limit. The message is a predicate, and the caller gives it a subject."""


def names_in(text: str) -> set[str]:
    """The names in a normalized text."""
    return {name for match in _TOKEN.finditer(text) if (name := match["name"])}


def require_plain_numerals(text: str) -> None:
    """2e1 is 20, which cannot be meant where e1 is a variable. That takes the whole text to see."""
    if not re.search("[0-9][eE][0-9]", text):
        return
    names = names_in(text)
    for match in _TOKEN.finditer(text):
        if match[4] and (name := match[0][match.start(3) - match.start() - 1 :]) in names:
            raise FdsumError(
                f"{quote(match[0])} is ambiguous, since {shortened(name)} is a variable; write * "
                "before it, or a power of 10"
            )


def natural_order(name: str) -> tuple[str, int, str]:
    """z2 comes before z10."""
    return re.sub("(?<![0-9])[0-9]+$", "", name), len(name), name


def parse(
    text: str,
    arithmetic: Arithmetic[_V],
    symbols: Symbols[_V] | None = None,
    functions: Functions[_V] | None = None,
) -> _V:
    """The value of a normalized text."""
    return _Parser(text, arithmetic, symbols, functions).whole()


def parse_expression(
    text: str,
    what: str,
    arithmetic: Arithmetic[_V],
    symbols: Symbols[_V],
    functions: Functions[_V] | None = None,
) -> _V:
    """The same, with its errors in whole sentences about `what`."""
    require_plain_numerals(text)
    try:
        return parse(text, arithmetic, symbols, functions)
    except Unreadable as error:
        place = f"cannot read {quote(text)} at character {error.place + 1}: "
        raise in_context(error, place) from None
    except TooLarge as error:
        raise in_context(error, f"{what} ") from None


class _Parser(Generic[_V]):
    def __init__(
        self,
        text: str,
        arithmetic: Arithmetic[_V],
        symbols: Symbols[_V] | None,
        functions: Functions[_V] | None,
    ) -> None:
        self._arithmetic, self._symbols, self._functions = arithmetic, symbols, functions
        self._tokens, self._end = _TOKEN.finditer(text), len(text)
        self._next, self._place = "", 0
        self._take()

    def whole(self) -> _V:
        value = self._sum(0)
        self._expect("")
        return value

    def _sum(self, depth: int) -> _V:
        summands = [self._product(depth)]
        while self._next in ("+", "-"):
            summands.append(self._product(depth))  # its sign is read as part of its first factor
        return summands[0] if len(summands) == 1 else self._arithmetic.add(summands)

    def _product(self, depth: int) -> _V:
        value, operator = self._power(depth), "*"
        while True:
            if self._next == "*" or (self._symbols and self._next == "/"):
                operator = self._take()
            elif not (self._symbols and (self._next in _CLOSING or NAME.match(self._next))):
                return value
            elif operator == "/":
                self._refuse("a product after / is ambiguous; write * or add brackets")
            if self._symbols and operator == "/":
                value = self._symbols.divide(value, self._power(depth))
            else:
                value = self._arithmetic.multiply(value, self._power(depth))

    def _power(self, depth: int) -> _V:
        if depth > MAX_DEPTH:
            self._exceed(f"is nested more than {MAX_DEPTH} deep")
        if self._next in ("+", "-"):
            sign, value = self._take(), self._power(depth + 1)
            return self._arithmetic.negate(value) if sign == "-" else value
        base = self._atom(depth)
        if self._next not in ("^", "**"):
            return base
        self._take()
        return self._arithmetic.power(base, self._power(depth + 1))

    def _atom(self, depth: int) -> _V:
        if self._next in _CLOSING:
            closing = _CLOSING[self._take()]
            value = self._sum(depth + 1)
            self._expect(closing)
            return value
        if numeral := _NUMERAL.match(self._next):
            return self._numeral(*numeral.groups())
        if not (self._symbols and NAME.match(self._next)):
            self._unexpected()
        if self._functions and self._next in self._functions.function_names:
            return self._call(self._functions, depth)
        return self._symbols.variable(self._name())

    def _call(self, functions: Functions[_V], depth: int) -> _V:
        name, exponent = self._take(), None
        if self._next in ("^", "**"):
            self._take()
            if self._next in ("-", "+"):
                self._refuse(f"{name}^-1 may mean an inverse; write the power after the bracket")
            exponent = self._atom(depth + 1)
        if self._next not in _CLOSING:
            self._refuse(f"the argument of {name} needs brackets")
        value = functions.call(name, self._atom(depth + 1))
        return value if exponent is None else self._arithmetic.power(value, exponent)

    def _name(self) -> str:
        end = self._place + len(self._next)
        name = self._take()
        if self._functions and self._next in _CLOSING:
            if len(name) > 1 and name not in self._functions.constant_names:
                self._refuse(f"{shortened(name)} is not a function that can stand here")
            return name
        # x (1 + x) is a product. x(1), x[1] and exp (x) are meant as something else.
        if self._next in _CLOSING and (self._place == end or len(name.rstrip("0123456789")) > 1):
            self._refuse(
                f"there are no functions or indices; for a product write {shortened(name)}*(...)"
            )
        return name

    def _numeral(self, whole: str, decimals: str | None, sign: str, exponent: str | None) -> _V:
        arithmetic = self._arithmetic
        if sign and self._symbols:
            self._refuse(f"the e in {quote(self._next)} may be a variable; write a power of 10")
        kept = (decimals or "").rstrip("0")
        digits = whole.replace("_", "") + kept
        if len(digits) > MAX_DIGITS:
            self._exceed(f"has more than {MAX_DIGITS:,} digits")
        shift = from_decimal(exponent or "0") * (-1 if sign == "-" else 1) - len(kept)
        if shift < 0 or (decimals is not None and exponent is None):
            advice = "; write a fraction such as 1/2" if self._symbols else ""
            self._refuse(f"decimals are not exact{advice}")
        self._take()
        value = arithmetic.number(from_decimal(digits))
        if not shift:
            return value
        scale = arithmetic.power(arithmetic.number(10), arithmetic.number(shift))
        return arithmetic.multiply(value, scale)

    def _take(self) -> str:
        taken, match = self._next, next(self._tokens, None)
        self._next, self._place = (match[0], match.start()) if match else ("", self._end)
        return taken

    def _expect(self, token: str) -> None:
        if self._next != token:
            self._unexpected()
        self._take()

    def _unexpected(self) -> NoReturn:
        self._refuse(f"{quote(self._next)} is out of place" if self._next else "it ends too early")

    def _refuse(self, cause: str) -> NoReturn:
        raise Unreadable(cause, self._place)

    def _exceed(self, predicate: str) -> NoReturn:
        raise TooLarge(f"{predicate}, which is the limit")
