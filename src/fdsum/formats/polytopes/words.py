"""A file as a stream of words that know their lines, for the formats whose layout is free."""

from collections.abc import Iterable
from fractions import Fraction

from fdsum.errors import FdsumError
from fdsum.formats.polytopes.entries import parse_entry
from fdsum.notation.messages import quote


class Words:
    """`line` is that of the last word taken, which is where an error lies."""

    def __init__(self, words: Iterable[tuple[int, str]]) -> None:
        self._rest = list(words)[::-1]
        self.line = self._rest[-1][0] if self._rest else 1

    @property
    def next(self) -> str:
        """It is empty at the end."""
        return self._rest[-1][1] if self._rest else ""

    def take(self, wanted: str = "more") -> str:
        if not self._rest:
            raise FdsumError(f"the file ends where {wanted} should follow")
        self.line, word = self._rest.pop()
        return word

    def skip(self, *words: str) -> bool:
        """Takes the next word if it is one of these."""
        return self.next.lower() in words and bool(self.take())

    def expect(self, word: str) -> None:
        if (found := self.take(quote(word))).lower() != word:
            raise FdsumError(f"expected {quote(word)}, not {quote(found)}")

    def entry(self) -> int | Fraction:
        return parse_entry(self.take("a number"))

    def count(self, what: str, least: int, most: int) -> int:
        word = self.take(what)
        if not (
            word.isascii() and word.isdigit() and len(word) < 20 and least <= int(word) <= most
        ):
            raise FdsumError(f"{what} must be from {least} to {most:,}, not {quote(word)}")
        return int(word)
