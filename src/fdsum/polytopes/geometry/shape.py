# TRANSITIONAL: the whole file
from fdsum.polytopes.geometry.full_polytope import FullPolytope, full_polytope

Shape = FullPolytope
shape_of = full_polytope
