"""MoorDyn files: other people's, and one small system written in both versions."""

import numpy as np
import pytest

from moorbook import InputError
from moorbook.files import read_mooring, read_mooring_with_notes
from moorbook.mooring import fairlead_tensions

VERSION_2 = """--- MoorDyn Input File ---
A chain, a buoy and a wire
--- LINE TYPES ---
TypeName Diam Mass/m EA BA/-zeta EI Cd Ca CdAx CaAx
(name) (m) (kg/m) (N) (N-s/-) (N-m^2) (-) (-) (-) (-)
chain 0.2 200 9e8 -1 0 1.3 1.0 0.4 0.5
wire 0.1 40 7e8 -1 0 1.2 0.9 0.1 0.0
--- POINTS ---
ID Type X Y Z Mass Volume CdA Ca
(#) (-) (m) (m) (m) (kg) (m^3) (m^2) (-)
1 Fixed 600 0 -150 0 0 0 0
2 Free 200 0 -90 1000 5 3 0.5
3 Vessel 20 0 -10 0 0 0 0
--- LINES ---
ID LineType AttachA AttachB UnstrLen NumSegs Outputs
(#) (name) (#) (#) (m) (-) (-)
1 chain 1 2 420 20 -
2 wire 3 2 190 8 -
--- OPTIONS ---
150 WtrDpth
--- need this line ---
"""
VERSION_1 = """--- MoorDyn Input File ---
The same
--- LINE TYPES ---
2 NTypes - number of line types
Name Diam MassDen EA BA/-zeta Can Cat Cdn Cdt
(-) (m) (kg/m) (N) (N-s/-) (-) (-) (-) (-)
chain 0.2 200 9.0E+08 -1 1.0 0.5 1.3 0.4
wire 0.1 40 7.0D8 -1 0.9 0.0 1.2 0.1
--- CONNECTION PROPERTIES ---
3 NConnects - number of connections
Node Type X Y Z M V FX FY FZ CdA CA
(-) (-) (m) (m) (m) (kg) (m^3) (kN) (kN) (kN) (m^2) (-)
1 fixed 600 0 -150 0 0 0 0 0 0 0
2 connect 200 0 -90 1000 5 0 0 0 3 0.5
3 vessel 20 0 -10 0 0 0 0 0 0 0
--- LINE PROPERTIES ---
2 NLines - number of lines
Line LineType UnstrLen NumSegs NodeAnch NodeFair Outputs
(-) (-) (m) (-) (-) (-) (-)
1 chain 420 20 1 2 -
2 wire 190 8 2 3 -
--- SOLVER OPTIONS ---
0.001 dtM - time step
--- need this line ---
"""


@pytest.fixture
def read(tmp_path):
    def call(text, encoding="utf-8"):
        (tmp_path / "lines.dat").write_text(text, encoding)
        return read_mooring_with_notes(tmp_path / "lines.dat")

    return call


def test_lines_that_meet_become_one_with_a_buoy(read):
    system, notes = read(VERSION_2)
    ((chain, wire),) = [line.segments for line in system.lines]
    assert (system.depth, notes) == (150, [])
    assert (chain.length, chain.drag, chain.axial_added_mass, wire.divisions) == (420, 1.3, 0.5, 8)
    assert chain.weight == pytest.approx(9.81 * (200 - 1025 * np.pi * 0.01))
    assert chain.attachment.weight == pytest.approx(9.81 * (1000 - 5125))
    assert chain.attachment.mass == 1000 + 0.5 * 5125


def test_both_versions_give_one_system_however_they_were_saved(read):
    system, notes = read(VERSION_1.replace("\n", "\r\n").replace(" 0 ", "\t0\t"), "utf-16")
    assert system == read(VERSION_2)[0]
    assert notes == ["No depth is given, so the lowest anchor sets it: 150 m."]


@pytest.mark.parametrize(
    ("name", "kilonewtons", "tolerance"),
    [
        ("oc3-hywind-v2.txt", [911.4] * 3, 1e-4),
        ("oc4-deepcwind-v2.dat", [1105.7] * 3, 1e-4),
        ("volturnus-v1.dat", [2436.4] * 3, 1e-4),
        # These two are the figures of MoorDyn's validation. An exact catenary gives slightly more.
        ("driven-chain/WD0050_Chain.txt", [991.6], 0.011),
        ("driven-chain/WD0200_Chain.txt", [2065.4], 0.003),
    ],
)
def test_real_files(samples, name, kilonewtons, tolerance):
    tensions = fairlead_tensions(read_mooring(samples / "moorings" / name)) / 1e3
    assert tensions == pytest.approx(kilonewtons, rel=tolerance)


def test_a_real_bridle_is_refused_by_name(samples):
    with pytest.raises(InputError, match="Bridles"):
        read_mooring(samples / "moorings/spar-bridle-v1.dat")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("--- POINTS", "--- BODIES ---\nID A X\n1 free 0\n--- POINTS", "row 10: bodies are not"),
        ("--- POINTS", "--- RODS ---\nID A X\n1 pipe 0\n--- POINTS", "rods are not supported"),
        ("3 Vessel", "3 Body1", "type 'body1' are not supported"),
        ("1 Fixed", "1 Vessel", "between two fairleads"),
        ("3 Vessel", "3 Fixed", "reaches no Vessel"),
        ("1 Fixed", "1 Free", "Loose ends"),
        ("9e8 -1 0", "9e8 -1 50", "bending stiffness"),
        ("9e8", "curve.txt", "nonlinear"),
        ("150 WtrDpth", "floor.txt SeafloorFile", "uneven seabed"),
        ("150 WtrDpth", "100 WtrDpth", "below the seabed"),
        ("2 wire 3", "2 wyre 3", "Did you mean 'wire'"),
        ("wire 3 2", "wire 7 2", "no point '7'"),
        ("420 20 -", "-420 20 -", "row 17: length must be above 0"),
        ("420 20 -", "420", "row 17 has 5 values"),
        ("--- LINES ---", "", "no LINES section"),
    ],
)
def test_what_cannot_be_represented_is_named(read, old, new, message):
    with pytest.raises(InputError, match=rf"lines\.dat.*{message}"):
        read(VERSION_2.replace(old, new))


def test_a_damaged_file_is_read_or_refused_but_never_crashes(read):
    rng, refused = np.random.default_rng(0), 0
    for text in [VERSION_1, VERSION_2] * 150:
        words = text.split(" ")
        words[rng.integers(len(words))] = rng.choice(["", "0", "-1", "nan", "1e999", "x", "\n"])
        try:
            assert np.isfinite(fairlead_tensions(read(" ".join(words))[0])).all()
        except InputError:
            refused += 1
    assert 30 < refused < 270
