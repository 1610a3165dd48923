"""Long numbers that a spreadsheet has rounded without a trace of an exponent.

A spreadsheet keeps 15 digits, and in a column formatted as numbers it saves 1234567890123456789
as 1234567890123450000. Exact numbers can end in zeros too, so the rest of the column is evidence.
"""

import re

from fdsum.errors import FdsumError
from fdsum.formats.warn_once import WarnOnce
from fdsum.notation.characters import normalize
from fdsum.notation.literals import FLOAT_DIGITS
from fdsum.notation.messages import quote

_PLAIN = re.compile(r"[+-]?[1-9][0-9,.'\s]*")
# Rounding leaves 15 digits, of which the last few may be zeros by chance. Far fewer digits than
# that make a round number such as 10^20, which people do mean.
_ROUND_DIGITS = 10


class RoundingWatch:
    def __init__(self) -> None:
        self._exact_columns: set[str] = set()
        self._warn_once = WarnOnce()

    def check(self, line: int, column: str, cell: str) -> None:
        """Refuses a cell that looks rounded, unless its column has held a long, exact number."""
        if len(cell) <= FLOAT_DIGITS or column in self._exact_columns:
            return
        text = normalize(cell)
        digits = re.sub("[^0-9]", "", re.sub("[.,]0{0,2}$", "", text))
        if len(digits) <= FLOAT_DIGITS or not _PLAIN.fullmatch(text):
            return
        kept = len(digits.rstrip("0"))
        if kept > FLOAT_DIGITS:
            self._exact_columns.add(column)
            return
        sign = f"{column} = {quote(cell)} has only zeros after its {FLOAT_DIGITS}th digit"
        if kept > _ROUND_DIGITS:
            raise FdsumError(
                f"{sign}, so a spreadsheet may have rounded it; if it is exact, put ' before it"
            )
        self._warn_once(f"line {line}: {sign}; check that no spreadsheet has rounded it")


class LongResults(WarnOnce):
    """The warning that a table holds results which other programs will round."""

    def check(self, *cells: str) -> None:
        if any(len(cell.lstrip("-")) > FLOAT_DIGITS for cell in cells):
            self(
                f"some results have more than {FLOAT_DIGITS} digits, which spreadsheets and pandas "
                "may round; import their columns as text"
            )
