import csv
import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moorbook import InputError
from moorbook.files import read_maxima

KN = [4589.5, 5003.3, 3912.6, 4926.0]


@pytest.fixture
def read(tmp_path):
    def call(content, **options):
        path = tmp_path / "maxima.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_maxima(path, **options)

    return call


def workbook(**sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(content)
    return content.getvalue()


@given(
    seed=st.integers(0, 10**6),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "mac_roman"]),
    separator=st.sampled_from(",;\t|"),
    marks=st.sampled_from(
        [(".", ""), (",", ""), (",", " "), (",", "\xa0"), (".", ","), (",", ".")]
    ),
    unit=st.sampled_from([("N", 1e3, 1), ("kN", 1, 1), ("MN", 1e-3, 4)]),
    header=st.sampled_from(["Maks. strekk [{}]", "tension_{}", "Tension ({})", "T, {}"]),
    ids=st.sampled_from([None, "{}", "32{:02}", "run {}"]),
    title=st.booleans(),
    summary=st.sampled_from([None, "Average", "Gjennomsnitt", "Keskiarvo"]),
    newline=st.sampled_from(["\n", "\r\n", "\r"]),
)
@pytest.mark.parametrize("_", range(4))
def test_a_file_reads_the_same_however_it_was_saved(
    read, _, seed, encoding, separator, marks, unit, header, ids, title, summary, newline
):
    kn = np.random.default_rng([seed, _]).gumbel(4500, 300, 4 + seed % 12).round(1)
    (name, per_kn, digits), (decimal, thousands) = unit, marks

    def spelled(value):
        text = f"{value * per_kn:,.{digits}f}"
        return text.translate({ord(","): thousands, ord("."): decimal})

    rows = [["Forsøk nr.", header.format(name)]]
    rows += [[(ids or "").format(i), spelled(value)] for i, value in enumerate(kn, 1)]
    rows += [["", ""], [summary, spelled(kn.mean())]] if summary else []
    rows = [row if ids else row[1:] for row in rows]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=newline).writerows(
        [["Modellforsøk, sjøtilstand 4"], []] * title + rows
    )
    assert read(text.getvalue().encode(encoding)).tensions == pytest.approx(kn * 1e3)


