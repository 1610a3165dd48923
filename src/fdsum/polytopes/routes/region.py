# TRANSITIONAL: the whole file
from fdsum.polytopes.geometry.full_polytope import FullPolytope
from fdsum.polytopes.routes.ehrhart_function import EhrhartFunction


def Region(_: object, polytope: FullPolytope) -> EhrhartFunction:
    return EhrhartFunction(polytope)
