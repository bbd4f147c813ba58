import runpy
from types import SimpleNamespace

import pytest

from moorbook.files import read_hull, read_mooring


@pytest.fixture(scope="session")
def midgard(root):
    return read_mooring(root / "data/midgard/mooring.dat")


@pytest.fixture(scope="session")
def peers(root):
    return SimpleNamespace(**runpy.run_path(str(root / "tests/benchmarks/mooring_peers.py")))


@pytest.fixture(scope="session")
def semi(root):
    return read_hull(root / "data/hulls/midgard.csv")
