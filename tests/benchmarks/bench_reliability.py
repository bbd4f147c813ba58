"""FORM on a shaft with eight variables of five families, against OpenTURNS at its best.

OpenTURNS gets the limit state as a compiled formula with exact gradients, and its quickest solver
for this problem. Its distributions are built outside the timing, as ours are.
"""

from contextlib import suppress

import numpy as np
import openturns as ot
from scipy import stats
from timing import best_of

from moorbook.reliability import form, form_many

OURS = [
    stats.lognorm(0.08, scale=420),
    stats.norm(1, 0.05),
    stats.norm(40, 0.4),
    stats.gumbel_r(1400, 250),
    stats.uniform(380, 40),
    stats.weibull_min(4, scale=3e5),
    stats.lognorm(0.1, scale=1.6),
    stats.norm(2e4, 4e3),
]
THEIRS = ot.JointDistribution(
    [
        ot.LogNormal(np.log(420), 0.08),
        ot.Normal(1, 0.05),
        ot.Normal(40, 0.4),
        ot.Gumbel(250, 1400),
        ot.Uniform(380, 420),
        ot.WeibullMin(3e5, 4),
        ot.LogNormal(np.log(1.6), 0.1),
        ot.Normal(2e4, 4e3),
    ]
)
FORMULA = ot.SymbolicFunction(
    list("rmdfstkn"), ["(k * 10.186 / d^3 * sqrt((f * s)^2 + t^2) + 1.273 * n / d^2) / (r * m)"]
)


def margin(x, limit=1.0):
    r, m, d, f, s, t, k, n = x.T
    return limit - (k * 10.186 / d**3 * np.sqrt((f * s) ** 2 + t**2) + 1.273 * n / d**2) / (r * m)


def measure():
    output = ot.CompositeRandomVector(FORMULA, ot.RandomVector(THEIRS))
    start = THEIRS.getMean()

    def peer(limit, kind):
        solver = kind()
        solver.setStartingPoint(start)
        analysis = ot.FORM(solver, ot.ThresholdEvent(output, ot.Greater(), limit))
        analysis.run()
        return analysis.getResult().getHasoferReliabilityIndex()

    times = {
        kind: best_of(lambda k=kind: peer(1.0, k), 30)[0] for kind in (ot.AbdoRackwitz, ot.SQP)
    }
    quickest = min(times, key=times.get)
    ours, found = best_of(lambda: form(margin, OURS), 30)
    np.testing.assert_allclose(found.beta, peer(1.0, quickest), atol=1e-4)
    yield "One FORM solve in 8 variables, against OpenTURNS", ours, times[quickest], 1

    limits = np.linspace(0.8, 1.3, 1000)
    ours, found = best_of(lambda: form_many(margin, OURS, limits), 10)
    loops = []
    for kind in times:
        with suppress(RuntimeError):  # A solver that diverges at any limit is out of the race.
            loops.append(best_of(lambda k=kind: [peer(limit, k) for limit in limits]))
    theirs, expected = min(loops)
    np.testing.assert_allclose(found.beta, expected, atol=1e-4)
    yield "1,000 FORM solves, against OpenTURNS in a loop", ours, theirs, 50
