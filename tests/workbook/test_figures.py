"""A figure from the cache is the one that would have been drawn."""

import base64
import io
from types import MappingProxyType

import matplotlib.pyplot as plt
import numpy as np
import pytest

from moorbook import plots
from moorbook.plots import _maxima
from moorbook.workbook import cached_figures


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """A list that grows by one for each figure that is built."""
    monkeypatch.setenv("MOORBOOK_CACHE", str(tmp_path))
    calls, panels = [], _maxima.panels
    monkeypatch.setattr(_maxima, "panels", lambda *a, **k: calls.append(a) or panels(*a, **k))
    return calls


def picture(values):
    return cached_figures(plots).maxima_by_test({"sea": np.array(values)})


def test_the_same_data_and_style_are_drawn_once(drawn):
    first, again = picture([1.0, 2, 4]), picture([1.0, 2, 4])
    assert len(drawn) == 1
    again.figure.savefig(direct := io.BytesIO(), format="png", bbox_inches="tight")
    assert base64.b64decode(again._repr_png_()) == direct.getvalue()
    assert picture([1.0, 2, 5])._repr_png_() != first._repr_png_()
    with plt.rc_context({"axes.facecolor": "pink"}):
        assert picture([1.0, 2, 4])._repr_png_() != first._repr_png_()


def test_data_that_cannot_be_fingerprinted_are_drawn_every_time(drawn):
    for _ in range(2):
        cached_figures(plots).maxima_by_test(MappingProxyType({"sea": np.ones(3)}))
    assert len(drawn) == 2
