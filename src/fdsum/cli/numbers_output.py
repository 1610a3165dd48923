"""Printing one number, or a line for each of several."""

from collections.abc import Sequence
from fractions import Fraction

from fdsum.notation.digits import to_decimal


def print_numbers(values: int | Fraction | Sequence[int | Fraction]) -> None:
    lines = values if isinstance(values, Sequence) else [values]
    print("".join(f"{to_decimal(x)}\n" for x in lines), end="", flush=True)
