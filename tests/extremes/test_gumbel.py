import math
from decimal import Decimal, localcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from moorbook import InputError
from moorbook.extremes import FIT_METHODS, Gumbel, annual_distribution, bootstrap_gumbel, fit_gumbel

samples = st.builds(
    lambda seed, n, tail: 5000 + 300 * np.random.default_rng(seed).standard_t(tail, n),
    st.integers(0, 10**6),
    st.integers(3, 200),
    st.sampled_from([1, 3, 30]),
)


@pytest.mark.parametrize("y", [-3, 0, 5, 36, 39.9, 40.1, 100, 690])
def test_exceedance_keeps_its_digits_down_to_1e_300(y):
    with localcontext(prec=400):
        exact = float(1 - (-(-Decimal(y)).exp()).exp())
    gumbel = Gumbel(1000, 10)
    assert gumbel.exceedance(1000 + 10 * y) == pytest.approx(exact, rel=1e-11, abs=0)
    assert gumbel.log_exceedance(1000 + 10 * y) == pytest.approx(math.log(exact), abs=1e-11)


def test_the_far_tails_neither_overflow_nor_vanish():
    assert Gumbel(0, 1).exceedance(-1e4) == 1
    assert Gumbel(0, 1).log_exceedance(1e4) == pytest.approx(-1e4)
    assert Gumbel(0, 1).exceeded_with(1e-300) == pytest.approx(300 * math.log(10))


@given(samples)
def test_likelihood_fit_equals_scipys(x):
    fit = fit_gumbel(x, "mle")
    assert (fit.location, fit.scale) == pytest.approx(stats.gumbel_r.fit(x), rel=1e-6)


@pytest.mark.parametrize("outlier", [-1e6, 1e6])
def test_likelihood_fit_survives_one_far_outlier(outlier):
    x = np.append(np.linspace(0, 1, 3000), outlier)
    fit = fit_gumbel(x, "mle")
    best = stats.gumbel_r.nnlf((fit.location, fit.scale), x)
    for shift, stretch in [(0.01, 1), (-0.01, 1), (0, 1.01), (0, 0.99)]:
        nearby = fit.location + shift * fit.scale, stretch * fit.scale
        assert stats.gumbel_r.nnlf(nearby, x) > best


@given(samples)
def test_moment_fit_has_the_samples_moments(x):
    fit = fit_gumbel(x, "moments")
    fitted = stats.gumbel_r(fit.location, fit.scale)
    assert (fitted.mean(), fitted.std()) == pytest.approx((x.mean(), x.std(ddof=1)))


@given(samples)
def test_least_squares_fit_equals_a_regression(x):
    positions = np.arange(1, len(x) + 1) / (len(x) + 1)
    line = stats.linregress(np.sort(x), -np.log(-np.log(positions)))
    fit = fit_gumbel(x, "least_squares")
    assert (fit.location, fit.scale) == pytest.approx(
        (-line.intercept / line.slope, 1 / line.slope)
    )


@pytest.mark.parametrize("method", FIT_METHODS)
def test_many_samples_at_once_recover_their_parent(method):
    x = np.random.default_rng(1).gumbel(4500e3, 280e3, (2, 3, 20_000))
    fits = fit_gumbel(x, method)
    assert fits.location == pytest.approx(np.full((2, 3), 4500e3), rel=0.002)
    assert fits.scale == pytest.approx(np.full((2, 3), 280e3), rel=0.03)
    assert fits.scale[1, 2] == pytest.approx(fit_gumbel(x[1, 2], method).scale, rel=1e-10)


def test_bootstrap_scatter_is_that_of_the_fisher_information():
    n = 400
    fits, means = bootstrap_gumbel(Gumbel(10, 2), n, "mle", draws=4000, seed=3)
    assert fits.scale.std() == pytest.approx(2 * math.sqrt(6 / n) / math.pi, rel=0.05)
    assert means.std() == pytest.approx(2 * math.pi / math.sqrt(6 * n), rel=0.05)


def test_small_samples_bias_the_scale_as_the_notebook_says():
    scale = {m: bootstrap_gumbel(Gumbel(0, 1), 14, m)[0].scale.mean() for m in FIT_METHODS}
    assert scale["mle"] < 0.97
    assert scale["least_squares"] > 1.1


@given(st.floats(1, 1e7), st.floats(1.001, 10))
def test_annual_distribution_passes_through_both_points(level, growth):
    annual = annual_distribution(level, growth * level)
    exceedance = stats.gumbel_r.sf([level, growth * level], annual.location, annual.scale)
    assert exceedance == pytest.approx([1e-2, 1e-4], rel=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_gumbel([1, 2]), "at least 3 maxima, not 2"),
        (lambda: fit_gumbel([0.1] * 7), "all equal"),
        (lambda: fit_gumbel([1, 2, np.nan]), "maxima must be finite, not nan"),
        (lambda: fit_gumbel([1, 2, 3], "moment"), "Did you mean 'moments'"),
        (lambda: Gumbel(0, -1), "scale must be above 0"),
        (lambda: Gumbel(0, 1).quantile(90), "fractile must be above 0 and below 1, not 90"),
        (lambda: annual_distribution(5, 4), r"10,000-year tension \(4\) must be above"),
        (lambda: annual_distribution(4, 5, (100, 10)), "two rising numbers"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
