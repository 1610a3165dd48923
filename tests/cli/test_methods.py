"""--method reaches the library from each command that counts."""

import pytest

from fdsum.denumerants import routes

SQUARE = "0 <= x <= 3, 0 <= y <= 3"


@pytest.mark.parametrize("method", routes.METHODS)
def test_a_denumerant(command, method):
    assert command(f"denumerant -t 100 -a 1..3 --method {method}") == (0, "884\n", "")


@pytest.mark.parametrize("flag", ["", "--estimate"])
def test_a_denumerant_beyond_its_method(command, flag):
    assert command(f"denumerant -t 10^30 -a 3,5,7 --method table {flag}").refused("'table'")


@pytest.mark.parametrize("method", ["facets", "rays"])
def test_a_polytope(command, method):
    assert command(f"count --method {method}", SQUARE) == (0, "16\n", "")
    assert command(f"ehrhart --method {method}", SQUARE) == (0, "9*t^2 + 6*t + 1\n", "")


@pytest.mark.parametrize(
    "line",
    ["count", "count --estimate", "ehrhart", "ehrhart --series", "ehrhart -t 5", "ehrhart -t -5"],
)
def test_a_polytope_that_is_no_knapsack(command, line):
    assert command(f"{line} --method knapsack", SQUARE).refused("'knapsack'")
