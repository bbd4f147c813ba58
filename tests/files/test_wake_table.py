from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

from moorbook import InputError
from moorbook.files import read_wake_table
from moorbook.riser import analytic_wake

HEADER = "x,y,drag,lift,drag_amplitude,lift_amplitude,drag_frequency,lift_frequency"
ROWS = [f"{x},{y},{1 + x / 100},0,0.1,0.7,0.4,0.2" for x in (-5, 0.5, 40) for y in (0, 3)]


def test_a_shuffled_european_file_gives_the_table_back(tmp_path):
    wake = analytic_wake()
    columns = {field.name: getattr(wake, field.name) for field in fields(wake)}
    columns["x"], columns["y"] = np.meshgrid(wake.x, wake.y, indexing="ij")
    table = pd.DataFrame({name.replace("_", " ").title(): v.ravel() for name, v in columns.items()})
    table.sample(frac=1, random_state=0).to_csv(
        tmp_path / "w.csv", sep=";", decimal=",", index=False
    )
    read = read_wake_table(tmp_path / "w.csv")
    for name in columns:
        np.testing.assert_array_equal(getattr(read, name), getattr(wake, name))


def test_a_position_where_the_pipes_overlap_may_be_left_out(tmp_path):
    (tmp_path / "w.csv").write_text("\n".join([HEADER, *ROWS[:2], *ROWS[3:]]))
    assert read_wake_table(tmp_path / "w.csv").drag[:, 0] == pytest.approx([0.95, 1.005, 1.4])


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([HEADER.replace("lift,", "side,"), *ROWS], "no column is named lift"),
        ([HEADER], "no rows"),
        ([HEADER, *ROWS[1:]], "x = -5, y = 0 has no row"),
        ([HEADER, *ROWS, ROWS[5]], "x = 40, y = 3 has two rows"),
        ([HEADER, *ROWS[2:]], "x must run from upstream"),
        ([HEADER, *ROWS[:5], "40,3,,0,0,0,0,0"], "drag is empty in row 6"),
        ([HEADER, *(row.replace("0.7", "high") for row in ROWS)], "lift_amplitude must hold"),
    ],
)
def test_a_mistake_is_named_with_its_file(tmp_path, lines, words):
    (tmp_path / "w.csv").write_text("\n".join(lines))
    with pytest.raises(InputError, match=rf"w\.csv: .*{words}"):
        read_wake_table(tmp_path / "w.csv")
