"""The spellings of one integer that hold no arithmetic: 1,000,003 and 7.0, but not 1.2E+18."""

import enum
import re
import unicodedata

from fdsum.errors import FdsumError

FLOAT_DIGITS = 15  # a double, and so a spreadsheet, keeps this many decimal digits

_SIGNS = {
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63"), "-"),
    **dict.fromkeys(map(ord, "\u00d7\u00b7\u22c5\u2217"), "*"),
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"), ""),  # invisible
    **{wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)},  # full-width ASCII
    0x2019: "'",
    0x2026: "..",
}
_SUPERSCRIPTS = re.compile("[\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+")
_OTHER_DIGIT = re.compile(r"(?![0-9])\d")

_LITERAL = re.compile(
    r"""(?P<sign>[+-]?)
    (?P<whole> [1-9][0-9]{0,2} (?P<mark>[,.'\s]) [0-9]{3} (?:(?P=mark)[0-9]{3})*
             | [1-9][0-9]? (?:,[0-9]{2})+ ,[0-9]{3}  # lakhs and crores
             | [0-9]+ )
    (?: (?!(?P=mark)) [.,] (?P<decimals>[0-9]*) )?""",
    re.VERBOSE,
)
_SCIENTIFIC = re.compile(r"([+-]?[0-9])(?:[.,]([0-9]+))?[eE]\+?([0-9]{1,2})")


class Decimals(enum.Enum):
    """What is known about the decimal mark of the program that wrote a number."""

    POINT = "."
    COMMA = ","
    UNKNOWN = "?"


def normalize(text: str) -> str:
    """`text` with typographic signs, superscripts and other scripts' digits in ASCII."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda m: f"^({unicodedata.normalize('NFKC', m[0])})", text)
        text = _OTHER_DIGIT.sub(lambda m: str(int(m[0])), text.translate(_SIGNS))
    return text.strip()


def plain_digits(text: str, decimals: Decimals = Decimals.POINT) -> str | None:
    """A normalized literal as a sign and digits, or None if `text` is not a literal."""
    if match := _SCIENTIFIC.fullmatch(text):
        first, rest, exponent = match[1], match[2] or "", int(match[3])
        # 1.009E+03 shows every digit, so rounding has hidden none.
        if exponent <= min(len(rest), FLOAT_DIGITS - 1) and not rest[exponent:].strip("0"):
            return first + rest[:exponent]
    if not (match := _LITERAL.fullmatch(text)):
        return None
    whole, mark, fraction = match["whole"], match["mark"], match["decimals"]
    digits = re.sub("[^0-9]", "", whole)
    if fraction is not None:
        if fraction.strip("0") or text.endswith(","):
            raise FdsumError("is not an integer")
        if len(digits) > FLOAT_DIGITS and _could_be_float(digits):
            raise FdsumError(
                "looks rounded: it has decimals, and floating point keeps only "
                f"{FLOAT_DIGITS} digits; write the integer alone"
            )
    elif mark in (".", ",") and whole.count(mark) == 1 and not _groups(whole, decimals):
        raise FdsumError(
            f"is ambiguous: '{mark}' may mark decimals or thousands; write the digits alone"
        )
    return match["sign"] + digits


def _could_be_float(digits: str) -> bool:
    """Whether a double may print so: in full, or as at most 17 digits and then zeros."""
    return len(digits.rstrip("0")) <= 17 or f"{float(digits):.0f}" == digits


def _groups(text: str, decimals: Decimals) -> bool:
    """Whether the only mark in a number like 1,009 or 1.009 surely groups its digits."""
    mark, tail = text[-4], text[-3:]
    if mark == "," and decimals is Decimals.POINT:
        return True
    # With a tail of 000 both readings are integers, so nothing short of certainty will do.
    return tail != "000" and (mark == ".") == (decimals is Decimals.COMMA)
