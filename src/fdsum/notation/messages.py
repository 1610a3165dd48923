"""Numbers, text, objects and durations, made fit for one line of a message."""

import re
import reprlib
from fractions import Fraction

from fdsum.notation.digits import to_decimal

_LONGEST = 100  # characters
_UNITS = (("years", 31_557_600), ("days", 86_400), ("h", 3_600), ("min", 60), ("s", 1))


def shortened(text: str) -> str:
    """Text on one line, with no control characters, and cut in the middle if it is long."""
    text = text.strip()
    text = re.sub(r"\s+", " ", text if len(text) <= _LONGEST else f"{text[:60]}...{text[-30:]}")
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def quote(text: str) -> str:
    """The shortened text in quotes."""
    text = shortened(text)
    return f'"{text}"' if "'" in text else f"'{text}'"


def abbreviate(x: int | Fraction) -> str:
    """A number for a message: in full where it fits a line, or else its two ends."""
    if x.denominator != 1:
        return f"{abbreviate(x.numerator)}/{abbreviate(x.denominator)}"
    text = to_decimal(x)
    if len(text) <= 60:
        return text
    return f"{text[:12]}...{text[-12:]} ({len(text.lstrip('-')):,} digits)"


def describe(value: object) -> str:
    """A value with its type, as in "the float 0.5"."""
    try:
        text = abbreviate(value) if isinstance(value, int | Fraction) else reprlib.repr(value)
    except ValueError:  # it holds an integer that Python will not print
        text = "..."
    return f"the {type(value).__name__} {text}"


def format_duration(seconds: float) -> str:
    if seconds > 1e100:
        return "more than 1e+90 years"
    for unit, size in _UNITS:
        if seconds >= (2 * size if size > 1 else 1):
            amount = seconds / size
            return f"{amount:.0f} {unit}" if 10 <= amount < 1e4 else f"{amount:.2g} {unit}"
    return f"{seconds * 1000:.0f} ms" if seconds >= 0.01 else f"{seconds * 1000:.2g} ms"


def both_readings(subject: str, reading: str, other: str) -> str:
    """The warning for text with two readings. Each is spelled in a way that has only one."""
    return (
        f"{subject} is read as {quote(reading)}, but it may mean {quote(other)}; write the one "
        "that is meant"
    )
