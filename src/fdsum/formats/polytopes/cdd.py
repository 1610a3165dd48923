"""Polytopes in cddlib's format.

Free text comes first. Then `begin`, `m n` and a type of number, the entries in any layout, `end`,
and commands. A row `b c` of an H-representation means b + c.x >= 0. A row `1 p` of a
V-representation is a point, and `0 p` is a ray. `linearity k i_1..i_k` makes rows equations, or
lines. The command `hull` says that the rows are a V-representation.
"""

import re
from collections.abc import Sequence

from fdsum.errors import FdsumError, in_context
from fdsum.formats.polytopes.words import Words
from fdsum.limits import MAX_DIMENSION, MAX_ENTRIES
from fdsum.notation.messages import quote
from fdsum.notation.system import IntegerRows, System, cleared, numbered, require_size

BEGIN = re.compile(r"\s*begin\b(?:\s*$|\s+[0-9*])", re.I)

_LINEARITY = re.compile(r"(linearity|equality|partial_enum)\b(?:\s*$|\s+[0-9])", re.I)
_ALTERING = ("strict_inequality", "preprojection", "project", "nonnegative")


def read_cdd(lines: Sequence[str]) -> System:
    texts = [re.sub(r"^\s*\*(?!\*{4}\s).*|#.*", "", text).strip() for text in lines]
    start = next((i for i, text in enumerate(texts) if BEGIN.match(text)), None)
    if start is None:
        raise FdsumError("no line says begin, as one does in cdd's format")
    words = _words(texts, start)
    try:
        rows, width = _matrix(words)
        outside = [*range(start), *range(words.line, len(texts))]
        linear: set[int] = set()
        for i in outside:
            if _LINEARITY.match(texts[i]) or texts[i].lower().partition(" ")[0] in _ALTERING:
                linear |= _linearity(words := _words(texts, i), len(rows))
    except FdsumError as error:
        raise in_context(error, f"line {words.line}: ") from None
    names, equal = numbered(width - 1), tuple(rows[i - 1] for i in sorted(linear))
    has_points = any(texts[i].lower().startswith("v-representation") for i in range(start))
    if not (has_points or any(texts[i].lower().split()[:1] == ["hull"] for i in outside[start:])):
        weak = tuple(row for i, row in enumerate(rows, 1) if i not in linear)
        return System(names, weak, equations=equal)
    if any(row[0] < 0 for row in rows) or any(row[0] for row in equal):
        raise FdsumError("a row of a V-representation starts with 1 for a point, or else with 0")
    if rows and not any(row[0] for row in rows):  # a cone
        rows += ((1,) + (0,) * (width - 1),)
    return System(names, points=rows + cleared([-x for x in row] for row in equal))


def _words(texts: Sequence[str], first: int) -> Words:
    numbered_texts = enumerate(texts[first:], first + 1)
    return Words((line, word) for line, text in numbered_texts for word in text.split())


def _matrix(words: Words) -> tuple[IntegerRows, int]:
    words.expect("begin")
    height = None if words.skip("*****") else words.count("the number of rows", 0, MAX_ENTRIES)
    width = words.count("the number of columns", 1, MAX_DIMENSION + 1)
    if not words.skip("integer", "rational", "real"):
        raise FdsumError(f"expected integer, rational or real, not {quote(words.take('a type'))}")
    entries = []
    while not words.skip("end"):
        if not words.next:
            words.expect("end")
        entries.append(words.entry())
    height = len(entries) // width if height is None else height  # lrs does not say it
    if len(entries) != height * width:
        raise FdsumError(
            f"expected {height:,} rows of {width} before end, and found {len(entries):,} numbers"
        )
    require_size(height, width - 1)
    return cleared(entries[i : i + width] for i in range(0, len(entries), width)), width


def _linearity(words: Words, height: int) -> set[int]:
    if (command := words.take()).lower() in _ALTERING:
        raise FdsumError(f"the command {quote(command)} changes the polytope, and is not supported")
    count = words.count(f"the number of rows after {command}", 0, height)
    return {words.count(f"a row after {command}", 1, height) for _ in range(count)}
