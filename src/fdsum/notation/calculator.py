"""The grammar's arithmetic on integers, such as 3*2^(2^6)+1, within limits of size and work.

Messages are predicates ("is not an integer"). The caller puts the name and the text before them.
"""

import math

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_DIGITS, MAX_TEXT_DIGITS
from fdsum.notation.characters import TypedText
from fdsum.notation.grammar import Unreadable, parse

_STEP_DIGITS = 20  # what a small value counts as, which bounds the number of steps


class Calculator:
    """Evaluates the expressions of one number or one list, on one budget of work."""

    def __init__(self) -> None:
        self._work = 0.0

    def evaluate(self, text: str) -> int:
        try:
            return parse(TypedText(text), self)
        except Unreadable as error:
            raise FdsumError(f"is not an integer: {error}") from None

    def number(self, x: int, copies: int = 1) -> int:
        """Returns x, after counting so many copies of it against the limits."""
        size = math.log10(abs(x) or 1)
        # The logarithm is too coarse to tell 10^MAX_DIGITS from its neighbours.
        if size > MAX_DIGITS - 1e-6 and abs(x) >= 10**MAX_DIGITS:
            raise _too_long()
        self._work += copies * max(size, _STEP_DIGITS)
        if self._work > MAX_TEXT_DIGITS:
            raise LimitError(
                f"takes more than {MAX_TEXT_DIGITS:,} digits in all, which is the limit"
            )
        return x

    def negate(self, value: int) -> int:
        return -value

    def add(self, summands: list[int]) -> int:
        total = summands[0]
        for x in summands[1:]:
            total = self.number(total + x)
        return total

    def multiply(self, left: int, right: int) -> int:
        return self.number(left * right)

    def power(self, base: int, exponent: int) -> int:
        if exponent < 0:
            raise FdsumError("is not an integer: it has a negative exponent")
        if abs(base) > 1 and exponent > (MAX_DIGITS + 1) / math.log10(abs(base)):
            raise _too_long()
        return self.number(base**exponent)


def _too_long() -> LimitError:
    return LimitError(f"has more than {MAX_DIGITS:,} digits, which is the limit")