@pytest.mark.parametrize(
    "content",
    [
        "4589.5\n5003.3\n3912.6\n4926",
        "4589,5\n5003,3\n3912,6\n4926\n",
        "Maks strekk, linje 5 [kN]\n4589,5\n5003,3\n3912,6\n4926,0\n",
        "Tension K N\n4589.5\n5003.3\n3912.6\n4926\n",
        "MaxTensionKN\n4589.5\n5003.3\n3912.6\n4926\n",
        "3250,4589.5\n3261,5003.3\n3269,3912.6\n3270,4926.0\n",
        "test tension [kN]\n1 4589,5\n2 5003,3\n3 3912,6\n4 4926,0\n",
        "Test no.  Max T [kN]\n---  ---\n7   4 589,5\n3   5 003,3\n9   3 912,6\n1   4 926\n",
        "# seed tension_N\n1.0e0 4.5895e6\n2.0e0 5.0033e6\n3.0e0 3.9126e6\n4.0e0 4.926D+06\n",
        ",tension_kN\n0,4589.5\n1,5003.3\n2,3912.6\n3,4926.0\n",
        "run;T\n(-);(MN)\nA;4,5895\nB;5,0033\nC;3,9126\nD;4,926\n",
        "Tensions in MN\nrun;max\n1;4.5895\n2;5.0033\n3;3.9126\n4;4.926\n",
        "1\t4 589,5\tkN\n2\t5 003,3\tkN\n3\t3 912,6\tkN\n4\t4 926\tkN\nstd\t496\tkN\n",
        "tension\n4589.5 kN\n5003.3 kN\n3912.6 kN\n4926 kN\nMean: 4607.85\nEnd of list\n",
        "Hs [m];14,9\nTp [s];15,7\nTest;Tension [kN]\n1;4589,5\n2;5003,3\n3;3912,6\n4;4926\n",
        "id,Hs [m],load [kN]\na,14.9,4589.5\nb,14.9,n/a\nc,14.9,5003.3\nd,15,3912.6\ne,15,4926\n",
        "id,tension_kN\nT0,n/a\nT1,4589.5\nT2,5003.3\nT3,-\nT4,3912.6\nT5,4926\n",
        "id,kind,T [kN]\na,max,4589.5\nb,max,5003.3\nc,max,3912.6\nd,max,4926\n",
        "id,kind,T [kN]\na,max,4589.5\nb,ok,5003.3\nc,max,3912.6\nd,ok,4926\n",
        "id,T [kN]\na,4589.5\nb,5003.3\nMean,4796.4\nc,3912.6\nd,4926\nMean,4419.3\n",
        "Project Alpha\n# Hs[m] tension\n15 4589.5\n15 5003.3\n15 3912.6\n15 4926\n",
        "id,T [kN],remark\n1,4589.5,\n2,5003.3,max so far\n3,3912.6,\n4,4926,\n",
        "id,T [kN]\n1,4589.5\n2,5003.3\n3,3912.6\n4,4926\nMax,5003.3\nMin,3912.6\nSt. dev.,496\n",
        "№;Натяжение [kN]\n1;4589,5\n2;5003,3\n3;3912,6\n4;4926\n".encode("cp1251"),
        workbook(
            notes=[["By the basin"]], data=[[], [None, "T (MN)"], *[[None, x / 1e3] for x in KN]]
        ),
    ],
)
def test_layouts(read, content):
    assert read(content).tensions == pytest.approx(np.array(KN) * 1e3)


@pytest.mark.parametrize(
    "content",
    [
        'id,T [kN]\n1,"4,589"\n2,"5,003"\n3,"3,912"\n',
        "id;T [MN]\n1;4,589\n2;5,003\n3;3,912\n",
        "id;T [kN]\n1;4.589\n2;5.003\n3;3.912\n",
        "id,T [MN]\n1,4.589\n2,5.003\n3,3.912\n",
        "id,T [kN]\n7,4589\n2,5003\n5,3912\n",
        "1,4589\n2,5003\n3,3912\n",
    ],
)
def test_three_digits_after_a_mark(read, content):
    assert read(content).tensions == pytest.approx([4589e3, 5003e3, 3912e3])


def test_model_scale_newtons_keep_their_point(read):
    maxima = read("T [N]\n145.123\n150.456\n161.789\n")
    assert maxima.tensions == pytest.approx([145.123, 150.456, 161.789])
    assert "unusual at full scale" in maxima.notes[0]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("4589\n5003\n3912\n", "kN was assumed"),
        ("id,T [kN]\n1,4589\n2,\n3,5003\n4,3912\n", "left out: 3."),
        ("T [kN]\n4000\n5000\n3300\n4100\n", "Row 5 equals the mean"),
        ("T [kN]\n4000\n50000\n3300\n", "Row 3 was kept, but is 12.5 times the median"),
    ],
)
def test_what_was_assumed_is_noted(read, content, note):
    (only,) = read(content).notes
    assert note in only


def zip_bomb():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 30_000_000)
    return content.getvalue()


