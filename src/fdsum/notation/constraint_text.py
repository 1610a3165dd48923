"""Where a text of constraints comes apart into passages, and where else it might.

A comma parts constraints, but it also lists names. A space multiplies, but it may stand for a
comma. A line end parts constraints, but it may break a long one. This module works on the text
alone: it says what else a passage may mean, and its callers compare the sets.
"""

import enum
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from fdsum.errors import FdsumError
from fdsum.notation.characters import TypedText
from fdsum.notation.equation_numbers import (
    BRACKETED_NUMBER,
    EquationNumber,
    first_number,
    last_number,
)
from fdsum.notation.grammar import NAME, names_in, require_plain_numerals, require_single_exponents
from fdsum.notation.messages import quote

RELATION = re.compile(r"(<=|>=|=[<=>]|!=|<>|[<>=\u2260])")

_SUBSCRIPTS = str.maketrans(
    "\u2080\u2081\u2082\u2083\u2084\u2085\u2086\u2087\u2088\u2089", "0123456789"
)
_SUBSCRIPT = re.compile(r"(?<=[^\W\d_\u2080-\u2089])[0-9_]*+[\u2080-\u2089][0-9_\u2080-\u2089]*")
_SPELLINGS = {
    re.compile(r"[\u2264\u2266\u2a7d]|\\le(?:q|qslant)?(?![a-z])"): "<=",
    re.compile(r"[\u2265\u2267\u2a7e]|\\ge(?:q|qslant)?(?![a-z])"): ">=",
    re.compile(r"\\cdot(?![a-z])"): "*",
    re.compile(r"(?<=[^\W\d_])(?:\[([0-9]+)\]|(_)\{([0-9]+)\})"): r"\1\2\3",  # x[1] and x_{1}
}
_BROKEN_LINE = re.compile(r"(?<=[-+*/<=>])\s+|(?<!\s)\s+(?=[<=>])")
_SEPARATOR = re.compile(r"[,;\r\n\u2227]|&&?|\band\b|\\\\")
CONJUNCTION = re.compile(r"and|&|\u2227")
_LAST_GROUP = re.compile(r"(?<![\w.])[0-9]+$")
_FIRST_GROUP = re.compile(r"[0-9]+")
_COEFFICIENT = re.compile(rf"(?<![\w.])[0-9]+ ?\*? ?{NAME.pattern}")
_BRACKETED_FACTOR = re.compile(r"[-+] ?\(-?[0-9]+\)")
_AFTER_BOUND = re.compile(r"\s*(?P<bound>-?[0-9/^]++)(?P<gap>\s++)(?=[^\W\d]|\(|[-+][\w(])")
_WIDE_GAP = re.compile(r"(?<=[\w)])(?P<gap>\s\s++|[^\S ])(?=[^\W\d]|\(|[-+][\w(])")


class Passage(NamedTuple):
    """A part of the plain text, and the separators and spaces that stand before it."""

    text: str
    start: int
    gap: str

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def part(self, span: slice) -> "Passage":
        return Passage(self.text[span], self.start + span.start, self.gap)


class Likelihood(enum.Enum):
    """How a second reading stands to the first."""

    POSSIBLE = enum.auto()  # it is a slip, which is never taken
    USUAL = enum.auto()  # it is a list of names, which is taken if the first has no bound
    CERTAIN = enum.auto()  # it is a list of names, which nobody writes for the first


class Doubt(NamedTuple):
    """Two readings of one place in the text, each as chains with semicolons between them."""

    subject: str
    reading: str
    other: str
    likelihood: Likelihood = Likelihood.POSSIBLE
    is_marked: bool = True  # whether the way in which it is written speaks for the other reading


