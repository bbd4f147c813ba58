import numpy as np
from frequency_peers import moorpy_deviation, moorpy_line, our_deviation
from timing import best_of


def measure():
    """Our time includes the static shape. MoorPy's does not, and it keeps its looser tolerance."""
    line = moorpy_line()
    ours, deviation = best_of(our_deviation, 30)
    theirs, expected = best_of(lambda: moorpy_deviation(line))
    np.testing.assert_allclose(deviation, expected, rtol=0.1)
    yield "Dynamic line tension, 100 frequencies, against MoorPy", ours, theirs, 50
