"""The primes just below 2^48, and the Chinese remainder over them."""

import threading
from collections.abc import Sequence
from functools import lru_cache

from flint import fmpz

# There are 10^11 primes in (2^47.9, 2^48), so each one that is ever used carries this much.
BITS_PER_PRIME = 47.9

_found: list[int] = []
_lock = threading.Lock()


def word_primes(first: int, count: int) -> tuple[int, ...]:
    """`count` primes in descending order from 2^48, after skipping `first` of them."""
    with _lock:
        candidate = _found[-1] if _found else 2**48 + 1
        while len(_found) < first + count:
            candidate -= 2
            if fmpz(candidate).is_prime():
                _found.append(candidate)
        return tuple(_found[first : first + count])


@lru_cache(maxsize=32)
def _merges(primes: tuple[int, ...]) -> tuple[list[tuple[fmpz, fmpz, fmpz]], fmpz]:
    """A product tree as a queue: entry i joins moduli 2i and 2i + 1, and appends their product."""
    moduli = [fmpz(p) for p in primes]
    merges = []
    for i in range(len(primes) - 1):
        p, q = moduli[2 * i], moduli[2 * i + 1]
        merges.append((p, q, pow(p, -1, q)))
        moduli.append(p * q)
    return merges, moduli[-1]


def chinese_remainder(residues: Sequence[int], primes: tuple[int, ...]) -> int:
    """The integer of least absolute value with these residues."""
    merges, modulus = _merges(primes)
    values: list[int | fmpz] = list(residues)
    for i, (p, q, inverse) in enumerate(merges):
        x, y = values[2 * i], values[2 * i + 1]
        values.append(x + p * ((y - x) * inverse % q))
    return int(values[-1] - modulus if 2 * values[-1] > modulus else values[-1])
