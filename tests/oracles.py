"""Slow, plain ways to the same numbers, which share no code with fdsum. And random inputs."""

import importlib
import json
import os
from fractions import Fraction
from math import floor, gcd
from pathlib import Path

import pytest


def stored_sums():
    """(kind, n, a, b, value). `origin` in the file says whether LattE or a table gave the value."""
    rows = json.loads((Path(__file__).parent / "sums.json").read_text())
    return [
        (r["kind"], int(r["n"]), [int(x) for x in r["a"]], int(r["b"]), Fraction(r["value"]))
        for r in rows
    ]


def random_units(rng, d, b):
    units = []
    while len(units) < d:
        if gcd(x := rng.randrange(b), b) == 1:
            units.append(x)
    return units


def counts(t, a):
    """D(n; a) for n = 0..t."""
    table = [1] + [0] * t
    for x in a:
        for n in range(x, t + 1):
            table[n] += table[n - x]
    return table


def saw(x):
    return Fraction(0) if x == floor(x) else x - floor(x) - Fraction(1, 2)


def extra(module):
    """An optional dependency. Without it a test is skipped, except in CI."""
    if os.environ.get("FDSUM_TEST_EXTRAS"):
        return importlib.import_module(module)
    return pytest.importorskip(module)
