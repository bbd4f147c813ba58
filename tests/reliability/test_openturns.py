"""FORM, SORM and the transformations, with OpenTURNS as the oracle."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from moorbook.reliability import form, from_standard_normal, sorm

PAIRS = [
    (stats.norm(10, 1.5), ot.Normal(10, 1.5)),
    (stats.lognorm(0.2, 1, 9), ot.LogNormal(np.log(9), 0.2, 1)),
    (stats.gumbel_r(9, scale=1.2), ot.Gumbel(1.2, 9)),
    (stats.weibull_min(c=5, scale=11), ot.WeibullMin(11, 5)),
    (stats.gamma(30, scale=1 / 3), ot.Gamma(30, 3)),
    (stats.expon(9, 1), ot.Exponential(1, 9)),
]


def oracle(g, joint):
    function = ot.PythonFunction(
        joint.getDimension(), 1, func_sample=lambda x: g(np.array(x))[:, None]
    )
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(function, ot.RandomVector(joint)), ot.Less(), 0
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(joint.getMean())
    analysis = ot.SORM(solver, event)
    analysis.run()
    return analysis.getResult()


@given(st.lists(st.sampled_from(PAIRS), min_size=3, max_size=3), st.floats(1.3, 2))
def test_design_point_and_second_order_probability(pairs, margin):
    def g(x):
        return margin * x[:, 0] * x[:, 1] / 10 - x[:, 2] - 0.002 * x[:, 2] ** 2

    ours, theirs = zip(*pairs, strict=True)
    expected, found = oracle(g, ot.JointDistribution(list(theirs))), sorm(g, ours)
    assert found.form.beta == pytest.approx(expected.getHasoferReliabilityIndex(), abs=1e-4)
    assert found.form.x == pytest.approx(list(expected.getPhysicalSpaceDesignPoint()), rel=2e-3)
    assert found.form.importance == pytest.approx(list(expected.getImportanceFactors()), abs=2e-3)
    assert found.pf == pytest.approx(expected.getEventProbabilityHohenbichler(), rel=5e-3)


def test_correlated_lognormals():
    def g(x):
        return 2 * x[:, 0] - x[:, 1] - x[:, 2]

    sigma, mu = np.array([0.2, 0.4, 0.3]), np.array([1.0, 0.2, 0.1])
    linear = np.array([[1, 0.3, -0.2], [0.3, 1, 0.5], [-0.2, 0.5, 1]])
    cov = np.sqrt(np.expm1(sigma**2))
    normal = np.log1p(linear * np.outer(cov, cov)) / np.outer(sigma, sigma)  # The closed form.
    np.fill_diagonal(normal, 1)
    copula = ot.NormalCopula(ot.CorrelationMatrix(3, normal.ravel()))
    expected = oracle(g, ot.JointDistribution(list(map(ot.LogNormal, mu, sigma)), copula))
    variables = [stats.lognorm(s, scale=np.exp(m)) for m, s in zip(mu, sigma, strict=True)]
    found = form(g, variables, linear)
    assert found.beta == pytest.approx(expected.getHasoferReliabilityIndex(), abs=1e-4)

    turned = form(lambda x: g(x[:, ::-1]), variables[::-1], linear[::-1, ::-1])
    assert turned.importance[::-1] == pytest.approx(found.importance, abs=1e-3)


@pytest.mark.parametrize(("ours", "theirs"), [*PAIRS, (stats.uniform(2, 3), ot.Uniform(2, 5))])
def test_marginal_transformations(ours, theirs):
    u = np.array([-6, -1, 0, 2, 6.0])
    expected = [theirs.computeQuantile(stats.norm.sf(abs(v)), bool(v > 0))[0] for v in u]
    assert from_standard_normal(u[:, None], [ours])[:, 0] == pytest.approx(expected, rel=1e-6)
