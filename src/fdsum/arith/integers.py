"""Residues of integers of any size."""

from typing import Any

_FLINT_BITS = 1000


def fast(x: int, bits: int) -> Any:
    """x as the type that is faster for arithmetic on this many bits: Python's int, or FLINT's."""
    if bits < _FLINT_BITS:
        return x
    from flint import fmpz  # late, so that small sums start without FLINT

    return fmpz(x)


def inverse(x: int, m: int) -> int:
    """1/x mod m, for a unit x."""
    return int(pow(fast(x, m.bit_length()), -1, m)) if m > 1 else 0


def centered(x: int, m: int) -> int:
    """The residue of x mod m that is nearest to 0, in (-m/2, m/2]."""
    x %= m
    return x - m if 2 * x > m else x
