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


@pytest.mark.parametrize("thousands", ",.")
def test_a_mark_between_thousands_is_settled_by_the_table_or_refused(tmp_path, thousands):
    decimal = ",.".replace(thousands, "")
    (tmp_path / "t.csv").write_text(f"Water depth;b\n350;1\n2{thousands}000;0{decimal}5\n")
    assert list(read_table(tmp_path / "t.csv").water_depth) == [350, 2000]
    (tmp_path / "t.csv").write_text(f"Water depth;b\n350;1\n2{thousands}000;5\n")
    with pytest.raises(InputError, match="could be 2 or 2000"):
        read_table(tmp_path / "t.csv")
