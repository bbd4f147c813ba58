import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from moorbook import InputError
from moorbook.mooring import Components, characteristic_strength, line_strength


def test_medians_and_the_short_formula_match_values_computed_apart():
    medians = [
        line_strength([Components(n, 1.2, 0.05, 0.7)]).median() for n in (100, 1000, 2000, 5000)
    ]
    assert medians == pytest.approx([1.060, 1.022, 1.012, 0.999], abs=6e-4)
    assert characteristic_strength([1.2, 1.16], 0.05) == pytest.approx([1.038, 1.003], abs=5e-4)


def test_a_mixed_and_proof_loaded_line_matches_drawn_lines():
    rng = np.random.default_rng(0)

    def draw(n, mean, cov):
        return rng.lognormal(np.log(mean / np.hypot(1, cov)), np.sqrt(np.log1p(cov**2)), (4000, n))

    links = draw(60, 1.2, 0.15)
    while (broken := links < 0.85).any():
        links[broken] = draw(60, 1.2, 0.15)[broken]
    weakest = np.minimum(links.min(axis=1), draw(20, 1.1, 0.1).min(axis=1))
    line = line_strength([Components(60, 1.2, 0.15, proof=0.85), Components(20, 1.1, 0.1)])
    assert stats.kstest(weakest, line.cdf).pvalue > 0.01
    assert [line.mean(), line.std()] == pytest.approx([weakest.mean(), weakest.std()], rel=0.03)


@given(st.floats(1, 1e4), st.floats(0.002, 0.2), st.floats(0, 0.7), st.floats(-6, 6))
def test_quantiles_invert_the_distribution_and_stay_above_the_proof_load(count, cov, proof, u):
    line = line_strength([Components(count, 1.2, cov, proof)])
    load = line.ppf(stats.norm.cdf(u))
    assert load >= proof
    assert line.cdf(load * (1 - 1e-4)) <= stats.norm.cdf(u) <= line.cdf(load * (1 + 1e-4))


def test_mistakes_are_named():
    mistakes = {
        "count must be": lambda: Components(0, 1.2, 0.05),
        "proof must be": lambda: Components(10, 1.2, 0.05, proof=1.3),
        "one or more": lambda: line_strength([]),
        "cov must be": lambda: characteristic_strength(1.2, 0.3),
    }
    for message, mistake in mistakes.items():
        with pytest.raises(InputError, match=message):
            mistake()
