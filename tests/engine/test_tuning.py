"""No tuned constant can change an answer."""

import random

import pytest
from oracles import random_units, stored_sums

from fdsum import denumerant, fourier_dedekind
from fdsum.engine import native, tuning
from fdsum.jobs import problem, schedule

SUMS = [row[1:] for row in stored_sums() if len(row[2]) <= 4 and row[3] < 10**20]
MESHED = next(row[1:] for row in stored_sums() if len(row[2]) == 3 and row[3] > 10**20)
NAMES = [name for name in vars(tuning) if name.isupper()]


def assert_unchanged():
    for n, a, b, value in [*SUMS[::2], MESHED]:
        assert fourier_dedekind(n, a, b, threads=2) == value
    assert fourier_dedekind(0, [5] * 10, 101) * 101 == -2198653249650
    parts = [5, 10, 10, 2, 8, 20, 15, 2, 9, 9, 7, 4, 12, 13, 19]
    assert denumerant(10**4, parts) == 39327093201690271931461735037880


@pytest.mark.skipif(native.kernel() is None, reason="too slow without the kernel")
@pytest.mark.parametrize("factor", [1 / 64, 1 / 3, 3, 16])
@pytest.mark.parametrize("name", NAMES)
def test_sweep(name, factor, monkeypatch):
    def scaled(x):
        return tuple(map(scaled, x)) if isinstance(x, tuple) else type(x)(x * factor) or 1

    monkeypatch.setattr(tuning, name, scaled(getattr(tuning, name)))
    assert_unchanged()


@pytest.mark.parametrize("stop", [1, 7, 100, 5000])
def test_the_stopping_size_in_python(stop, monkeypatch):
    monkeypatch.setattr(native, "kernel", lambda: None)
    monkeypatch.setattr(tuning, "PYTHON_STOP", stop)
    a = random_units(random.Random(1), 3, 30030)
    assert fourier_dedekind(5, a, 30030, method="cones") == fourier_dedekind(
        5, a, 30030, method="table"
    )


@pytest.mark.parametrize("seconds", [1e-5, 1e-3])
def test_the_size_of_tasks_even_if_they_overrun(seconds, monkeypatch):
    monkeypatch.setattr(problem, "TRIAL_SECONDS", seconds)
    monkeypatch.setattr(problem, "TRIAL_FACTOR", 0)
    monkeypatch.setattr(schedule, "TASK_SECONDS", seconds)
    monkeypatch.setattr(schedule, "WHOLE_TASK_SECONDS", seconds)
    monkeypatch.setattr(schedule, "OVERRUN", 0.1)
    n, a, b, value = MESHED
    assert fourier_dedekind(n, a, b, threads=2) == value