TWO = "id,line 4 [kN],line 5 [kN]\n1,4100,4589\n2,4200,5003\n3,4350,3912\n"
TWO_SHEETS = workbook(a=[["T [kN]"], [1000], [1200], [1100]], b=[["T [kN]"], *[[x] for x in KN]])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TWO, r"'line 4 \[kN\]', 'line 5 \[kN\]'.*--column"),
        (TWO_SHEETS, r"'a!T \[kN\]', 'b!T \[kN\]'"),
        ("tension\n4.5\n5.0\n3.9\n", "unit .* is unclear.*--unit"),
        ("T [tonnes]\n450\n500\n390\n", "is in tonnes|no column looks like tensions"),
        ("T [10^3 kN]\n4.5\n5.0\n3.9\n", "no column looks like tensions"),
        ("T\n4589 kN\n5.0 MN\n3912 kN\n", "both MN and kN"),
        ("T [kN]\n4589\n5003\n", "too few maxima: it has 2"),
        ("T [kN]\n4589\n4589\n4589\n", "all 3 maxima are equal"),
        ("id,T [kN]\n1,4589\n2,5OO3\n3,3912\n4,4000\n", "row 3: T is '5OO3', which is no number"),
        (
            "id,T [kN]\na,4589\nb,lost\nc,3912\nd,4000\ne,4100\n",
            "row 3: T is 'lost', which is no number",
        ),
        ("id,T [kN]\n1,4589\n2,-999\n3,3912\n", "row 3: -999 is no tension"),
        ("id;T [kN]\n1;4589,5\n2;5003.3\n3;3912,6\n", "row 3: .* another decimal mark"),
        ("id,T [kN]\n1,4589,5\n2,5003,3\n3,3912,6\n", "row 2 has more numbers"),
        ("id,T [kN]\n3250,\n3261,\n3269,\n", "holds no numbers"),
        ('id,T [kN]\n1,4589\n"2,5003\n3,3912\n4,4000\n', "row 3 has an unclosed quote"),
        ("3250,4589\n3261,5003\n3269,3912\n", "decimal comma, or two columns"),
        ("4589;5003;3912;4100\n", "side by side"),
        ("T [kN]\n1000\n1200\n1100\n\nT [kN]\n4589\n5003\n3912\n", "another in row 6"),
        ("time [s],T [kN]\n" + "".join(f"{i / 2},{900 + i}.5\n" for i in range(9)), "time series"),
        (" \n\n", "empty"),
        (bytes(range(256)), "binary"),
        (b"PK\x03\x04 cut short", "not a readable xlsx"),
        (zip_bomb(), "above the limit"),
    ],
    # A zip holds the time of its making, and every worker must give a test the same name.
    ids=lambda value: "bytes" if isinstance(value, bytes) else repr(value)[:40],
)
def test_doubt_is_an_error_that_names_the_file_and_the_cause(read, content, message):
    with pytest.raises(InputError, match=rf"maxima\.csv: .*({message})"):
        read(content)


@pytest.mark.parametrize("column", ["line 5 [kN]", "Line_5", 3, "column 3"])
def test_choosing_a_column(read, column):
    assert read(TWO, column=column).tensions[0] == 4589e3


def test_choosing_a_sheet_or_a_unit(read):
    assert read(TWO_SHEETS, column="b").tensions[0] == 4589.5e3
    assert read(TWO_SHEETS, column="a!T").tensions[0] == 1000e3
    assert read("4.5\n5.0\n3.9\n", unit="mn").tensions[0] == 4.5e6
    with pytest.raises(InputError, match="says kN, but MN was given"):
        read(TWO, column=2, unit="MN")


@given(st.text('0123456789,;.\t\n "-#ekN[]', max_size=80))
def test_any_text_gives_tensions_or_an_input_error(read, text):
    try:
        assert (read(text).tensions > 0).all()
    except InputError as error:
        assert "\n" not in str(error)


def test_third_party_samples(samples):
    read = [read_maxima(path).tensions for path in samples.glob("tensions/maxima-*")]
    assert [(len(x), round(x.mean())) for x in read] == [(10, 4_668_250)] * 3


def test_a_comma_in_one_name_does_not_part_numbers_with_marks_between_thousands(read):
    found = read("Line 5,max [kN]\n4.589,5\n5.003,3\n3.912,6\n4.926,0\n")
    assert found.tensions / 1e3 == pytest.approx(KN)
