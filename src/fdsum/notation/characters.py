"""Text as it is pasted from a paper, a web page or a spreadsheet, made plain."""

import re
import unicodedata

_SIGNS = {
    **dict.fromkeys(map(ord, "\u2212\u2010\u2011\u2012\u2013\u2014\ufe63"), "-"),
    **dict.fromkeys(map(ord, "\u00d7\u00b7\u22c5\u2217"), "*"),
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"), ""),  # invisible
    **{wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)},  # full-width ASCII
    0x2019: "'",
    0x2026: "...",
}
_SUPERSCRIPTS = re.compile("[\u207a\u207b]?[\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+")
_OTHER_DIGIT = re.compile(r"(?![0-9])\d")


def normalize(text: str) -> str:
    """`text` with typographic signs, superscripts and other scripts' digits in ASCII."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda m: f"^({unicodedata.normalize('NFKC', m[0])})", text)
        text = _OTHER_DIGIT.sub(lambda m: str(int(m[0])), text.translate(_SIGNS))
    return text.strip()
