"""Rational functions the slow way, for the tests of the algebra and the paper."""

import os
import shutil
from collections import Counter, defaultdict
from fractions import Fraction
from math import prod

import pytest
from flint import fmpq, fmpq_mpoly_ctx

from fdsum.paper.decompose.latte import find_count


def need_latte():
    if find_count() is None:
        (pytest.fail if os.environ.get("FDSUM_TEST_EXTRAS") else pytest.skip)("no LattE")


def need_gp():
    return shutil.which("gp") or pytest.skip("no PARI")


def one_fraction(terms, variables):
    """Two polynomials whose quotient is the sum of the terms."""
    ring = fmpq_mpoly_ctx.get(("z", variables))

    def split(m):
        coefficient, exponents = m
        above = ring.term(fmpq(*coefficient.as_integer_ratio()), [max(k, 0) for k in exponents])
        return above, ring.term(1, [max(-k, 0) for k in exponents])

    top, bottom = ring.constant(0), ring.constant(1)
    grouped = defaultdict(list)
    for numerator, denominator in terms:
        grouped[tuple(denominator)].append(split(numerator))
    for denominator, numerators in grouped.items():
        q = ring.term(1, [max(k) for k in zip(*(q.degrees() for _, q in numerators), strict=True)])
        p = sum(above * (q / below) for above, below in numerators)
        for above, below in map(split, denominator):
            p, q = p * below, q * (below - above)
        top, bottom = top * q + p * bottom, bottom * q
        common = top.gcd(bottom)
        top, bottom = top / common, bottom / common
    return top, bottom


def same_function(f, terms):
    """An identity of rational functions, by polynomial arithmetic."""
    terms = getattr(terms, "terms", terms)
    p, q = one_fraction(f.terms, len(f.variables))
    r, s = one_fraction(terms, len(f.variables))
    return p * s == q * r


def residue(f, point, prime):
    """The value at a point modulo a prime, for exponents too large for the rationals."""

    def value(m):
        return m.coefficient * prod(
            pow(x, k, prime) for x, k in zip(point, m.exponents, strict=True)
        )

    return (
        sum(value(m) * pow(prod(1 - value(x) for x in rest), -1, prime) for m, rest in f.terms)
        % prime
    )


def series(terms, weight, degree):
    """The expansion in monomials of positive weight, up to a degree."""

    def height(exponents):
        return sum(w * k for w, k in zip(weight, exponents, strict=True))

    total = Counter()
    for (coefficient, exponents), denominator in terms:
        factors = []
        for ratio, step in denominator:
            if height(step) < 0:
                ratio, step = 1 / Fraction(ratio), tuple(-k for k in step)
                coefficient *= -ratio
                exponents = tuple(map(sum, zip(exponents, step, strict=True)))
            factors.append((ratio, step))
        part = Counter({exponents: Fraction(coefficient)})
        for ratio, step in factors:
            assert height(step) > 0
            before, part = part, Counter()
            for v, c in before.items():
                while height(v) <= degree:
                    part[v] += c
                    v, c = tuple(map(sum, zip(v, step, strict=True))), c * ratio
        total.update(part)
    return {v: c for v, c in total.items() if c and height(v) <= degree}
