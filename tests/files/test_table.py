import pandas as pd
import pytest

from moorbook import InputError
from moorbook.files import read_table


@pytest.mark.parametrize("name", ["joint_model", "safety_factors", "basin_all_lines"])
def test_shipped_data_survive_a_norwegian_spreadsheet(root, tmp_path, name):
    original = root / f"data/midgard/{name}.csv"
    expected = pd.read_csv(original, comment="#")
    text = expected.rename(columns=str.upper).to_csv(sep=";", decimal=",", index=False)
    (tmp_path / "t.csv").write_text(f"Målinger;;\n;;\n{text}", encoding="cp1252")
    pd.testing.assert_frame_equal(read_table(original), expected)
    pd.testing.assert_frame_equal(read_table(tmp_path / "t.csv"), expected)


def test_a_word_among_numbers_is_named(tmp_path):
    (tmp_path / "t.csv").write_text("a,b\n1,2\n3,x\n5,6\n")
    with pytest.raises(InputError, match="row 3: b is 'x'"):
        read_table(tmp_path / "t.csv")
    assert list(read_table(tmp_path / "t.csv", text=["b"]).b) == ["2", "x", "6"]
