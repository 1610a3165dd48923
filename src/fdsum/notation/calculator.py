"""Integer arithmetic in text, such as 3*2^(2^6)+1, within stated limits of size and work.

    sum     = product {("+" | "-") product}
    product = power {"*" power}
    power   = ("+" | "-") power | atom ["^" power]
    atom    = digits | "(" sum ")" | "{" sum "}"

Messages are predicates ("is not an integer"). The caller puts the name and the text before them.
"""

import math
import re

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_DEPTH, MAX_DIGITS, MAX_TEXT_DIGITS
from fdsum.notation.digits import from_decimal

_STEP_WORK = 20  # what a small value counts as, which bounds the number of steps

_TOKEN = re.compile(r"\s*([0-9]+(?:_[0-9]+)*|\*\*|\S|$)")
_CLOSING = {"(": ")", "{": "}"}


class Calculator:
    """Evaluates the expressions of one number or one list, on one budget of work."""

    def __init__(self) -> None:
        self._work = 0.0

    def evaluate(self, text: str) -> int:
        self._tokens = (match[1] for match in _TOKEN.finditer(text))
        self._next = next(self._tokens)
        value = self._sum(0)
        self._expect("")
        return value

    def charge(self, value: int, copies: int = 1) -> int:
        """Count `value` against the limits, and return it."""
        size = math.log10(abs(value) or 1)
        # The logarithm is too coarse to tell 10^MAX_DIGITS from its neighbours.
        if size > MAX_DIGITS - 1e-6 and abs(value) >= 10**MAX_DIGITS:
            raise _too_long()
        self._work += copies * max(size, _STEP_WORK)
        if self._work > MAX_TEXT_DIGITS:
            raise LimitError(
                f"takes more than {MAX_TEXT_DIGITS:,} digits in all, which is the limit"
            )
        return value

    def _sum(self, depth: int) -> int:
        value = self._product(depth)
        while self._next in ("+", "-"):
            sign = 1 if self._take() == "+" else -1
            value = self.charge(value + sign * self._product(depth))
        return value

    def _product(self, depth: int) -> int:
        value = self._power(depth)
        while self._next == "*":
            self._take()
            value = self.charge(value * self._power(depth))
        return value

    def _power(self, depth: int) -> int:
        if depth > MAX_DEPTH:
            raise LimitError(f"is nested more than {MAX_DEPTH} deep, which is the limit")
        if self._next in ("+", "-"):
            sign = 1 if self._take() == "+" else -1
            return sign * self._power(depth + 1)
        base = self._atom(depth)
        if self._next not in ("^", "**"):
            return base
        self._take()
        exponent = self._power(depth + 1)
        if exponent < 0:
            raise FdsumError("is not an integer: it has a negative exponent")
        if abs(base) > 1 and exponent > (MAX_DIGITS + 1) / math.log10(abs(base)):
            raise _too_long()
        return self.charge(base**exponent)

    def _atom(self, depth: int) -> int:
        if self._next in _CLOSING:
            closing = _CLOSING[self._take()]
            value = self._sum(depth + 1)
            self._expect(closing)
            return value
        if not "0" <= self._next[:1] <= "9":
            raise self._unexpected()
        digits = self._take().replace("_", "")
        if len(digits) > MAX_DIGITS:
            raise _too_long()
        return self.charge(from_decimal(digits))

    def _take(self) -> str:
        token, self._next = self._next, next(self._tokens, "")
        return token

    def _expect(self, token: str) -> None:
        if self._next != token:
            raise self._unexpected()
        self._take()

    def _unexpected(self) -> FdsumError:
        cause = f"{self._next[:20]!r} is out of place" if self._next else "it ends too early"
        return FdsumError(f"is not an integer: {cause}")


def _too_long() -> LimitError:
    return LimitError(f"has more than {MAX_DIGITS:,} digits, which is the limit")
