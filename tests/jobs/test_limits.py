"""Every function that can run long, on every route: its limit, its progress, and Ctrl-C."""

import gc
import json
import random
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from functools import cache
from itertools import pairwise
from math import prod
from pathlib import Path

import pytest
from oracles import random_units
from plain_terms import need_latte

import fdsum
from fdsum import Cone, LimitError, denumerant, fourier_dedekind, quasipolynomial
from fdsum import fourier_dedekind_values as values
from fdsum.engine import native, tuning
from fdsum.jobs import meter
from fdsum.progress import paced

pytestmark = pytest.mark.skipif(native.kernel() is None, reason="too slow without the kernel")

B = 10**18 + 9
A = random_units(random.Random(1), 6, B)
PARTS = [10**18 + 10**15 * j * j + j for j in range(44)]
OVER_A = "".join(f"/(1 - x^{x})" for x in A)
ELLIOTT = "1/(1 - x/u^1000003)/(1 - y*u^777767)/(1 - z*u^12347)/(1 - v*u^55511)/(1 - w*u^31415)"


@cache
def regular():
    return fdsum.generating_function(1, A[:3], B) - fdsum.generating_function(0, A[:3], 1) / B


def rat_file(**limits):
    Path("f.rat").write_text("x[0]/((1-x[1]))" + "\n + 0*x[0]/((1-x[1]))" * 30_000)
    return fdsum.read_rat("f.rat", **limits)


def wide_rows(d, digits):
    rng = random.Random(1)
    rows = [[rng.randint(-(10**digits), 10**digits) for _ in range(d)] for _ in range(d)]
    return [*rows, [-sum(column) for column in zip(*rows, strict=True)]]


@cache
def wide_polytope(d, digits, constant=B):
    return fdsum.Polytope.from_inequalities(wide_rows(d, digits), [constant] * (d + 1))


def sum_by(method, a, b):
    return lambda **limits: fourier_dedekind(1, a, b, method=method, **limits)


