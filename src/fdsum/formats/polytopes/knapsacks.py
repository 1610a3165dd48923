"""Knapsacks in LattE's two formats.

One is a polytope (latte_text.py), whose rows `c_0 c_1 .. c_d` mean c_0 + c.x >= 0.
The input of `top-ehrhart-knapsack` is `d a_1 .. a_d`, and has no t.
"""

from typing import IO, NamedTuple

from fdsum.errors import FdsumError
from fdsum.formats.lines import short_file
from fdsum.formats.polytopes.latte_text import Statement, marked, read_matrix, read_statements
from fdsum.notation.messages import abbreviate


class Knapsack(NamedTuple):
    """The x in N^d with a.x = t, or with a.x <= t."""

    a: tuple[int, ...]
    t: int | None = None
    at_most: bool = False

    @property
    def with_slack(self) -> tuple[int, ...]:
        """The parts of an equation with as many solutions."""
        return (*self.a, 1) if self.at_most else self.a


class _Row(NamedTuple):
    name: str
    constant: int
    coefficients: list[int]


def read_knapsack(file: IO[bytes]) -> Knapsack:
    """The knapsack in a file of either format. Any other polytope is refused, by its row."""
    statements = list(read_statements(short_file(file)))
    head = next((statement for statement in statements if not statement.keyword), None)
    if head and (len(head.numbers) != 2 or len(statements) == 1):
        return _list_of_parts(statements)
    if head and (head.numbers[0] < 1 or head.numbers[1] < 2):
        raise FdsumError(f"line {head.line} announces a matrix that leaves no room for a knapsack")
    width, matrix = read_matrix(statements)
    rows = [_Row(name, int(row[0]), list(map(int, row[1:]))) for name, row in matrix]
    equations = marked(statements, "linearity", len(rows))
    signed = marked(statements, "nonnegative", width - 1)
    return _knapsack(rows, equations, signed)


def _list_of_parts(statements: list[Statement]) -> Knapsack:
    count, *parts = [int(x) for statement in statements for x in statement.numbers]
    if count != len(parts) or any(statement.keyword for statement in statements):
        raise FdsumError(
            f"line {statements[0].line}: expected the size of a matrix (two numbers), or the "
            f"number of parts and then the parts; found {abbreviate(count)} and {len(parts)} more"
        )
    for j, part in enumerate(parts, 1):
        if part < 1:
            raise FdsumError(f"a_{j} = {abbreviate(part)}, but a knapsack's parts are positive")
    return Knapsack(tuple(parts))


def _knapsack(rows: list[_Row], equations: set[int], signed: set[int]) -> Knapsack:
    bounds = []
    for i, row in enumerate(rows, 1):
        support = [j for j, c in enumerate(row.coefficients, 1) if c]
        is_sign = len(support) == 1 and row.constant == 0 and max(row.coefficients) > 0
        if is_sign and i not in equations:
            signed.update(support)
        else:
            bounds.append((row, i in equations))
    if not bounds:
        raise FdsumError("no row says a.x = t or a.x <= t, so this is no knapsack")

    # An equation may be written as two opposite inequalities.
    forms = [_linear_form(row) for row, _ in bounds]
    first, (a, t) = bounds[0][0], forms[0]
    for (row, _), form in zip(bounds, forms, strict=True):
        if form != (a, t):
            raise FdsumError(
                f"{row.name} is a second constraint beside {first.name}, so this is no knapsack"
            )
    above = any(equal or row.coefficients[0] < 0 for row, equal in bounds)
    below = any(equal or row.coefficients[0] > 0 for row, equal in bounds)
    if not above:
        raise FdsumError(f"{first.name} says a.x >= t, which is unbounded, so this is no knapsack")
    if free := set(range(1, len(a) + 1)) - signed:
        raise FdsumError(
            f"no row and no nonnegative line says x_{min(free)} >= 0, so this is no knapsack"
        )
    return Knapsack(a, t, at_most=not below)


def _linear_form(row: _Row) -> tuple[tuple[int, ...], int]:
    """The positive a, and the t, that a row compares."""
    sign = 1 if row.coefficients[0] > 0 else -1
    a = tuple(sign * c for c in row.coefficients)
    if min(a) < 1:
        raise FdsumError(
            f"{row.name} is neither x_j >= 0 nor a bound on a.x with every a_j positive, "
            "so this is no knapsack"
        )
    return a, -sign * row.constant
