"""`failure_probability` on the public RP benchmark problems, and on others made to defeat it.

The RP problems and their probabilities are those of TNO's black-box reliability challenge, as
collected in otbenchmark, but for 77, 107 and 111, which were integrated afresh. The others have
closed forms.
"""

import numpy as np
import pytest
from scipy import stats

from moorbook.reliability import ConvergenceError, failure_probability

N, tail, R2 = stats.norm, stats.norm.sf, np.sqrt(2)


def low(*terms):
    return np.min(terms, axis=0)


def high(*terms):
    return np.max(terms, axis=0)


def U(d):
    return [N()] * d


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


def rp38(a, b, c, d, e, f, h):
    shape = (d**2 - 4 * e * f * h**2 + d * (f + 4 * e + 2 * f * h)) / (d * e * (d + f + 2 * f * h))
    return 15.59e4 - a * b**3 / (2 * c**3) * shape


def rp60(a, b, c, d, s):
    return low(a - s, high(low(b, c, d) - s / 2, low(b, c) - s, d - s))


def rp91(t, p, x, y, z):
    fit = 0.847 + 0.96 * p + 0.986 * x - 0.216 * y + 0.077 * p**2 + 0.11 * x**2 + 7 / 378 * y**2
    fit -= x * p + 0.106 * p * y + 0.11 * x * y
    return low(fit, 84000 * t / np.sqrt(x**2 + y**2 - x * y + 3 * z**2) - 1, 84000 * t / abs(y) - 1)


def rp110(x, y):
    return low(np.where(x <= 3.5, 0.85 - 0.1 * x, 4 - x), np.where(y <= 2, 2.3 - y, 0.5 - 0.1 * y))


