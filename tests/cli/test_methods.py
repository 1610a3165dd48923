"""--method reaches the library from each command that counts."""

import pytest

from fdsum.denumerants import routes


@pytest.mark.parametrize("method", routes.METHODS)
def test_a_denumerant(command, method):
    assert command(f"denumerant -t 100 -a 1..3 --method {method}") == (0, "884\n", "")


@pytest.mark.parametrize("flag", ["", "--estimate"])
def test_a_denumerant_beyond_its_method(command, flag):
    assert command(f"denumerant -t 10^30 -a 3,5,7 --method table {flag}").refused("'table'")
