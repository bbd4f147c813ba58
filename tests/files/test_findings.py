import pandas as pd
import pytest

from moorbook import InputError
from moorbook.fatigue import Crack, Inspection
from moorbook.files import read_findings

HEADER = "year,links inspected,cracks found,depth [mm],action\n"
EXPECTED = (Inspection(3, 8), Inspection(13, None, (Crack(1.5),)))


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "f.csv").write_text(text, encoding=encoding)
    return read_findings(tmp_path / "f.csv")


def test_the_example_reads_the_same_however_it_is_saved(root, tmp_path):
    example = root / "data/chain/example_findings.csv"
    assert read_findings(example).inspections == EXPECTED
    norwegian = (
        "Kjetting A;;;;\n\nÅR;Løkker;Sprekker;Dybde (mm);Tiltak\n13;alle;1;1,5;Slipt\n3;8;0;-;\n"
    )
    assert read(tmp_path, norwegian, "cp1252").inspections == EXPECTED
    pd.read_csv(example, comment="#").to_excel(tmp_path / "f.xlsx")
    assert read_findings(tmp_path / "f.xlsx").inspections == EXPECTED


def test_rows_of_one_year_are_one_inspection_and_assumptions_are_noted(tmp_path):
    found = read(tmp_path, HEADER + "7.5,20,1,2,replaced\n7.5,20,2,,\n")
    assert found.inspections == (Inspection(7, 20, (Crack(2, True), Crack(), Crack())),)
    assert "taken as year 7" in found.notes[0]
    assert "taken as ground out" in found.notes[-1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + "2019,8,0,,", "row 2: give years in service"),
        (HEADER + "3,8,,,", "row 2: '' is no number of cracks"),
        (HEADER + "3,8,9,,ground", "more cracks than links"),
        (HEADER + "3,8,0,2,", "a depth, but no crack"),
        (HEADER + "3,8,1,-2,ground", "no depth in mm"),
        (HEADER + "3,8,1,2,not replaced", "the action is"),
        (HEADER + "3,8,0,,\n3,9,0,,", "another number of links"),
        (HEADER.replace("mm", "cm") + "3,8,0,,", "must be in mm"),
        ("a,b\n1,2", "name the columns year"),
    ],
)
def test_a_mistake_is_named(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, text)
