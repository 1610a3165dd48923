"""The integer points (t, x) of some equations and congruences, where t is the dilation."""

from collections.abc import Sequence

from flint import fmpz_mat

from fdsum.arith.vectors import Vector, rows, unit_vector


def sublattice(
    basis: Sequence[Vector], equations: Sequence[Vector], congruences: Sequence[Vector] = ()
) -> list[Vector]:
    """A basis of the combinations of `basis` that satisfy the equations and congruences.

    Their rows are in terms of `basis`, and a congruence ends with its modulus.
    Only the first vector has a t other than 0, in the basis and in the result, and there t > 0.
    The result is empty if there is no such point.
    """
    forms = [*equations, *(row[:-1] for row in congruences)]
    if not forms:
        return list(basis)
    count, size = len(forms), len(basis)
    stack = [(*(form[i] for form in forms), *unit_vector(i, size)) for i in range(size)]
    for i, row in enumerate(congruences, len(equations)):
        stack.append(unit_vector(i, count + size, row[-1]))
    kernel = [row[count:] for row in rows(fmpz_mat(stack).hnf()) if not any(row[:count])]
    if not kernel or not kernel[0][0]:
        return []
    first, *rest = rows(fmpz_mat(kernel) * fmpz_mat(basis))
    return [first, *(rows(fmpz_mat(rest).lll()) if rest else ())]