# Each takes some tenths of a second.
JOBS = {
    "cones": sum_by("cones", A[:5], 10**24 + 7),
    "cones, one thread": lambda **k: fourier_dedekind(1, A[:5], 10**24 + 7, threads=1, **k),
    "cones, blocks": lambda **k: values(range(5000), A[:3], B, **k),
    "table": sum_by("table", [1, 2, 3] * 9, 200_003),
    "table, many n": lambda **k: values(range(10**5), [1, 2, 3], 1009, **k),
    "euclid": sum_by("auto", [1, 3**30000], 2**47000),
    "waves": sum_by("auto", range(1, 90), B),
    "waves, many n": lambda **k: values(range(200), range(1, 70), B, **k),
    "definition": sum_by("definition", range(1, 20), 1009),
    "barvinok": sum_by("barvinok", A[:3], B),
    "cteuclid": sum_by("cteuclid", A[:3], 10**5 + 3),
    "lllcteuclid": sum_by("lllcteuclid", A[:3], B),
    "mesh": sum_by("mesh", A[:3], B),
    "latte": lambda **k: need_latte() or sum_by("latte", A[:3], B)(**k),
    "period": lambda **k: fdsum.fourier_dedekind_period([1, 2, 3] * 9, 200_003, **k),
    "zagier": lambda **k: fdsum.zagier(A, 10**15 + 37, **k),
    "rademacher": lambda **k: fdsum.dedekind_rademacher(3**30000, 2**47000, 0, 1, **k),
    "count by cones": lambda **k: denumerant(B * B, A, **k),
    "count by a table": lambda **k: denumerant(200_000, range(5000, 5200), **k),
    "count by sums": lambda **k: denumerant(8 * 10**18, PARTS, method="sums", **k),
    "count by waves": lambda **k: denumerant(B, range(1, 100), **k),
    "count at a huge t": lambda **k: denumerant(10**100_000, range(1, 40), **k),
    "polytope by facets": lambda **k: wide_polytope(5, 4).count(**k),
    "polytope by rays": lambda **k: fdsum.Polytope.from_vertices(wide_rows(5, 3)).count(**k),
    "polytope by listing": lambda **k: wide_polytope(8, 3, 2000).count(**k),
    "polytope's function": lambda **k: wide_polytope(3, 4).generating_function(**k),
    "count by a radix": lambda **k: denumerant(2**150, [2**j for j in range(151)], **k),
    "count with bounds": lambda **k: denumerant(
        10**6 // 3, range(5000, 5100), upper=[3] * 100, **k
    ),
    "frobenius, three": lambda **k: fdsum.frobenius_number([3**20000, 2**33000, 5**14000], **k),
    "frobenius, more": lambda **k: fdsum.frobenius_number([10**7 + 19, *A], **k),
    "ehrhart": lambda **k: fdsum.Polytope.from_vertices(wide_rows(5, 3)).ehrhart(**k),
    "ehrhart series": lambda **k: fdsum.Polytope.from_vertices(wide_rows(5, 3)).ehrhart_series(**k),
    "lazy ehrhart": lambda **k: wide_polytope(5, 4).ehrhart(**k).constituent(1),
    "volume": lambda **k: fdsum.Polytope(", ".join(f"0 <= x{j} <= 1" for j in range(11))).volume(
        method="facets", **k
    ),
    "series by halving": lambda **k: fdsum.series_coefficient("1/(1 - x - x^9)", 10**7, **k),
    "series by counts": lambda **k: fdsum.series_coefficient(f"(1 + x){OVER_A}", B * B, **k),
    "simplify": lambda **k: fdsum.generating_function(4, [41, 37, 5], 101).simplify(**k),
    "formula": lambda **k: quasipolynomial(range(1, 80), **k).to_json(),
    "formula's value": lambda **k: quasipolynomial(range(1, 100), **k)(B),
    "coefficient": lambda **k: quasipolynomial(range(1, 100), **k).coefficient(1),
    "polynomial part": lambda **k: quasipolynomial(range(1, 200), **k).polynomial_part,
    "long wave": lambda **k: quasipolynomial([*A[:5], 10**24 + 7], **k).waves[-1](1),
    "generating_function": lambda **k: fdsum.generating_function(1, A[:3], B, **k),
    "decompose": lambda **k: Cone.of_sum(1, A[:3], B).decompose(**k),
    "a cone's function": lambda **k: Cone.of_sum(1, A[:3], B).generating_function(**k),
    "limit": lambda **k: regular().limit(**k),
    "constant_term": lambda **k: fdsum.constant_term(ELLIOTT, "u", **k),
    "read_rat": rat_file,
    "roots by remainders": lambda **k: fdsum.root_of_unity_sum("1/(3 + z + z^2)^20", 1999, **k),
    "roots by cones": lambda **k: fdsum.root_of_unity_sum(
        "1" + "".join(f"/(1 - z^{x})" for x in A), B, **k
    ),
    "roots with a parameter": lambda **k: fdsum.root_of_unity_sum(
        "1" + "".join(f"/(1 - t*z^{x})" for x in A[:3]), B, var="z", **k
    ),
    "trig": lambda **k: fdsum.trig_sum(
        "*".join(f"cot({x} pi k/{B})" for x in A[:2] + A[:4]), "k", 1, B - 1, **k
    ),
    "trig formula": lambda **k: fdsum.trig_sum("csc(pi k/n)^150", "k", 1, "n - 1", **k),
}


@pytest.fixture(params=JOBS)
def job(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    regular()
    return JOBS[request.param]


@pytest.fixture
def fast_clock(monkeypatch):
    """A day passes in 10 ms, so every job is admitted and then proves far too slow."""
    monkeypatch.setattr(meter, "monotonic", lambda: time.monotonic() * 8.64e6)


@pytest.mark.slow
def test_a_limit_that_was_given_ends_a_running_job(job, fast_clock):
    with pytest.raises(LimitError, match=r"has run for .* above the limit of 24 h"):
        job(max_seconds=86400)


@pytest.mark.slow_after(1)
def test_progress_is_shown_and_the_default_limit_ends_nothing(job, fast_clock):
    seen = []
    job(progress=seen.append)
    # Listing the waves is a computation of its own, with its own bar.
    assert all(x <= y or x == 1 for x, y in pairwise(seen))
    assert seen[-1] == 1
    assert any(0.02 < share < 0.98 for share in seen)


@pytest.mark.slow_after(2)
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c(job):
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    gc.disable()  # Hypothesis has a callback there, which would swallow the interrupt
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.005)
            job()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)
        gc.enable()
    deadline = time.monotonic() + 60  # a thread that was just starting ends a moment later
    while any(thread.name == "fdsum" for thread in threading.enumerate()):
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_an_unknown_keyword_gets_the_nearest_one(job):
    with pytest.raises(TypeError, match="has no keyword 'max_second'; did you mean max_seconds"):
        job(max_second=1)


def test_an_unknown_keyword_is_refused_where_nothing_is_computed():
    for call in (
        lambda: fdsum.zagier([1, 2, 3], 7, chek=True),
        lambda: values([], [1], 7, chek=True),
    ):
        with pytest.raises(TypeError, match="did you mean check"):
            call()


