"""Slow, plain ways to the same numbers, which share no code with fdsum. And random inputs."""

import importlib
import json
import os
from fractions import Fraction
from math import floor, gcd
from pathlib import Path

import pytest


def stored_sums(name="sums"):
    """(kind, n, a, b, value). `origin` in the file says which other program gave the value."""
    rows = json.loads((Path(__file__).parent / f"{name}.json").read_text())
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


def direct_trig_sum(expr, start, stop):
    """(mpmath, the sum without its poles, those poles), to some 60 digits. 0/0 is approached."""
    mp = extra("mpmath").mp.clone()
    mp.dps = 700
    functions = "sin", "cos", "tan", "cot", "sec", "csc", "exp", "pi"
    names = {name: getattr(mp, name) for name in functions} | {"I": mp.j}
    code = compile(expr.replace("^", "**").replace("(-1)**k", "sign"), "summand", "eval")
    total, poles = 0, []
    for k in range(start, stop + 1):
        try:
            value = eval(code, names | {"k": k + mp.mpf(10) ** -60, "sign": mp.mpf(-1) ** k})
        except ZeroDivisionError:
            value = mp.inf
        if abs(value) > 10**40:
            poles.append(k)
        else:
            total += value
    return mp, mp.mpc(total), poles


def extra(module):
    """An optional dependency. Without it a test is skipped, except in CI."""
    if os.environ.get("FDSUM_TEST_EXTRAS"):
        return importlib.import_module(module)
    return pytest.importorskip(module)
