import pytest

from moorbook import fatigue as f


@pytest.fixture(scope="session")
def segment():
    """A short, hard-worked segment, on which failures and finds are common enough to count."""
    stress = f.WeibullRanges(4.6, 1.0, 14.0)
    growth = f.CrackGrowth(f.ParisLaw(2.3e-12, 3), f.RoundBar(120, 1, 1.9), stress, 14.4)
    link = f.Link(growth, 0.03, 0.5, f.Scatter(0.15, 0.58, 0.05, 0.1))
    return f.Segment(link, 8, 20, f.Detection(0.45, 0.9, 0.3))