class ConstraintText:
    """The `passages` of a text, and the `doubts` about them.

    A program's text has no equation numbers and no slips, so it is not read `as_typed`.
    """

    def __init__(self, typed: str, as_typed: bool) -> None:
        self.text = TypedText(typed)
        self.doubts: list[Doubt] = []
        require_single_exponents(self.text)
        passages = self._separated()
        if as_typed:
            passages = self._without_numbers(passages)
            self._doubt_dashes(passages)
            passages = [part for whole in self._joined(passages) for part in self._parted(whole)]
        self.passages = passages
        self._gaps = {passage.gap for passage in passages[1:]}
        for left, right in pairwise(passages if "," in self._gaps else ()):
            if right.gap == ",":
                self._check_digits(left, right)

    @property
    def has_other_separators(self) -> bool:
        """Whether its separators differ, so that a comma with no space after it stands out."""
        return len(self._gaps) > 1

    @cached_property
    def commas_only_list(self) -> bool:
        """Whether `and` parts the constraints, and every comma stands between two lone names."""
        return any(map(CONJUNCTION.search, self._gaps)) and all(
            NAME.fullmatch(RELATION.split(left.text)[-1].strip())
            and NAME.fullmatch(RELATION.split(right.text)[0].strip())
            for left, right in pairwise(self.passages)
            if "," in right.gap
        )

    def quoted(self, first: Passage, last: Passage | None = None) -> str:
        """The user's own words, from one passage to another."""
        return quote(self.text.words(first.start, (last or first).end))

    def _separated(self) -> list[Passage]:
        text = self.text
        if not text.plain.isascii():
            text.replace(_SUBSCRIPT, lambda digits: digits[0].translate(_SUBSCRIPTS))
        for pattern, spelling in _SPELLINGS.items():
            text.replace(pattern, spelling)
        if "\n" in text.plain or "\r" in text.plain:
            text.replace(_BROKEN_LINE, " ")
        plain = text.plain
        require_plain_numerals(plain)
        start, end = _content(plain)
        separators = (match.span() for match in _SEPARATOR.finditer(plain, start, end))
        passages = []
        previous_end = 0
        for stop, following in (*separators, (end, end)):
            if words := _without_stop(plain[start:stop].strip()):
                start = plain.index(words, start)
                passages.append(Passage(words, start, plain[previous_end:start]))
                previous_end = start + len(words)
            start = following
        return passages

    def _without_numbers(self, passages: list[Passage]) -> list[Passage]:
        """The passages without the numbers of their equations."""
        plain = self.text.plain
        if "\\" not in plain and not BRACKETED_NUMBER.search(plain):
            return passages
        firsts = [first_number(passage.text) for passage in passages]
        lasts = [last_number(passage.text) for passage in passages]
        names: set[str] = set()  # (2a) is no number where a is a variable
        for passage, first, last in zip(passages, firsts, lasts, strict=True):
            inside = slice(first.rest.start if first else 0, last.rest.stop if last else None)
            names |= names_in(passage.text[inside])
        if _BRACKETED_FACTOR.search(plain):  # who writes + (2) y means a factor in (3) x too
            firsts = [number if number and number.stands_apart else None for number in firsts]
        are_numbers = _are_counting(firsts)
        kept = []
        for passage, first, last in zip(passages, firsts, lasts, strict=True):
            if last and last.stands_apart and last.letters not in names:
                passage = passage._replace(text=_without_stop(passage.text[last.rest]))
            elif last and last.digits and last.rest.stop:
                rest = passage.text[last.rest]
                product = f"{rest}*{passage.text[len(rest) :].strip()}"
                self.doubts.append(Doubt(self.quoted(passage), product, rest))
            if first and first.letters not in names and passage.text[first.rest]:
                rest = passage.text[first.rest]
                if are_numbers or first.stands_apart or first.letters:
                    passage = passage.part(first.rest)
                else:
                    reading = first.digits + (_spaced_sign(rest) or f"*{rest}")
                    self.doubts.append(Doubt(self.quoted(passage), reading, rest))
            if passage.text:
                kept.append(passage)
        return kept

    def _doubt_dashes(self, passages: list[Passage]) -> None:
        """A dash and a space at the start of every line may be the marks of a list."""
        if not any(passage.text.startswith("- ") for passage in passages):
            return
        starts = [passages[0], *(x for x in passages[1:] if _has_line_end(x.gap))]
        if len(starts) > 1 and all(passage.text.startswith("- ") for passage in starts):
            items = [passage.text[2:] for passage in starts if RELATION.search(passage.text)]
            signed = "; ".join(f"-{item}" for item in items)
            self.doubts.append(Doubt("the list with dashes", signed, "; ".join(items)))

    def _joined(self, passages: list[Passage]) -> list[Passage]:
        """The passages, with each line that goes on with a sum joined to the line before it."""
        runs: list[list[Passage]] = []
        has_relation = False
        for passage in passages:
            if runs and self._goes_on(runs, has_relation, passage):
                runs[-1].append(passage)
            else:
                runs.append([passage])
                has_relation = False
            has_relation = has_relation or bool(RELATION.search(passage.text))
        return [self._whole(run) for run in runs]

    def _whole(self, run: list[Passage]) -> Passage:
        if len(run) == 1:
            return run[0]
        return run[0]._replace(text=self.text.plain[run[0].start : run[-1].end])

    def _goes_on(self, runs: list[list[Passage]], has_relation: bool, line: Passage) -> bool:
        """Whether a line surely continues the last run of lines. Notes it if it only may."""
        run = runs[-1]
        sign = line.text[0]
        if sign not in "+-" or not line.gap.isspace():
            return False
        if self.text.plain[run[-1].end : line.start] != line.gap:  # a number stood between them
            return False
        looks_continued = line.text[1:2] == " " or _indent(line) > _indent(run[0])
        if len(runs) > 1 and _ends_list(runs[-2][-1], run[-1]):
            if looks_continued:
                raise FdsumError(
                    f"{self.quoted(run[-1])} is ambiguous, since it may end a list of names or "
                    "start the sum on the next line; add a semicolon after it or before it"
                )
            return False
        if not has_relation or not RELATION.search(run[-1].text + line.text):
            return True
        before = self._whole(run)
        sides = RELATION.split(before.text)
        joined = f"{before.text} {line.text}"
        if not NAME.search(sides[-1]) or not NAME.search(RELATION.split(line.text)[0]):
            return False
        if changes_direction(joined):
            return False
        is_one_bound = len(sides) == 3 and not NAME.search(sides[0])
        if is_one_bound and line.text.startswith("+ ") and before.text[0] != "+":
            return True
        # After a constraint that starts with a sign itself, only a deeper indent stands out.
        is_usual = before.text[0] in "+-" and not is_one_bound and _indent(line) <= _indent(before)
        if (sign == "+" or looks_continued) and not is_usual:
            subject = f"the line end before {self.quoted(line)}"
            self.doubts.append(Doubt(subject, f"{before.text}; {line.text}", joined))
        return False

    def _parted(self, passage: Passage) -> list[Passage]:
        """The passage, cut where a space after the bound 0 has taken the place of a comma."""
        text = passage.text
        gaps = list(_gaps_in_chain(text))
        if not gaps:
            return [passage]
        # Nobody writes 0 y in the middle of a chain, for the product.
        cuts = [x for x in gaps if x.groupdict().get("bound") == "0" and text[x.end()].isalpha()]
        spans = [gap.span("gap") for gap in cuts or gaps]
        ends = [0, *(place for span in spans for place in span), len(text)]
        parts = [passage.part(slice(*span)) for span in zip(ends[::2], ends[1::2], strict=True)]
        if cuts:
            parts[1:] = [part._replace(gap=" ") for part in parts[1:]]
            return [piece for part in parts for piece in self._parted(part)]
        first, *rest = (part.text for part in parts)
        product = first + "".join(_spaced_sign(part) or f"*{part}" for part in rest)
        self.doubts.append(Doubt(self.quoted(passage), product, "; ".join([first, *rest])))
        return [passage]

    def _check_digits(self, left: Passage, right: Passage) -> None:
        """A comma between digits may group them, or mark decimals."""
        tail = _FIRST_GROUP.match(right.text)
        head = _LAST_GROUP.search(left.text) if tail else None
        if not head or not tail:
            return
        are_chains = RELATION.search(left.text) and RELATION.search(right.text)
        may_be_one = not are_chains or not changes_direction(left.text + right.text)
        may_group = (may_be_one and head[0] != "0") or not are_chains or tail[0][0] == "0"
        if len(head[0]) <= 3 and len(tail[0]) == 3 and may_group:
            raise FdsumError(
                f"'{head[0]},{tail[0]}' is ambiguous: a comma parts constraints, so write a number "
                "without commas, and a space after each comma"
            )
        if not (are_chains and may_be_one and _COEFFICIENT.match(right.text)):
            return
        before = left.text[: head.start()]
        adds_zero = head[0] == "0" and before.rstrip().endswith(("+", "-"))
        if adds_zero or not NAME.search(before) or self.has_other_separators:
            fraction = f"({(head[0] + tail[0]).lstrip('0') or 0}/1{'0' * len(tail[0])})"
            decimal = before + fraction + right.text[tail.end() :]
            reading = f"{left.text}; {right.text}"
            self.doubts.append(Doubt(self.quoted(left, right), reading, decimal))


