import pickle
import random
from fractions import Fraction

import pytest
from oracles import random_units

from fdsum import LimitError, fourier_dedekind_period, fourier_dedekind_values


def test_a_period_reads_like_a_list():
    period = fourier_dedekind_period([3, 5], 7)
    values = [Fraction(k, 7) for k in (1, 1, 0, -2, 2, -2, 0)]
    assert period == values
    assert period != values[:-1]
    assert (len(period), period[-2], period[1:5:2]) == (7, values[-2], values[1:5:2])
    assert pickle.loads(pickle.dumps(period)) == values
    with pytest.raises(IndexError, match=r"the period lists n = 0\.\.6, and not 7"):
        period[7]
    with pytest.raises(TypeError, match="a period is indexed by an integer"):
        period[0.5]


def test_a_long_period_agrees_with_the_cones():
    b = 100_003
    a = random_units(random.Random(1), 5, b)
    period = fourier_dedekind_period(a, b)
    assert period[::997] == fourier_dedekind_values(range(0, b, 997), a, b, method="cones")
    assert "100,003 values" in repr(period)


def test_a_period_beyond_the_limit_is_refused():
    with pytest.raises(LimitError, match="beyond the limit"):
        fourier_dedekind_period([1], 10**9)
