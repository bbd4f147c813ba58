import numpy as np
from scipy import stats
from timing import best_of

from moorbook.extremes import Gumbel, bootstrap_gumbel

DRAWS, SIZE = 5000, 14


def measure():
    def loop():
        samples = np.random.default_rng(0).gumbel(6260, 627, (DRAWS, SIZE))
        return np.array([stats.gumbel_r.fit(sample) for sample in samples])

    ours, (fits, _) = best_of(lambda: bootstrap_gumbel(Gumbel(6260, 627), SIZE, "mle", DRAWS))
    theirs, expected = best_of(loop)
    np.testing.assert_allclose(np.c_[fits.location, fits.scale], expected, rtol=1e-6)
    yield "Gumbel likelihood bootstrap, against scipy's fit in a loop", ours, theirs, 20
