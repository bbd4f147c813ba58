"""Two-dimensional crack growth, against solve_ivp on the same equations to the same 1e-4.

solve_ivp gets the equations in the variables that suit it best, the logarithms of depth and shape,
and the loosest tolerance that holds the accuracy. Its geometry function is written out in plain
floats, since the library's checks would slow it. Our time includes building the tables.
"""

import math

import numpy as np
from scipy.integrate import solve_ivp
from timing import best_of

from moorbook.fatigue import CrackGrowth, ParisLaw, RoundBar, WeibullRanges
from moorbook.fatigue._geometry import _BENDING, _TENSION

STRESS, BAR, LAW = WeibullRanges(2.6, 1.0, 14.0), RoundBar(120, 1, 1.9), ParisLaw(2.3e-12, 3)
YEARLY = 2.3e-12 * STRESS.moment(3) * STRESS.cycles_a_year * math.pi**1.5
POLYNOMIALS = np.array([_TENSION[0], _TENSION.sum(axis=0)])
POLYNOMIALS[..., :5] += 1.9 * _BENDING
POWERS = np.arange(8)


def slopes(x, state):
    a, shape = math.exp(x), math.exp(state[1])
    angle, r, share = a / shape / 60, min(shape, 1), min(a / 120 / 0.067, 1)
    e = min(math.sqrt(a * a - (120 * math.sin(angle / 2) ** 2) ** 2) / (60 * math.sin(angle)), 1)
    bar = POLYNOMIALS @ max(a / 120, 0.067) ** POWERS @ (1, e, e * e)
    small = 2.9 * (1 - share) * (1.13 - 0.09 * r) / math.sqrt(1 + 1.464 * r**1.65)
    deepest, surface = small + share * bar[0], 1.1 * math.sqrt(r) * small + share * bar[1]
    return 1 / (YEARLY * deepest**3 * math.sqrt(a)), 1 - shape * (surface / deepest) ** 3


def peer(depths, aspects, rtol):
    return np.array(
        [
            solve_ivp(slopes, np.log([a, 14.4]), [0, math.log(r)], rtol=rtol, atol=rtol).y[0, -1]
            for a, r in zip(depths, aspects, strict=True)
        ]
    )


def measure():
    rng, n = np.random.default_rng(0), 100_000
    depths, aspects = 0.01 + rng.exponential(0.03, n), rng.normal(0.5, 0.05, n)
    few = depths[:100], aspects[:100]
    truth = peer(*few, 1e-10)
    rtol = next(t for t in 10.0 ** -np.arange(3, 9) if np.allclose(peer(*few, t), truth, 1e-4, 0))
    theirs, _ = best_of(lambda: peer(*few, rtol))
    ours, lives = best_of(lambda: CrackGrowth(LAW, BAR, STRESS, 14.4).life(depths, aspects))
    np.testing.assert_allclose(lives[:100], truth, rtol=1e-4)
    yield "Crack growth for one sample, against solve_ivp", ours / n, theirs / 100, 100
