"""Polytopes in Normaliz's format: what the blocks of a file mean.

Homogeneous input is a graded cone, and its polytope is the section at degree 1. A file with
`polytope` is graded by a last coordinate, which is left out here.
"""

from collections.abc import Iterable
from operator import mul

from fdsum.errors import FdsumError, warn
from fdsum.formats.polytopes.file import Entries, PolytopeFile, PolytopeText
from fdsum.formats.polytopes.normaliz_blocks import Blocks
from fdsum.formats.polytopes.normaliz_goals import GOALS_THAT_KEEP_THE_GRADING
from fdsum.notation.system import IntegerRows, System, cleared, numbered, sign_rows

_INHOMOGENEOUS = ("inhom_inequalities", "inhom_equations", "inhom_congruences", "vertices")
_GENERATORS = ("cone", "polytope", "vertices")
_INEQUALITIES = ("inequalities", "excluded_faces", "inhom_inequalities", "signs", "nonnegative")


def read_normaliz(file: PolytopeText) -> PolytopeFile:
    blocks = Blocks(file.texts)
    _warn_of_empty_generators(blocks.rows)
    is_cone = not any(kind in blocks.rows for kind in (*_INHOMOGENEOUS, "polytope"))
    divides_grading = is_cone and not blocks.goals & GOALS_THAT_KEEP_THE_GRADING
    return PolytopeFile(_system(dict(blocks.rows), blocks.d), "normaliz", divides_grading)


def _warn_of_empty_generators(rows: dict[str, list[Entries]]) -> None:
    """Warns where an empty block of generators makes fdsum and Normaliz differ."""
    has_generators = any(rows.get(kind) for kind in _GENERATORS)
    for kind in _GENERATORS:
        if rows.get(kind) == [] and (kind == "vertices" or not has_generators):
            warn(
                f"{kind} has no rows, which fdsum reads as the hull of nothing; Normaliz skips "
                "such a block, so remove it to read the file as Normaliz does"
            )


def _system(rows: dict[str, list[Entries]], d: int) -> System:
    if "nonnegative" in rows or not any(kind in rows for kind in (*_GENERATORS, *_INEQUALITIES)):
        rows["signs"] = [*rows.get("signs", []), [1] * d]
    if "total_degree" in rows:
        rows["grading"] = [*rows.get("grading", []), [1] * d]
    if "polytope" in rows:
        if any(kind in rows for kind in (*_INHOMOGENEOUS, "grading")):
            raise FdsumError(
                "polytope cannot be combined with a grading, or with inhomogeneous input"
            )
        rows["cone"] = rows.get("cone", []) + [[*p, 1] for p in rows["polytope"]]

    def constant_first(kind: str) -> IntegerRows:
        """The rows of a type and of its inhomogeneous form. A modulus stays last."""
        homogeneous = [[0, *row] for row in rows.get(kind, [])]
        others = [[row[d], *row[:d], *row[d + 1 :]] for row in rows.get(f"inhom_{kind}", [])]
        return cleared(homogeneous + others)

    signs = (row for vector in rows.get("signs", []) for row in sign_rows(list(map(int, vector))))
    system = System(
        numbered(d),
        (*constant_first("inequalities"), *signs),
        constant_first("excluded_faces"),
        constant_first("equations"),
        constant_first("congruences"),
    )
    if any(kind in rows for kind in _INHOMOGENEOUS):
        return system._replace(points=_generators(rows, d))
    if "polytope" in rows:
        return _without_last(system, rows["cone"])
    return _section_at_degree_one(system, rows)


def _generators(rows: dict[str, list[Entries]], d: int) -> IntegerRows | None:
    if "vertices" not in rows and "cone" not in rows:
        return None
    points = [[row[-1], *row[:-1]] for row in rows.get("vertices", [[0] * d + [1]])]
    return cleared(points + [[0, *ray] for ray in rows.get("cone", [])])


def _without_last(system: System, generators: list[Entries]) -> System:
    """The system without its last coordinate. That is 1, so its coefficient is the constant."""
    d = len(system.variables)
    weak, strict, equations, congruences = (
        tuple((row[d], *row[1:d], *row[d + 1 :]) for row in rows)
        for rows in (system.weak, system.strict, system.equations, system.congruences)
    )
    points = _graded([row[-1], *row[:-1]] for row in generators)
    return System(numbered(d - 1), weak, strict, equations, congruences, points)


def _section_at_degree_one(system: System, rows: dict[str, list[Entries]]) -> System:
    gradings = rows.get("grading", [])
    if len(gradings) != 1:
        raise FdsumError(
            f"this is a cone, with {len(gradings) or 'no'} gradings: its polytope needs one "
            "grading, or total_degree"
        )
    if "cone" not in rows:
        return system._replace(equations=system.equations + cleared([[-1, *gradings[0]]]))
    generators = ([sum(map(mul, gradings[0], ray)), *ray] for ray in rows["cone"])
    return system._replace(points=_graded(generators))


def _graded(generators: Iterable[Entries]) -> IntegerRows:
    points = tuple(filter(any, cleared(generators)))
    if any(point[0] < 0 for point in points):
        raise FdsumError("a generator of the cone has a negative degree")
    return points