def changes_direction(chain: str) -> bool:
    return "<" in chain and ">" in chain


def _content(plain: str) -> tuple[int, int]:
    """The span of the constraints, within any dollar signs and brackets around them all."""
    content = _without_stop(plain.strip()).strip("$")
    inside = content[1:-1]
    if content[:1] + content[-1:] in ("{}", "[]") and not re.search(
        r"[][{}]", re.sub(r"\[\d+\]|\{\d+\}", "", inside)
    ):
        content = inside
    start = plain.index(content)
    return start, start + len(content)


def _without_stop(text: str) -> str:
    """The text without a full stop at its end. Dots stay."""
    return text[:-1].rstrip() if text.endswith(".") and not text.endswith("..") else text


def _are_counting(numbers: list[EquationNumber | None]) -> bool:
    """Whether the numbers before the passages count them, from 1 or else without a gap."""
    places = [x.inside.rpartition(".") for x in numbers if x and x.digits and not x.letters]
    if len(places) < 2 or len({section for section, _, _ in places}) > 1:
        return False
    counted = [int(number[:9]) for _, _, number in places]
    is_whole = counted[0] == 1 or all(numbers)
    return is_whole and all(y == x + 1 for x, y in pairwise(counted))


def _spaced_sign(text: str) -> str:
    """The text as the rest of a sum, if it starts with a sign."""
    return f" {text[0]} {text[1:]}" if text[0] in "+-" else ""


def _has_line_end(gap: str) -> bool:
    return "\n" in gap or "\r" in gap


def _indent(line: Passage) -> int:
    return len(line.gap) - len(line.gap.rstrip(" \t"))


def _ends_list(before: Passage, name: Passage) -> bool:
    """Whether a passage is a lone name, which a comma joins to another."""
    last_side = RELATION.split(before.text)[-1].strip() if "," in name.gap else ""
    return bool(NAME.fullmatch(name.text) and NAME.fullmatch(last_side))


def _gaps_in_chain(text: str) -> Iterator[re.Match[str]]:
    """The spaces in a chain's middle sides that would leave a constraint on each side of a cut."""
    start = 0
    for before, after in pairwise(RELATION.finditer(text)):
        side = before.end(), after.start()
        gap = _AFTER_BOUND.match(text, *side) or _WIDE_GAP.search(text, *side)
        if gap and NAME.search(text, start, gap.start("gap")) and NAME.search(text, gap.end()):
            yield gap
            start = gap.end()
