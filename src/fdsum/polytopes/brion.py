"""The generating function of a polytope, by Brion's theorem and Barvinok's steps."""

from fractions import Fraction

from fdsum.algebra.sizes import term_limit
from fdsum.algebra.terms import Term, cone_term
from fdsum.arith.vectors import dot
from fdsum.engine.survey import Survey
from fdsum.errors import LimitError
from fdsum.paper.decompose.frame import Frame
from fdsum.polytopes.geometry.shape import Shape
from fdsum.progress import admit, stage

_TERM_SECONDS = 1e-5  # for each entry of a cone's matrix


def lattice_terms(shape: Shape) -> list[Term]:
    """They add up as rational functions. For a shape whose period is 1."""
    d, root = shape.d, shape.root()
    if not d:
        return [cone_term(1, shape.origin, [])]
    limit = term_limit(d, len(shape.origin), root.m.bit_length())
    too_many = LimitError(
        f"the generating function has more than {limit:,} terms, which is the limit at this size"
    )
    survey = Survey(root)
    expected = survey.vertices
    if expected > 4 * limit:
        raise too_many
    admit(survey.python_seconds() + expected * d * d * _TERM_SECONDS)
    terms: list[Term] = []
    for number, vertex in enumerate(root.subtree()):
        # The apex of the closed cone that has the same lattice points.
        slacks = [-shape.walls[label].bound(1) for label in vertex.tight]
        apex = [Fraction(dot(slacks, row), vertex.m) for row in vertex.coordinates]
        with stage(1 / max(expected - number, 2)):
            found = Frame([vertex.column(j) for j in range(d)], d).terms(apex)
        for (sign, w), factors in found:
            rays = (shape.direction(factor.exponents) for factor in factors)
            terms.append(cone_term(int(sign), shape.point(1, w), rays))
        if len(terms) > limit:
            raise too_many
        # Only a decomposition tells how many terms a cone has. One cone alone may be unusual.
        to_come = len(terms) * (expected - number - 1) / (number + 2)
        admit(min(to_come, limit - len(terms)) * d * d * _TERM_SECONDS)
    return terms
