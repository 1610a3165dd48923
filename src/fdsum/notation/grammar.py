"""The one grammar of all that people type. Nothing is evaluated as code.

    sum     = product {("+" | "-") product}
    product = power {["*" | "/"] power}
    power   = ("+" | "-") power | atom [("^" | "**") power]
    atom    = numeral | name | "(" sum ")" | "[" sum "]" | "{" sum "}"
    numeral = digits [["." digits] ("e" | "E") ["+" | "-"] digits]

Where there are `Functions`, an atom may also be a call, as in sin(x), Sin[x] and sin^2(x).

What the text means is up to an `Arithmetic`: an integer, a linear form, a rational function or a
tree. A product may be written with a space, as in 1 - x u. Where that could be misread, it is
refused, or noted among the warnings of the text.
"""

import re
import unicodedata
from collections.abc import Container
from typing import Generic, NoReturn, Protocol, TypeVar

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_DEPTH, MAX_DIGITS
from fdsum.notation.characters import RAISED_DIGIT, TypedText
from fdsum.notation.digits import from_decimal
from fdsum.notation.messages import both_readings, quote, shortened

_V = TypeVar("_V")

_LETTER = r"A-Za-z\u0391-\u03a1\u03a3-\u03a9\u03b1-\u03c9"  # Latin and Greek
NAME = re.compile(rf"[{_LETTER}][{_LETTER}0-9_]*")
_NUMERAL = re.compile(r"([0-9]++(?:_[0-9]++)*+)(?:\.([0-9]*+))?(?:[eE]([-+]?)([0-9]++))?")
_TOKEN = re.compile(rf"{_NUMERAL.pattern}|(?P<name>{NAME.pattern})|\*\*|\S")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_COMMAND = re.compile(r"\\[A-Za-z]+")
_RAISED_TWICE = re.compile(rf"{RAISED_DIGIT}(?:\s*+(?:\^|\*\*)|\s++{RAISED_DIGIT})")
_MINUS_ONE = re.compile(r"[\s({\[]*-[\s({\[]*1[\s)}\]]*")
_ONE_WORD = re.compile(r"[(\[]\s*\w+\s*[)\]]")
_CONSTANT_FACTOR = re.compile(r"[(\[{](?:[-+*/0-9\s]|\([0-9]+\))++[)\]}]")
_ORDER_TERM = re.compile(r"\(\s*\w+\s*(?:\^|\*\*|\))")
_RULE = re.compile(r"---|- - -|(?<=\n)--[ \r]*(?:\n|$)")
_FLOOR = re.compile(r"\[[^][]*/ *\w+ *\]")
_COEFFICIENT_OF = re.compile(r"\[(?:[^\W\d]\w*+(?:\^[({]?[0-9]++[)}]?)?[ *]*+)++\](?= *[\w(\[{])")
_BREAK = re.compile(r"[\t-\r\x85\u2028\u2029]")

# Names that people take to be understood. Before a bracket or a name, these are never a factor.
UNREAD_NAME = re.compile(
    r"(?P<root>[Ss]qrt|cbrt)|(?P<range>(?:[Ss]um|[Pp]rod(?:uct)?)(?:_\w*)?)|(?P<fraction>[dt]?frac\d*)"
    r"|sin|cos|tan|cot|exp|log|ln|abs|floor|O"
)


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


def require_single_exponents(text: TypedText) -> None:
    """A superscript binds to its base, so a power of it is not the tower that ^ would make."""
    if not text.typed.isascii() and (match := _RAISED_TWICE.search(text.typed)):
        raise FdsumError(
            f"{quote(match[0])} is ambiguous, since it has two exponents in a row; add brackets"
        )


def natural_order(name: str) -> tuple[str, int, str]:
    """z2 comes before z10."""
    return re.sub("(?<![0-9])[0-9]+$", "", name), len(name), name


def parse(
    text: TypedText,
    arithmetic: Arithmetic[_V],
    symbols: Symbols[_V] | None = None,
    functions: Functions[_V] | None = None,
    span: tuple[int, int] | None = None,
) -> _V:
    """The value of a text, or of one span of it."""
    return _Parser(text, arithmetic, symbols, functions, span).whole()


