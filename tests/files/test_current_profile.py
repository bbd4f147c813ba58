"""A current profile, however it was written."""

import json

import numpy as np
import pytest

from moorbook import InputError
from moorbook.files import read_current_profile

SHARES = [(0, 1), (100, 0.5), (800, 0.25)]


@pytest.fixture
def read(tmp_path):
    def written(text):
        (tmp_path / "current.csv").write_text(text.replace("|", "\n") + "\n", "utf-8")
        return read_current_profile(tmp_path / "current.csv")

    return written


@pytest.mark.parametrize(
    ("text", "surface", "note"),
    [
        ("depth [m],current [m/s]|0,1.6|100,0.8|800,0.4", 1.6, None),
        ("Site A|Speed (cm/s);Water depth (m)|40;800|160;0|80;100", 1.6, None),
        ("Dyp;Strømfart|m;m/s|0;1,6|100;0,8|800;0,4", 1.6, None),
        ("depth [m],current [%]|0,100|100,50|800,25", 1, None),
        ("depth [ft],velocity [kn]|0,2.0|328.084,1.0|2624.672,0.5", 1.028889, None),
        ("depth [ft],velocity [kn]|0,2|328.084,1|2624.672,0.5", 1.028889, None),
        ("z [m],current [m/s]|-800,0.4|-100,0.8|0,1.6", 1.6, "as an elevation"),
        ("depth,current [m/s]|0,1.6|100,0.8|800,0.4", 1.6, "taken as m."),
        ("depth [m],1 yr [m/s],100 yr [m/s]|0,1,1.6|100,1,0.8|800,0.1,0.4", 1.6, "'100 yr [m/s]'"),
        ("depth [m],speed [m/s],current direction|0,1.6,9|100,0.8,20|800,0.4,45", 1.6, "one plane"),
    ],
)
def test_the_same_profile_in_many_forms(read, text, surface, note):
    profile = read(text)
    np.testing.assert_allclose(profile.shares, SHARES, rtol=1e-5)
    assert profile.speed[0] == pytest.approx(surface)
    assert [note in said for said in profile.notes] == ([True] if note else [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("depth,u [m/s],v [m/s]|0,1,1|50,1,0", "name the columns depth"),
        ("depth,current|0,1|50,0.8|50,0.7", "rows 3 and 4 have the same depth"),
        ("depth,current|0,1|50,|90,0.5", "row 3 has no current"),
        ("depth,current|0,0|50,1", "topmost current must be above 0"),
        ("depth,current|5,1|-50,1", "both signs"),
        ("depth,current|0,1", "two or more depths"),
        ("depth [fathoms],current|0,1|50,1", "unknown unit"),
        ("elevation above seabed [m],current|0,0.2|50,1", "from the seabed"),
    ],
)
def test_a_doubtful_profile_is_a_clear_error(read, text, words):
    with pytest.raises(InputError, match=rf"current\.csv.*{words}"):
        read(text)


def test_the_read_command_knows_a_profile(moorbook, tmp_path):
    (tmp_path / "site.csv").write_text("depth [m],current [kn]\n0,2\n400,1\n")
    facts = json.loads(moorbook("read", "site.csv", "--json", cwd=tmp_path).stdout)
    assert (facts["kind"], facts["depth"]) == ("current_profile", [0, 400])
    assert facts["speed"] == pytest.approx([1.02889, 0.51444], rel=1e-4)
