"""A text of constraints, cut at its separators into passages, and the doubts about them."""

import enum
import re
from collections.abc import Iterator
from typing import NamedTuple

from fdsum.errors import LimitError
from fdsum.limits import MAX_TEXT
from fdsum.notation.characters import TypedText
from fdsum.notation.grammar import require_one_reading, warn_of_repeated_minus

RELATION = re.compile(r"(<=|>=|=[<=>]|!=|<>|[<>=\u2260])")
CONJUNCTION = re.compile(r"\band\b|\u2227|(?<![<=>])(?<![<=>] )&&?(?! ?[<=>])")  # &<= aligns

_SEPARATOR = re.compile(rf"(?=[][(){{}},;\r\n\\a&\u2227])(?:{CONJUNCTION.pattern}|\\\\|[^a&\\])")
_DEPTHS = {**dict.fromkeys("([{", 1), **dict.fromkeys(")]}", -1)}
_BROKEN_LINE = re.compile(r"(?<=[-+*/<=>])(?<!--)\s+|(?<!\s)\s+(?=[<=>])")
_LOWERED = {0x2080 + digit: str(digit) for digit in range(10)}
_SUBSCRIPT = re.compile(r"(?<=[^\W\d_\u2080-\u2089])[0-9_]*+[\u2080-\u2089][0-9_\u2080-\u2089]*")
_SPELLINGS = {
    re.compile(r"[\u2264\u2266\u2a7d]|\\le(?:q|qslant)?(?![a-z])"): "<=",
    re.compile(r"[\u2265\u2267\u2a7e]|\\ge(?:q|qslant)?(?![a-z])"): ">=",
    re.compile(r"\\cdot(?![a-z])"): "*",
    re.compile(r"(?<=[^\W\d_])(?:\[([0-9]+)\]|(_)\{([0-9]+)\})"): r"\1\2\3",  # x[1] and x_{1}
}


class Passage:
    """A span of the plain text. Its `gap` holds the separators and spaces that stand before it."""

    def __init__(self, text: str, start: int, gap: str) -> None:
        self.text = text
        self.start = start
        self.end = start + len(text)
        self.gap = gap
        self.pieces = RELATION.split(text)  # sides and relations in turn
        self.relations = self.pieces[1::2]
        self.first_side = self.pieces[0].strip()
        self.last_side = self.pieces[-1].strip()

    def part(self, start: int, end: int | None = None) -> "Passage":
        return Passage(without_full_stop(self.text[start:end]), self.start + start, self.gap)


class Likelihood(enum.Enum):
    """How likely the second reading of a doubt is to be the one that was meant."""

    UNLIKELY = enum.auto()  # it is named only in the refusal of an unbounded set
    POSSIBLE = enum.auto()  # it gets a warning if it gives another polytope
    USUAL = enum.auto()  # the same, but it is taken if the first reading is unbounded
    CERTAIN = enum.auto()  # it is taken


class Doubt(NamedTuple):
    """Two readings of one place. Each is spelled as constraints that have no other reading."""

    subject: str
    reading: str
    other: str
    likelihood: Likelihood = Likelihood.POSSIBLE
    is_marked: bool = False  # whether the punctuation itself speaks for the other reading


class ConstraintText(TypedText):
    """A text with its `passages`. Each later step of the reading may add to its `doubts`."""

    def __init__(self, typed: str) -> None:
        if len(typed) > MAX_TEXT:
            raise LimitError(f"the constraints have more than {MAX_TEXT:,} characters, the limit")
        super().__init__(typed)
        if not self.plain.isascii():
            self.replace(_SUBSCRIPT, lambda digits: digits[0].translate(_LOWERED))
        for pattern, spelling in _SPELLINGS.items():
            self.replace(pattern, spelling)
        if has_line_end(self.plain):
            warn_of_repeated_minus(self)
            self.replace(_BROKEN_LINE, " ")
        require_one_reading(self)
        self.passages = list(_passages(self.plain, *_span_inside_delimiters(self.plain)))
        self.gaps = {passage.gap for passage in self.passages[1:]}
        self.doubts: list[Doubt] = []

    def quoted(self, first: Passage, last: Passage | None = None) -> str:
        """The user's own words, from one passage to another."""
        return self.quoted_span(first.start, (last or first).end)


def changes_direction(chain: str) -> bool:
    return "<" in chain and ">" in chain


def has_line_end(text: str) -> bool:
    return "\n" in text or "\r" in text


def without_full_stop(text: str) -> str:
    return text[:-1].rstrip() if text.endswith(".") and not text.endswith("..") else text


def _passages(plain: str, start: int, end: int) -> Iterator[Passage]:
    previous_end = 0
    for stop, following in (*_separators_outside_brackets(plain, start, end), (end, end)):
        if words := without_full_stop(plain[start:stop].strip()):
            start = plain.index(words, start)
            yield Passage(words, start, plain[previous_end:start])
            previous_end = start + len(words)
        start = following


def _separators_outside_brackets(plain: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    depth = 0
    for match in _SEPARATOR.finditer(plain, start, end):
        if match[0] in _DEPTHS:
            depth = max(depth + _DEPTHS[match[0]], 0)
        elif not depth:
            yield match.span()


def _span_inside_delimiters(plain: str) -> tuple[int, int]:
    content = without_full_stop(plain.strip())
    if "$" not in content.strip("$"):
        content = content.strip("$")
    if content[:1] + content[-1:] in ("{}", "[]"):
        without_numbers = re.sub(r"\[\d+\]|\{\d+\}", "", content[1:-1])
        if not re.search(r"[][{}]", without_numbers):
            content = content[1:-1]
    start = plain.index(content)
    return start, start + len(content)