class _Parser(Generic[_V]):
    def __init__(
        self,
        text: TypedText,
        arithmetic: Arithmetic[_V],
        symbols: Symbols[_V] | None,
        functions: Functions[_V] | None,
        span: tuple[int, int] | None,
    ) -> None:
        self._text = text
        self._arithmetic, self._symbols, self._functions = arithmetic, symbols, functions
        self._place, self._end = span or (0, len(text.plain))  # the place is the next token's
        self._tokens = _TOKEN.finditer(text.plain, self._place, self._end)
        self._next = ""
        self._may_be_fraction = span is None  # a side of a constraint has had its gaps judged
        self._taken_end = self._place
        self._divisors = 0  # how many denominators are open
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
        start = self._place
        value = self._power(depth)
        operator = "*"
        while True:
            if self._next == "*" or (self._symbols and self._next == "/"):
                operator = self._take()
            elif not (self._symbols and (self._next in _CLOSING or NAME.match(self._next))):
                return value
            elif operator == "/":
                self._refuse("a product after / is ambiguous; write * or add brackets")
            else:
                self._doubt_gap(start)
            if self._symbols and operator == "/":
                self._divisors += 1
                value = self._symbols.divide(value, self._power(depth))
                self._divisors -= 1
            else:
                value = self._arithmetic.multiply(value, self._power(depth))

    def _doubt_gap(self, start: int) -> None:
        """A fraction that is copied from a page loses its bar, and looks like a product."""
        plain = self._text.plain
        if self._divisors or not self._may_be_fraction or "gap" in self._text.warnings:
            return
        is_broken = _BREAK.search(plain, self._taken_end, self._place)
        is_pasted_one = (
            self._taken_end == start + 1
            and plain[start] == "1"
            and (self._next in _CLOSING or self._is_function())
        )
        if is_broken or is_pasted_one:
            self._text.warnings["gap"] = (
                f"the {'line end or tab' if is_broken else 'gap'} after "
                f"{quote(self._text.words(start, self._taken_end))} is read as a product, but it "
                "may be the bar of a fraction; write * for a product, or (...)/(...) for a fraction"
            )

    def _power(self, depth: int) -> _V:
        if depth > MAX_DEPTH:
            self._exceed(f"is nested more than {MAX_DEPTH} deep")
        if self._next in ("+", "-"):
            if _RULE.match(self._text.plain, self._place, self._end):
                self._refuse(
                    "a run of dashes is no minus sign; write a fraction as (...)/(...), and leave "
                    "out any other rule"
                )
            sign = self._take()
            value = self._power(depth + 1)
            return self._arithmetic.negate(value) if sign == "-" else value
        if self._next == "[":
            self._doubt_square_bracket()
        base = self._atom(depth)
        if self._next not in ("^", "**"):
            return base
        self._take()
        return self._arithmetic.power(base, self._power(depth + 1))

    def _doubt_square_bracket(self) -> None:
        """[n/2] may be a floor where names are integers, and elsewhere [x^9] a coefficient."""
        if self._functions or not self._may_be_fraction:
            pattern, meaning = _FLOOR, "a floor; write round brackets if it does not"
        else:
            pattern, meaning = _COEFFICIENT_OF, "a coefficient; leave it out, or use round brackets"
        match = pattern.match(self._text.plain, self._place, self._end)
        if match and "bracket" not in self._text.warnings:
            words = quote(self._text.words(*match.span()))
            self._text.warnings["bracket"] = (
                f"{words} is read as {quote(f'({match[0][1:-1]})')}, but it may mean {meaning}"
            )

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
        if self._functions and self._is_function():
            return self._call(self._functions, depth)
        return self._symbols.variable(self._name())

    def _is_function(self) -> bool:
        return self._functions is not None and self._next in self._functions.function_names

    def _call(self, functions: Functions[_V], depth: int) -> _V:
        start = self._place
        name = self._take()
        exponent = self._exponent_of(name, start, depth) if self._next in ("^", "**") else None
        if self._next not in _CLOSING:
            self._refuse(f"the argument of {name} needs brackets")
        value = functions.call(name, self._atom(depth + 1))
        factor = _CONSTANT_FACTOR.match(self._text.plain, self._place, self._end)
        if factor and "call" not in self._text.warnings:
            self._text.warnings["call"] = (
                f"{quote(self._text.words(*factor.span()))} is read as a factor of the value of "
                f"{name}, but it may belong to the argument; write * before it, or move it inside"
            )
        return value if exponent is None else self._arithmetic.power(value, exponent)

    def _exponent_of(self, name: str, start: int, depth: int) -> _V:
        """The exponent between a function's name and its argument."""
        self._take()
        first = self._place
        sign = self._take() if self._next in ("-", "+") else ""
        exponent = self._atom(depth + 1)
        if _MINUS_ONE.fullmatch(self._text.plain, first, self._taken_end):
            words = quote(self._text.words(start, self._taken_end))
            advice = f"write 1/{name}(...) for the reciprocal, since arc{name.lower()} is not read"
            if sign:
                raise Unreadable(f"{words} may mean an inverse function; {advice}", first)
            self._text.warnings["inverse"] = (
                f"{words} is read as a reciprocal, but it may mean an inverse function; {advice}"
            )
        return self._arithmetic.negate(exponent) if sign == "-" else exponent

    def _name(self) -> str:
        start = self._place
        name = self._take()
        if self._next not in _CLOSING:
            if len(name) > 1 and UNREAD_NAME.fullmatch(name) and self._next[:1].isalnum():
                self._refuse_call(name, start)
            return name
        if self._functions:
            if len(name) > 1 and name not in self._functions.constant_names:
                self._refuse_call(name, start)
            return name
        # x (1 + x) is a product. x(1), x[1] and exp (x) are meant as something else.
        plain = self._text.plain
        is_order = name == "O" and _ORDER_TERM.match(plain, self._place)
        if self._place == self._taken_end or len(name.rstrip("0123456789")) > 1 or is_order:
            self._refuse_call(name, start)
        if (word := _ONE_WORD.match(plain, self._place)) and "index" not in self._text.warnings:
            inside = word[0][1:-1].strip()
            words = quote(self._text.words(start, word.end()))
            self._text.warnings["index"] = both_readings(words, f"{name}*{inside}", name + inside)
        return name

    def _refuse_call(self, name: str, start: int) -> NoReturn:
        """Refuses a name that is used as a function, with advice that fits the name."""
        words = shortened(self._text.words(start, self._taken_end))
        known = UNREAD_NAME.fullmatch(name)
        kind = known.lastgroup if known else None
        if name == "O":
            cause = (
                "O(...) ends a truncated series, whose later terms are unknown; leave it out for "
                "the polynomial, or write O*(...) for a product"
            )
        elif kind == "range":
            cause = f"{words} runs over an index, which is not read; " + (
                "give the summand alone, and write out a product"
                if self._functions
                else "write out its terms or its factors"
            )
        elif kind == "fraction":
            cause = "this fraction is not read; write it as (...)/(...)" + (
                r", or as \frac{...}{...} with both pairs of braces" if self._functions else ""
            )
        elif kind == "root" and self._functions:
            cause = (
                f"{words} is not a function that can stand here; write a root by an angle, as "
                "2*cos(pi/4) for sqrt(2) or tan(pi/3) for sqrt(3)"
            )
        elif self._functions:
            cause = f"{words} is not a function that can stand here"
        elif known:
            cause = (
                f"{words} is not read, since there are no functions here: the text may hold "
                "integers, variables, + - * / and integer powers"
            )
        else:
            cause = (
                f"there are no functions or indices; write {words}*(...) for a product, or a name "
                "such as x1 or x_1_2"
            )
        raise Unreadable(cause, start)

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
            self._refuse(f"{self._quoted_next()} is a decimal, and decimals are not exact{advice}")
        self._take()
        value = arithmetic.number(from_decimal(digits))
        if not shift:
            return value
        scale = arithmetic.power(arithmetic.number(10), arithmetic.number(shift))
        return arithmetic.multiply(value, scale)

    def _take(self) -> str:
        taken = self._next
        self._taken_end = self._place + len(taken)
        match = next(self._tokens, None)
        self._next, self._place = (match[0], match.start()) if match else ("", self._end)
        return taken

    def _expect(self, token: str) -> None:
        if self._next != token:
            self._unexpected()
        self._take()

    def _unexpected(self) -> NoReturn:
        plain = self._text.plain
        if not self._next and not plain.startswith(("<", "=", ">"), self._end):
            self._refuse("it ends too early")
        if command := _COMMAND.match(plain, self._place):
            self._refuse(f"the command {shortened(command[0])} is not read here")
        if self._next.isalpha() and not NAME.match(self._next):  # it may look like a Latin letter
            letter = unicodedata.name(self._next, "letter").lower()
            self._refuse(f"{self._quoted_next()}, the {letter}, cannot stand in a name")
        self._refuse(f"{self._quoted_next()} is out of place")

    def _quoted_next(self) -> str:
        return quote(self._text.words(self._place, self._place + max(len(self._next), 1)))

    def _refuse(self, cause: str) -> NoReturn:
        raise Unreadable(cause, self._place)

    def _exceed(self, predicate: str) -> NoReturn:
        raise TooLarge(f"{predicate}, which is the limit")
