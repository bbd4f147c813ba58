import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from moorbook import InputError
from moorbook.riser import Impacts, stress_exceedance

ONES = np.ones(3)
IMPACTS = Impacts(ONES, np.array([5, 7, 25.0]), ONES, ONES, ONES, np.array([1e7, 2e7, 3e7]))


def curve(stress):
    return 1e12 / (stress / 1e6) ** 3


def test_damage_is_miners_sum_by_depth():
    np.testing.assert_allclose(IMPACTS.damage([0, 10, 20, 30], curve), [9e-9, 0, 27e-9])
    np.testing.assert_allclose(IMPACTS.select([0, 0]).damage([0, 10], curve), [2e-9])
    assert IMPACTS.select(IMPACTS.depth > 99).damage([0, 10], curve) == [0]
    with pytest.raises(InputError, match="rising order"):
        IMPACTS.damage([10, 0], curve)


def test_the_tail_finds_a_known_level_a_hundred_times_beyond_the_sample():
    true = stats.weibull_min(2.5, scale=40)
    samples = true.rvs((40, 1000), random_state=0)
    shares = [stress_exceedance(sample, true.isf([0.5, 1e-2, 1e-5])) for sample in samples]
    np.testing.assert_allclose(np.median(shares, axis=0), [0.5, 1e-2, 1e-5], rtol=0.3)


def test_a_small_sample_is_only_counted():
    assert list(stress_exceedance([1, 2, 3, 4], [0.5, 2, 4.5])) == [1, 0.5, 0]
    assert list(stress_exceedance([], [1, 2])) == [0, 0]


@given(st.lists(st.floats(1, 1e3), max_size=40), st.integers(1, 9))
def test_shares_fall_with_the_level(stresses, copies):
    shares = stress_exceedance(stresses * copies, np.geomspace(0.5, 1e4, 60))
    assert (np.diff(np.r_[1, shares, 0]) <= 0).all()