# fmt: off
RP = {
    8: (lambda a, b, c, d, e, f: a + 2 * (b + c) + d - 5 * (e + f),
        [lognormal(120, 0.1)] * 4 + [lognormal(50, 0.2), lognormal(40, 0.2)], 7.898e-4),
    14: (lambda r, d, f, s, t: r - 32 / np.pi / d**3 * np.hypot(f * s / 4, t),
         [stats.uniform(70, 10), N(39, 0.1), stats.gumbel_r(1342.48, 272.89), N(400, 0.1),
          N(250e3, 35e3)], 7.729e-4),
    22: (lambda x, y: 2.5 - (x + y) / R2 + 0.1 * (x - y) ** 2, U(2), 4.207e-3),
    24: (lambda x, y: 2.5 - 0.2357 * (x - y) + 0.00463 * (x + y - 20) ** 4,
         [N(10, 3)] * 2, 2.86e-3),
    25: (lambda x, y: high(x**2 - 8 * y + 16, y - 16 * x + 32), U(2), 4.149e-5),
    28: (lambda x, y: x * y - 146.14, [N(78064, 11710), N(0.0104, 0.00156)], 1.453e-7),
    31: (lambda x, y: 2 - y + 256 * x**4, U(2), 3.227e-3),
    33: (lambda x, y, z: low(3 * np.sqrt(3) - x - y - z, 3 - z), U(3), 2.57e-3),
    35: (lambda x, y: low(2 - y + np.exp(-0.1 * x**2) + (x / 5) ** 4, 4.5 - x * y), U(2), 3.479e-3),
    38: (rp38, [N(m, m / 10) for m in (350, 50.8, 3.81, 173, 9.38, 33.1, 0.036)], 8.1e-3),
    53: (lambda x, y: np.sin(2.5 * x) + 2 - (x**2 + 4) * (y - 1) / 20, [N(1.5), N(2.5)], 3.13e-2),
    54: (lambda *x: sum(x) - 8.951, [stats.expon()] * 20, 9.98e-4),
    55: (lambda x, y: low(0.2 + 0.6 * (x - y) ** 4 - abs(x - y) / R2, 5 / R2 - 2.2 - abs(x - y)),
         [stats.uniform(-1, 2)] * 2, 0.56),
    57: (lambda x, y: low(high(y**3 - x**2 + 3, 2 - x - 8 * y), (x + 3) ** 2 + (y + 3) ** 2 - 4),
         U(2), 2.84e-2),
    60: (rp60, [*(lognormal(m, 0.1) for m in (2200, 2100, 2300, 2000)), lognormal(1200, 0.4)],
         0.0456),
    63: (lambda x, *rest: 0.1 * np.square(rest).sum(axis=0) - 4.5 - x, U(100), 3.79e-4),
    75: (lambda x, y: 3 - x * y, U(2), 9.819e-3),
    77: (lambda x, y, z: np.where(z <= 5, x - y - z, z - y), [N(10, 0.5), N(), N(4)], 2.69e-7),
    89: (lambda x, y: low(8 - x**2 - y, 6 - x / 5 - y), U(2), 5.43e-3),
    91: (rp91, [N(0.07433, 0.005), N(0.1, 0.01), N(13, 60), N(4751, 48), N(-684, 11)], 6.97e-4),
    107: (lambda *x: 5 * np.sqrt(10) - sum(x), U(10), 2.867e-7),
    110: (rp110, U(2), 3.19e-5),
    111: (lambda x, y: 12.5 - abs(x * y), U(2), 8.035e-7),
    "branches": (lambda x, y: low(3 + 0.1 * (x - y) ** 2 - abs(x + y) / R2, 7 / R2 - abs(x - y)),
                 U(2), 2.223e-3),
}
HARD = {
    "plane in 100": (lambda *x: 5.612 - sum(x) / 10, U(100), tail(5.612)),
    "series of 40": (lambda *x: 5.5 - np.abs(x).max(axis=0), U(20), 40 * tail(5.5)),
    "parallel of 10": (lambda *x: 1 - low(*x), U(10), tail(1) ** 10),
    "shell in 30": (lambda *x: stats.chi2.isf(1e-7, 30) - np.square(x).sum(axis=0), U(30), 1e-7),
    "island": (lambda x, y: (x - 3) ** 2 + (y - 2) ** 2 - 0.01, U(2), stats.ncx2.cdf(0.01, 2, 13)),
    "unlike scales": (lambda x, y, *_: low(1e6 * (4.8 - x), 5.2 - y), U(30), tail(4.8) + tail(5.2)),
    "step": (lambda x, *_: np.where(x > 5, -1, 1), U(5), tail(5)),
    "corner or hidden plane": (lambda z, *x: low(1.5 - low(*x), 1e3 * (4.7 + z)), U(6),
                               tail(1.5) ** 5 + tail(4.7)),
    "small sum": (lambda *x: sum(x) - stats.gamma.ppf(1e-8, 20), [stats.expon()] * 20, 1e-8),
    "fails at the origin": (lambda x, y: x**2 + y**2 - 1e-4, U(2), stats.chi2.cdf(1e-4, 2)),
    "nearly always fails": (lambda x: x - 3, U(1), tail(-3)),
}
# fmt: on


@pytest.mark.parametrize("name", [*RP, *HARD])
def test_within_ten_percent(name):
    g, variables, exact = (RP | HARD)[name]
    estimate = failure_probability(lambda x: g(*x.T), variables)
    assert estimate.pf == pytest.approx(exact, rel=0.1)
    assert estimate.cov < 0.035


@pytest.mark.parametrize("name", [75, 111, "corner or hidden plane"])
def test_the_error_estimate_matches_the_scatter_over_seeds(name):
    g, variables, exact = (RP | HARD)[name]
    runs = [failure_probability(lambda x: g(*x.T), variables, seed, cov=0.05) for seed in range(24)]
    scores = np.array([(run.pf - exact) / run.standard_error for run in runs])
    assert 0.55 < np.sqrt(np.mean(scores**2)) < 1.5


def test_a_seed_fixes_the_answer_and_units_do_not_matter():
    def run(scale):
        variables = [N(10 * scale, scale), N(4 / scale, 1 / scale)]
        return failure_probability(
            lambda x: x[:, 0] / scale - x[:, 1] * scale, variables, seed=4
        ).pf

    assert run(1e6) == pytest.approx(run(1), rel=1e-6)


@pytest.mark.parametrize(
    "g", [lambda x: 1 + x[:, 0] ** 2 + (x[:, 1] - 1) ** 2, lambda x: 0 * x[:, 0]]
)
def test_no_failure_gives_no_number(g):
    with pytest.raises(ConvergenceError, match="No failure was found"):
        failure_probability(g, U(2))
