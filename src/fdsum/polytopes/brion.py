"""The generating function of a polytope, by Brion's theorem and Barvinok's steps."""

from fractions import Fraction

from fdsum.algebra.terms import Term, cone_term, term_limit
from fdsum.arith.vectors import dot
from fdsum.engine.search_sample import SearchSample
from fdsum.errors import LimitError
from fdsum.jobs.costs import price
from fdsum.paper.decompose.lattice_cone import LatticeCone
from fdsum.polytopes.geometry.full_polytope import FullPolytope
from fdsum.polytopes.geometry.vertex_cones import FacetCones
from fdsum.progress import admit, stage


def lattice_terms(polytope: FullPolytope) -> list[Term]:
    """The rational terms that add up to the generating function of a Q whose period is 1."""
    d = polytope.d
    if not d:
        return [cone_term(1, polytope.origin, [])]
    limit = term_limit(d, len(polytope.origin), polytope.root.m.bit_length())
    too_many = LimitError(
        f"the generating function has more than {limit:,} terms, which is the limit at this size"
    )
    sample = SearchSample(polytope.root)
    expected = sample.vertices
    if expected > 4 * limit:
        raise too_many
    admit(sample.python_seconds() + price(term_entry=expected * d * d))
    terms: list[Term] = []
    for number, (cone,) in enumerate(FacetCones(polytope)):
        vertex = cone.basis
        # The apex of the closed cone that has the same lattice points.
        slacks = [-polytope.inequalities[label].bound(1) for label in vertex.tight]
        apex = [Fraction(dot(slacks, row), vertex.m) for row in vertex.coordinates]
        with stage(1 / max(expected - number, 2)):
            found = LatticeCone(cone.rays, d).terms(apex)
        for (sign, w), factors in found:
            rays = (polytope.direction(factor.exponents) for factor in factors)
            terms.append(cone_term(int(sign), polytope.point(1, w), rays))
        if len(terms) > limit:
            raise too_many
        # Only a decomposition tells how many terms a cone has. One cone alone may be unusual.
        to_come = len(terms) * (expected - number - 1) / (number + 2)
        admit(price(term_entry=min(to_come, limit - len(terms)) * d * d))
    return terms
