"""A text that is one expression: what may stand around it, its errors and its warnings."""

import re
from typing import TypeVar

from fdsum.errors import in_context, warn
from fdsum.notation.characters import TypedText
from fdsum.notation.equation_numbers import first_number, last_number
from fdsum.notation.grammar import (
    Arithmetic,
    Functions,
    Symbols,
    TooLarge,
    Unreadable,
    parse,
    require_plain_numerals,
    require_single_exponents,
)
from fdsum.notation.messages import both_readings, quote

_V = TypeVar("_V")

_FALLEN_EXPONENT = re.compile(r"\n(?<=[\w)]\n)(-[0-9]+)(?=\n|\)|$)")
_LONG_EXPONENT = re.compile(r"(?:\^|\*\*)([a-z])([-+])1(?= *[*(A-Za-z])")  # as in (-1)^k+1 sin(x)


def drop_equation_number(text: TypedText) -> None:
    """Removes an equation's number from each end. One that may be a factor stays, with a doubt."""
    plain = text.plain
    last = last_number(plain)
    if last and last.rest.stop:
        rest = plain[last.rest]
        if last.stands_apart and not last.letters:
            text.replace(re.compile(rf"(?s)(?<=^.{{{len(rest)}}}).+"), "")
        elif last.digits and not (last.letters and last.letters in rest):
            product = f"{rest}*{plain[len(rest) :].strip()}"
            text.doubts["number"] = both_readings(quote(text.typed), product, rest)
    plain = text.plain
    first = first_number(plain)
    if first and first.digits and not first.letters:
        number = plain[: first.rest.start]
        rest = plain[first.rest]
        if first.stands_apart:
            text.replace(re.compile(f"^{re.escape(number)}"), "")
        elif rest[0] in "+-":
            total = f"{first.digits} {rest[0]} {rest[1:]}"
            text.doubts["number"] = both_readings(quote(text.typed), total, rest)
        elif first.digits != "1":
            text.doubts["number"] = both_readings(quote(text.typed), f"{first.digits}*{rest}", rest)


def parse_expression(
    text: TypedText,
    what: str,
    arithmetic: Arithmetic[_V],
    symbols: Symbols[_V],
    functions: Functions[_V] | None = None,
) -> _V:
    """The value of a text, with its errors in whole sentences about `what`."""
    require_plain_numerals(text.plain)
    require_single_exponents(text)
    try:
        value = parse(text, arithmetic, symbols, functions)
    except Unreadable as error:
        place, _ = text.span(error.place, error.place + 1)
        context = f"cannot read {quote(text.typed)} at character {place + 1}: "
        raise in_context(error, context) from None
    except TooLarge as error:
        raise in_context(error, f"{what} ") from None
    if fallen := _FALLEN_EXPONENT.search(text.plain):
        subject = f"the line {quote(fallen[1])}"
        warn(both_readings(subject, f"- {fallen[1][1:]}", f"^({fallen[1]})"))
    if functions and (exponent := _LONG_EXPONENT.search(text.plain)):
        name, sign = exponent.groups()
        subject = quote(text.words(*exponent.span()))
        warn(both_readings(subject, f"^{name} {sign} 1", f"^({name} {sign} 1)"))
    for doubt in text.doubts.values():
        warn(doubt)
    return value
