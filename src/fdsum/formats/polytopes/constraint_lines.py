"""A system written out in full, so that a user can check how the input was understood."""

from collections.abc import Iterator
from fractions import Fraction

from fdsum.notation.digits import to_decimal
from fdsum.notation.system import System, row_text


def constraint_lines(system: System) -> Iterator[str]:
    """A line for each row. Equations and inequalities are in the form that `Polytope` reads.

    Congruences, points and rays have a label and are no comments, so that a reader refuses them
    and does not count a larger set without them.
    """
    names = system.variables
    for rows, relation in (system.equations, "="), (system.weak, ">="), (system.strict, ">"):
        for row in rows:
            yield row_text(names, row, relation)
    for *form, modulus in system.congruences:
        yield f"congruence: {row_text(names, form, '=')} (mod {to_decimal(abs(modulus))})"
    if system.points is None:
        return
    yield "in the convex hull of:" if system.points else "in the convex hull of no points"
    for denominator, *numerators in system.points:
        entries = ", ".join(to_decimal(Fraction(x, denominator or 1)) for x in numerators)
        yield f"{'point' if denominator else 'ray'}: ({entries})"