@pytest.mark.slow
def test_a_job_that_is_stopped_keeps_its_checkpoint(tmp_path, monkeypatch):
    path, now = tmp_path / "job", [0.0]
    monkeypatch.setattr(meter, "monotonic", lambda: now[0])
    monkeypatch.setattr("fdsum.jobs.checkpoint.SAVE_SECONDS", 0)
    monkeypatch.setattr("fdsum.jobs.checkpoint.SAVE_SHARE", float("inf"))

    def late(done):
        now[0] += 100 * (done > 0.3)

    with pytest.raises(LimitError, match="has run for"):
        JOBS["cones"](checkpoint=path, max_seconds=40, progress=late)
    assert 0.1 < json.loads(path.read_text())["body"]["done"] < 1
    assert JOBS["cones"](checkpoint=path) == JOBS["cones"]()


@pytest.mark.parametrize(("steps", "ends"), [(15, True), (25, False)])
def test_a_late_job_goes_on_only_if_its_pace_ends_it_by_twice_the_limit(steps, ends, monkeypatch):
    now = [0]
    monkeypatch.setattr(meter, "monotonic", lambda: now[0])
    try:
        with meter.metered({"max_seconds": 10}):
            for _ in paced(range(steps)):
                now[0] += 1
    except LimitError as error:
        assert "would take about 25 s" in str(error)
    assert now[0] == (steps if ends else 11)


@pytest.mark.slow
def test_what_a_progress_function_computes_is_no_part_of_the_job():
    def compute(_):
        assert JOBS["table"](max_seconds=None)

    with pytest.raises(LimitError, match="predicted time"):
        JOBS["table"](max_seconds=1e-3)
    assert fourier_dedekind(4, [4, 3, 5], 7, progress=compute, max_seconds=1e-3)


PRIMORIAL = prod(PRIMES := [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61])
HOPELESS = [
    "F(1, [*range(1, 25), 3**37, 5**25, 7**21], 10**18 + 9, max_seconds=1)",
    "denumerant(10**40, [10**j + 1 for j in range(24)], max_seconds=1)",
    "denumerant(2**40, [2**j + 1 for j in range(41)], max_seconds=1)",
    "frobenius_number([3**200000, 2**330000, 5**140000], max_seconds=1)",
    "denumerant(10**999999, range(1, 101), max_seconds=1)",
    "denumerant(10**30, range(1, 5001), max_seconds=1)",
    "denumerant(10**30, range(1, 100001))",
    f"F(1, {[PRIMORIAL // p for p in PRIMES]}, {PRIMORIAL}, skip_poles=True, max_seconds=1)",
    "F(1, range(-1, -20000, -2), 2**3000000)",
    "zagier([rng.randrange(10**30) for _ in range(20)], 10**30 + 57)",
    "zagier([rng.randrange(1, 999983) for _ in range(200)], 999983, max_seconds=1)",
    "zagier([1] * 100000, 10**9 + 7)",
    "fourier_dedekind_period([1] * 100000, 10007)",
    "fourier_dedekind_values(range(-10**6, 0), [3**600, 5**400, 7**350, 11**280], 2**1000)",
    "dedekind(3**4000000, 2**6600000, max_seconds=1)",
    "dedekind_rademacher(3**200000, 2**330000, 0, 0, max_seconds=1)",
    "str(quasipolynomial(range(1, 5001), max_seconds=1))",
]


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_structured_jobs_are_refused_before_they_start():
    code = """
import random, resource
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from fdsum import *
F, rng = fourier_dedekind, random.Random(1)
"""
    code += "".join(f"try: {x}; print()\nexcept LimitError as e: print(e)\n" for x in HOPELESS)
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=300)
    assert run.stderr == ""
    for call, line in zip(HOPELESS, run.stdout.splitlines(), strict=True):
        assert "predicted time" in line, call


@pytest.mark.slow
def test_the_memory_beside_the_answer_does_not_grow_with_the_values(monkeypatch):
    monkeypatch.setattr(tuning, "BLOCK", 50)

    def spare_bytes(count):
        ns = tuple(range(count))
        tracemalloc.start()
        try:
            answer = values(ns, A[:3], 10**22 + 9, threads=1)
            held, peak = tracemalloc.get_traced_memory()
        finally:
            tracemalloc.stop()
        return (peak - held) * bool(answer)

    spare_bytes(1)  # the imports
    assert spare_bytes(1000) < 2 * spare_bytes(100)
