"""Typed numbers and lists give a value or an FdsumError, quickly.

python fuzz/typed_numbers.py -max_total_time=120 -timeout=10
"""

import contextlib
import sys
import warnings

import atheris

with atheris.instrument_imports(include=["fdsum.notation"]):
    from fdsum.errors import FdsumError
    from fdsum.notation.digits import to_decimal
    from fdsum.notation.lists import parse_integers
    from fdsum.notation.numbers import parse_integer

# Coverage cannot see inside a regular expression, so high bytes stand for whole pieces of syntax.
PIECES = [
    "..",
    ",...,",
    "e3",
    "**",
    "^",
    ", ",
    ",000",
    ".0",
    "E+18",
    "10^18",
    "\u2212",
    "\u00b2",
    "\u202f",
    "\u0664",
]


def check(data):
    text = "".join(chr(byte) if byte < 128 else PIECES[byte % len(PIECES)] for byte in data)
    for typed in (text, data.decode("utf-8", "surrogateescape")):
        with contextlib.suppress(FdsumError):
            parse_integers(typed, "a")
        try:
            value = parse_integer(typed, "b")
        except FdsumError:
            continue
        assert parse_integer(to_decimal(value), "b") == value


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
