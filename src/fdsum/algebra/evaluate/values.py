"""The exact value of a sum of terms at a rational point."""

from collections.abc import Sequence
from fractions import Fraction

from fdsum.algebra.evaluate.poles import real_poles
from fdsum.algebra.evaluate.slack import at_point, regular_value
from fdsum.algebra.printing import Printer
from fdsum.algebra.terms import Monomial, Rational, Term
from fdsum.arith.convert import to_fraction
from fdsum.errors import FdsumError
from fdsum.notation.messages import abbreviate, shortened
from fdsum.progress import stage


def exact_value(terms: Sequence[Term], names: Sequence[str], point: Sequence[Rational]) -> Fraction:
    """The value, or an error that names a pole through the point."""
    zeros = [i for i, x in enumerate(point) if x == 0]
    for term in terms if zeros else ():
        if any(m.exponents[i] < 0 for m in (term.numerator, *term.denominator) for i in zeros):
            raise _singular_at_zero(term, names, zeros[0])
    evaluated = at_point(terms, point)
    for at in evaluated if zeros else ():
        if at.vanishing():
            raise _singular_at_zero(at.term, names, zeros[0])
    with stage(0.6):
        q = next(real_poles(evaluated, len(names)), None)
    if q is not None:
        monomial = Monomial(1, q)
        text = shortened(Printer(names).monomial(monomial))
        level = to_fraction(at_point([Term(monomial, ())], point)[0].numerator)
        raise FdsumError(
            f"there is no value at ({shortened(', '.join(map(abbreviate, point)))}): the sum has "
            f"a pole along {text} = {abbreviate(level)}"
        )
    return to_fraction(regular_value(evaluated, len(names)))


def _singular_at_zero(term: Term, names: Sequence[str], zero: int) -> FdsumError:
    return FdsumError(
        f"the term {shortened(Printer(names).terms([term]))} divides by zero at this point, and "
        f"limits are taken only where no coordinate is 0, as {names[zero]} is here"
    )
