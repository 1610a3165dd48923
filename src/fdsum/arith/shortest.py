"""The shortest vector of a lattice in a weighted norm, exactly."""

from collections.abc import Iterator, Sequence
from itertools import count

from flint import fmpq, fmpz_mat

from fdsum.arith.vectors import Vector, combination, rows, times


def shortest_vector(
    basis: Sequence[Sequence[int]], weights: Sequence[int]
) -> tuple[Vector, list[Vector]]:
    """The vector v != 0 with the least sum of (2^weight_j v_j)^2, and a reduced basis.

    Its first nonzero entry is positive, and among equals it is the lexicographically least. So it
    depends on the lattice alone. A basis that is nearly reduced makes this quicker.
    """
    shifts = [w - min(weights) for w in weights]
    reduced = fmpz_mat([[x << s for x, s in zip(b, shifts, strict=True)] for b in basis]).lll()
    plain = [tuple(x >> s for x, s in zip(b, shifts, strict=True)) for b in rows(reduced)]
    zero = (0,) * len(weights)
    found = []
    for length, u in _Ball(reduced).points():
        v = combination(u, plain, zero)
        found.append((length, max(v, times(-1, v))))
    return min(found)[1], plain


class _Ball:
    """Fincke and Pohst's enumeration of the vectors +-v != 0 no longer than the first row."""

    def __init__(self, basis: fmpz_mat) -> None:
        gram = basis * basis.transpose()
        self._mu: list[list[fmpq]] = []
        self._norms: list[fmpq] = []
        for k in range(basis.nrows()):
            products = [fmpq(gram[k, j]) for j in range(k + 1)]  # will be those with the b*_j
            self._mu.append([])
            for j in range(k + 1):
                for i in range(j):
                    products[j] -= self._mu[j][i] * products[i]
                if j < k:
                    self._mu[k].append(products[j] / self._norms[j])
            self._norms.append(products[k])

    def points(self, tail: Vector = (), length: fmpq | int = 0) -> Iterator[tuple[fmpq, Vector]]:
        """The squared length and the coordinates of each vector whose coordinates end in `tail`."""
        k = len(self._norms) - len(tail) - 1
        if k < 0:
            yield from [(fmpq(length), tail)] if any(tail) else []
            return
        centre = -sum((u * self._mu[i][k] for i, u in enumerate(tail, k + 1)), fmpq())
        start = int(centre.ceil())
        ways = [count(start), count(start - 1, -1)] if any(tail) else [count(start)]  # not -v too
        for way in ways:
            for u in way:
                longer = length + (u - centre) ** 2 * self._norms[k]
                if longer > self._norms[0]:
                    break
                yield from self.points((u, *tail), longer)
