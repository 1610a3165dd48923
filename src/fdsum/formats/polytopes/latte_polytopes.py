"""Polytopes in LattE's format: by inequalities b + c.x >= 0, or by points p/q in rows `q p`."""

from collections.abc import Iterable

from fdsum.errors import FdsumError
from fdsum.formats.lines import Line
from fdsum.formats.polytopes.latte_text import marked, read_matrix, read_statements
from fdsum.notation.system import System, cleared, numbered, sign_rows


def read_latte(lines: Iterable[Line], by_vertices: bool) -> System:
    statements = list(read_statements(lines, fractions=True))
    width, rows = read_matrix(statements)
    names, entries = numbered(width - 1), cleared(row.entries for row in rows)
    if by_vertices:
        for line, keyword, _ in statements:
            if keyword:
                raise FdsumError(f"line {line}: a file of vertices has no {keyword}")
        for row in rows:
            if row.entries[0] < 0:
                raise FdsumError(f"{row.name} starts with a negative denominator")
        return System(names, points=entries)
    equal, signed = (
        marked(statements, "linearity", len(rows)),
        marked(statements, "nonnegative", width - 1),
    )
    signs = sign_rows([int(j in signed) for j in range(1, width)])
    weak = tuple(row for i, row in enumerate(entries, 1) if i not in equal)
    return System(names, weak + signs, equations=tuple(entries[i - 1] for i in sorted(equal)))
