"""The number of an equation, such as (3) or [2.1], which the grammar would take for a factor."""

import re
from typing import NamedTuple

_LONGEST = 80  # characters

_INSIDE = r"(?P<digits>[1-9][0-9]*+|[A-Z](?=\.))?(?:\.[0-9]++)*+(?P<letters>[a-h]|[ivx]{1,4})?"
BRACKETED_NUMBER = re.compile(rf"(?=\(\w[\w.]*+\)|\[\w[\w.]*+\]).({_INSIDE})[])]")
_LAST = re.compile(
    rf"(?:\\q?quad\s*)*(?:\\(?:tag|label)\*?\{{[^{{}}]*\}}|{BRACKETED_NUMBER.pattern})$"
)
_FIRST = re.compile(rf"\s*{BRACKETED_NUMBER.pattern}\s+(?=[\w(\[]|[-+]\S)")
_ENDS_IN_VALUE = re.compile(r"(?:^|[\w)\]}.$])(?<![A-Za-z]{3})$")  # a long word may be a function
_ENDS_IN_BRACKETED_FACTOR = re.compile(r"(?:^|[-+<=>\s])\([-0-9/]+\)$")


class EquationNumber(NamedTuple):
    """A number at one end of a text. `rest` is the span of the text without it."""

    rest: slice
    inside: str  # all that is in its brackets
    digits: str  # those before any point
    letters: str
    stands_apart: bool  # whether it looks like no factor that a person would write


def last_number(text: str) -> EquationNumber | None:
    """The number at the end of a text that is complete without it."""
    text = text.rstrip()
    if not text.endswith((")", "]", "}")):
        return None
    if not (match := _LAST.search(text, max(0, len(text) - _LONGEST))):
        return None
    rest = text[: match.start()].rstrip()
    if match[0].startswith("\\"):
        return EquationNumber(slice(0, len(rest)), "", "", "", stands_apart=True)
    if not _ENDS_IN_VALUE.search(rest[-3:]):
        return None
    stands_apart = (
        (len(rest) < match.start() or not rest)
        and len(match["digits"] or "") <= 3
        and not _ENDS_IN_BRACKETED_FACTOR.search(rest[-_LONGEST:])
    )
    return _number(match, slice(0, len(rest)), stands_apart)


def first_number(text: str) -> EquationNumber | None:
    """The number at the start of a text. Only before a digit is it surely no factor."""
    if not (match := _FIRST.match(text)):
        return None
    return _number(match, slice(match.end(), len(text)), text[match.end()].isdigit())


def _number(match: re.Match[str], rest: slice, stands_apart: bool) -> EquationNumber:
    inside, digits, letters = match.groups("")
    return EquationNumber(rest, inside, digits, letters, stands_apart)
