"""Integers and lists of integers, as people type and paste them. Nothing is run as code."""

import re

from fdsum.errors import FdsumError, LimitError
from fdsum.limits import MAX_FACTORS
from fdsum.notation.calculator import Calculator
from fdsum.notation.literals import Decimals, normalize, plain_digits
from fdsum.notation.messages import quote

_SMALL = re.compile(r"-?[0-9]{1,100}")
_SCIENTIFIC = re.compile(r"(?<![0-9])[0-9]++(?:[.,][0-9]*+)?[eE][+-]?[0-9]")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}(?:[ T][0-9:]+)?")
_BRACKETED = re.compile(r"\([0-9]+\)")
_DASHED_RANGE = re.compile(r"([0-9]{1,18})-([0-9]{1,18})")
_LEADING_ZERO = re.compile(r"0[0-9]{2}")
_TYPESET_GROUP = re.compile("[0-9][\u00a0\u2009\u202f][0-9]{3}(?![0-9])")
_TIGHT_GROUP = re.compile(r"(?<![0-9])[0-9]{1,3},[0-9]{3}(?![0-9])")
# A space ends an entry unless an operator joins across it: 4 -3 is two entries, 4 - 3 is one.
_GAP = re.compile(r"(?<=[0-9)}])\s+(?=-?[0-9(])")
_LOOSE_PLUS = re.compile(r"[0-9)}]\s+\+[0-9(]")


def parse_integer(
    text: str, name: str, decimals: Decimals = Decimals.POINT, calculator: Calculator | None = None
) -> int:
    """One integer. `name` is for messages. Numbers that share a `calculator` share its limits.

    >>> parse_integer("10^30+57", "b"), parse_integer("1,000,003", "b")
    (1000000000000000000000000000057, 1000003)
    """
    if _SMALL.fullmatch(text):
        return int(text)
    try:
        return _integer(normalize(text), calculator or Calculator(), decimals)
    except FdsumError as error:
        raise type(error)(f"{name} = {quote(text)} {error}") from None


def parse_integers(text: str, name: str) -> tuple[int, ...]:
    """A list of integers and ranges. Commas and spaces separate entries, and never group digits.

    >>> parse_integers("[4, 3, 5]", "a"), parse_integers("1..4 -2^5", "a")
    ((4, 3, 5), (1, 2, 3, 4, -32))
    """
    values: list[int] = []
    calculator = Calculator()
    subject, culprit = name, text
    try:
        for entry in _entries(normalize(text)):
            subject, culprit = f"{name}_{len(values) + 1}", entry
            first, last = _range(entry, calculator)
            if len(values) + last - first >= MAX_FACTORS:
                raise _too_many()
            calculator.charge(max(-first, last), copies=last - first)
            values.extend(range(first, last + 1))
    except FdsumError as error:
        raise type(error)(f"{subject} = {quote(culprit)} {error}") from None
    return tuple(values)


def _integer(text: str, calculator: Calculator, decimals: Decimals = Decimals.POINT) -> int:
    if not text:
        raise FdsumError("is empty")
    if (digits := plain_digits(text, decimals)) is not None:
        return calculator.evaluate(digits)
    if _SCIENTIFIC.search(text):
        raise FdsumError(
            "looks like a rounded number; write all its digits, or a power such as 10^18+9"
        )
    if _DATE.fullmatch(text):
        raise FdsumError("looks like a date; in a spreadsheet, format the column as text")
    if _BRACKETED.fullmatch(text):
        raise FdsumError("is ambiguous: in a spreadsheet, brackets can stand for a minus sign")
    return calculator.evaluate(text)


def _range(entry: str, calculator: Calculator) -> tuple[int, int]:
    """The first and last value of an entry, which is one number or x..y."""
    if _LEADING_ZERO.fullmatch(entry):
        raise FdsumError("looks like a group of digits; in a list, write each number ungrouped")
    if _SMALL.fullmatch(entry):
        return int(entry), int(entry)
    if (dashed := _DASHED_RANGE.fullmatch(entry)) and int(dashed[1]) < int(dashed[2]):
        raise FdsumError(f"is ambiguous: a range is written {dashed[1]}..{dashed[2]}")
    ends = [end.strip() for end in re.split(r"\.{2,3}", entry, maxsplit=2)]
    if len(ends) > 1 and (len(ends) > 2 or not all(ends)):
        raise FdsumError("is not a range such as 1..60")
    values = [_integer(end, calculator) for end in ends]
    if values[0] > values[-1]:
        raise FdsumError("is a range that runs backwards")
    return values[0], values[-1]


def _entries(text: str) -> list[str]:
    if not text:
        raise FdsumError("is empty; a list with no entries is written []")
    if not (text := _without_brackets(text)):
        return []
    if _TYPESET_GROUP.search(text) or (_TIGHT_GROUP.search(text) and re.search(", +[^ ]", text)):
        raise FdsumError("is ambiguous: in a list, write each number with its digits ungrouped")
    if _LOOSE_PLUS.search(text):
        raise FdsumError("is ambiguous: its + may add, or be the sign of the next entry")
    separators = [mark for mark in ",;" if mark in text]
    if len(separators) + bool(_GAP.search(text)) > 1:
        raise FdsumError("is ambiguous: separate all entries by commas, or all by spaces")
    if separators:
        entries = text.removesuffix(separators[0]).split(separators[0], MAX_FACTORS)
    else:
        entries = _GAP.split(text, maxsplit=MAX_FACTORS)
    if len(entries) > MAX_FACTORS:
        raise _too_many()
    return [entry.strip() for entry in entries]


def _without_brackets(text: str) -> str:
    if text[0] + text[-1] not in ("[]", "()", "{}") or _BRACKETED.fullmatch(text):
        return text
    depth = 0
    for bracket in re.finditer(r"[][(){}]", text[:-1]):
        depth += 1 if bracket[0] in "[({" else -1
        if depth == 0:  # as in (1+2)*(3+4), where the two ends are not a pair
            return text
    return text[1:-1].strip()


def _too_many() -> LimitError:
    return LimitError(f"makes a list of more than {MAX_FACTORS:,} entries, which is the limit")
