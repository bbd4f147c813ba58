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


@pytest.mark.parametrize(
    "head", ["name,Depth [m],b", "name,depth_(M),b\n-,-,%", "name,depth,b\n,[m],"]
)
def test_stated_units_are_checked_and_dropped(tmp_path, head):
    (tmp_path / "t.csv").write_text(f"{head}\na,70,1\nb,350,2\n")
    table = read_table(tmp_path / "t.csv", units={"depth": "m"})
    assert table.to_dict("list") == {"name": ["a", "b"], "depth": [70, 350], "b": [1, 2]}
    with pytest.raises(InputError, match="depth must be in ft, not 'm'"):
        read_table(tmp_path / "t.csv", units={"depth": "ft"})


def test_a_first_row_without_numbers_is_not_taken_for_units(tmp_path):
    (tmp_path / "t.csv").write_text("name,site,depth\na,gulf,\nb,gulf,70\nc,gulf,80\n")
    assert list(read_table(tmp_path / "t.csv", units={"depth": "m"}).name) == ["a", "b", "c"]


def test_a_raised_digit_never_joins_its_number(tmp_path):
    (tmp_path / "t.csv").write_text("a,unit\n1,kg/m³\n2,m\n45¹,m\n", encoding="utf-8")
    assert read_table(tmp_path / "t.csv", text=["a"]).unit[0] == "kg/m^3"
    with pytest.raises(InputError, match=r"row 4: a is '45\^1'"):
        read_table(tmp_path / "t.csv")
