"""The shipped hull tables against what physics demands of them, and users' tables."""

import numpy as np
import pytest

from moorbook import InputError
from moorbook.files import read_hull


@pytest.fixture
def edited(root, tmp_path):
    def read(change):
        rows = (root / "data/hulls/midgard.csv").read_text().splitlines()[2:]
        (tmp_path / "hull.csv").write_text("\n".join(change(rows)))
        return read_hull(tmp_path / "hull.csv")

    return read


@pytest.mark.parametrize(
    ("name", "tonnes"), [("midgard", 64_850), ("uls_semi", 52_500), ("uls_ship", 120_000)]
)
def test_each_hull_rides_a_long_wave_and_is_pushed_by_short_ones(root, name, tonnes):
    hull = read_hull(root / f"data/hulls/{name}.csv")
    assert hull.mass[0] == pytest.approx(1e3 * tonnes, rel=0.005)
    for heading in (0, 45, 90, 210):
        cos, sin = np.cos(np.radians(heading)), np.sin(np.radians(heading))
        motion, slope = hull.motion_at(0.05, heading), 0.05**2 / 9.81
        assert motion[:3] == pytest.approx([-1j * cos, -1j * sin, 1], abs=0.03)
        assert motion[3:5] / slope == pytest.approx([-1j * sin, 1j * cos], abs=0.1)
        assert (hull.drift_at(np.linspace(0.7, 1.5, 17), heading) @ [cos, sin, 0] > 0).all()


def test_the_ship_reflects_short_beam_waves_like_a_wall(root):
    drift = read_hull(root / "data/hulls/uls_ship.csv").drift_at(1.0, 90)[1]
    assert drift == pytest.approx(0.5 * 1025 * 9.81 * 215, rel=0.15)


def test_rows_come_in_any_order_and_may_state_the_damping(edited):
    plain = edited(list)
    hull = edited(lambda rows: [rows[0], "Linear_Damping,,,7e5,,,,,", *rows[:0:-1]])
    np.testing.assert_array_equal(hull.motion, plain.motion)
    assert (hull.linear_damping, plain.linear_damping) == (7e5, 0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows[:-1], "drift needs exactly one row for each heading and omega"),
        (lambda rows: [row.replace("wind", "wnd") for row in rows], "Did you mean 'wind'"),
        (lambda rows: [rows[0].replace("yaw", "x"), *rows[1:]], "needs the column 'yaw'"),
        (lambda rows: [rows[0], "mass,,,1,1,1,1,1,", *rows[2:]], "mass has no yaw"),
        (lambda rows: [rows[0], "mass,,,-1,1,1,1,1,1", *rows[2:]], "mass must be above 0"),
    ],
)
def test_mistakes_name_the_file_and_the_cause(edited, change, message):
    with pytest.raises(InputError, match=rf"hull\.csv.*{message}"):
        edited(change)
