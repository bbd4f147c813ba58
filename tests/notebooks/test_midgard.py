"""Notebook 03 against values that were computed apart from moorbook, and against the thesis."""

import os
import re
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from moorbook.files import read_hindcast, read_maxima, read_table


@pytest.fixture(scope="module")
def run(run_study):
    return partial(run_study, "midgard", simulate="false")


@pytest.fixture(scope="module")
def default(run):
    return run()


def test_default_results(default):
    assert default["results"] == {
        "characteristic_load": pytest.approx(4668.25),
        "tension_100": pytest.approx(5130.3, abs=0.05),
        "tension_10000": pytest.approx(8558.5, abs=0.05),
        "pf": pytest.approx(1.001e-5, abs=5e-9),
        "pf_low": pytest.approx(1.0e-6, rel=0.15),  # Both sides are 20,000 random draws.
        "pf_high": pytest.approx(1.4e-4, rel=0.15),
        "required_safety_factor": pytest.approx(1.833, abs=5e-4),
        "hindcast_rows": 64_280,
        "hindcast_hs_1": pytest.approx(10.27, rel=0.01),  # As virocon fits them.
        "hindcast_hs_100": pytest.approx(14.63, rel=0.01),
        "storm_count": 28,
    }


def test_the_published_route_gives_every_printed_probability(default):
    checks = default["checks"]
    agreeing = Counter(c["source"] for c in checks if c["agrees"] and "Pf" in c["quantity"])
    assert [agreeing[f"Table {n}"] for n in (27, 48, 56, 61)] == [8, 6, 8, 16]
    missed = Counter(check["source"] for check in checks if not check["agrees"])
    assert missed == {"Table 16": 1, "Table 28": 1, "Table 31": 2, "Tables 64, 65": 5}


def test_without_simulation_nothing_is_compiled(moorbook, tmp_path):
    folders = {"NUMBA_CACHE_DIR": str(tmp_path / "code"), "MOORBOOK_CACHE": str(tmp_path / "kept")}
    done = moorbook("run", 3, "-p", "simulate", "false", cwd=tmp_path, **folders)
    assert done.returncode == 0, done.stderr
    assert not list(tmp_path.glob("code/**/*.nb?"))


def test_the_pages_need_no_network(default):
    for page in default["out"].glob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert 'src="data:image/png' in text
        assert not re.search(r"https?://|<script", text)
        assert "$" not in re.sub(r"(?s)<pre>.*?</pre>", "", text)  # Every equation was drawn.


def test_own_maxima_in_other_units_with_likelihood_fits(run, root, tmp_path):
    for years in (100, 10000):
        doubled = 2 * read_maxima(root / f"data/midgard/basin_{years}.csv").tensions / 1e6
        lines = [f"{i};{value:.5f};1".replace(".", ",") for i, value in enumerate(doubled)]
        (tmp_path / f"<b>{years}.csv").write_text("\n".join(["run;aft;fore", *lines]), "utf-16")
    found = run(
        tmp_path,
        maxima_100="<b>100.csv",
        maxima_10000="<b>10000.csv",
        column_100="aft",
        column_10000=2,
        maxima_unit="MN",
        fit_100="mle",
        fit_10000="mle",
        safety_factor=1.8,
    )
    assert found["results"]["tension_10000"] == pytest.approx(2 * 7670.6, abs=0.1)
    assert found["results"]["pf"] == pytest.approx(2.358e-5, rel=5e-4)
    assert found["results"]["required_safety_factor"] == pytest.approx(1.643, abs=5e-4)
    assert not {"Table 22", "Table 27"} & {check["source"] for check in found["checks"]}
    assert "<b>" not in found["page"]
    assert found["answer"].startswith("From your maxima, with a safety factor of 1.8")


def test_the_default_answer_says_that_it_is_midgards(default):
    assert default["answer"].startswith("From Midgard's basin tests")
    assert "yours" not in {row["origin"] for row in default["inputs"]}


def test_a_users_record_is_the_answer_and_all_that_is_done_to_it_is_noted(run, tmp_path):
    rng = np.random.default_rng(0)
    hs = (2 * rng.weibull(1.5, 5840)).round(2)
    wind = ((4 + 2.5 * hs) * rng.lognormal(0, 0.1, len(hs))).round(1)
    times = pd.date_range("2001", periods=len(hs), freq="3h", name="time")
    pd.DataFrame({"Hs (m)": hs, "Wind speed (m/s)": wind}, times).to_csv(tmp_path / "site.csv")
    found = run(tmp_path, hindcast="site.csv")
    assert f"100-year Hs of {found['results']['hindcast_hs_100']:.1f} m" in found["answer"]
    assert found["results"]["pf"] == pytest.approx(1.001e-5, abs=5e-9)
    index = (found["out"] / "index.html").read_text("utf-8")
    assert "1.0e-05" not in found["answer"] + index.partition("Published against computed")[0]
    assert "Yours: Record of sea states." in index
    strongest = wind.max() + 0.2 * (wind.max() - 15)
    for words in (
        f"raises your {(wind > 15).sum():,} winds above 15 m/s",
        f"from {wind.max():.1f} to {strongest:.1f} m/s",
        "storm_threshold is lowered from 10 to",
        "do not follow from your input",
    ):
        assert words in " ".join(found["notes"])
        assert words in index
        assert words in found["page"]


def test_a_point_on_a_lake_has_storms_and_a_wind_of_its_own(run, tmp_path):
    rng = np.random.default_rng(0)
    hs = np.minimum(0.2 * rng.weibull(1.5, (5840, 2, 1)), 0.95) * [[1], [0.5]]
    wind, dims = (2 + 15 * hs) * rng.lognormal(0, 0.1, hs.shape), ("time", "lat", "lon")
    axes = {"time": pd.date_range("2001", periods=5840, freq="3h"), "lat": [58, 59], "lon": [13]}
    xr.Dataset({"hs": (dims, hs), "ws10": (dims, wind)}, axes).to_netcdf(tmp_path / "lake.nc")
    found = run(tmp_path, hindcast="lake.nc", position="58,13")
    assert found["results"]["storm_count"] >= 20
    assert hs.max() * 0.9 < found["results"]["hindcast_hs_100"] < 1.5
    assert "The point at 58 N, 13 E was read" in " ".join(found["notes"])


def test_a_scatter_diagram_stands_in_for_the_record(run, default, root, tmp_path):
    record = read_hindcast(root / "data/midgard/nora10.csv.gz")
    middles = np.floor(record.hs + 0.01) + 0.5, 2 * np.floor(record.period / 2) + 1
    pd.crosstab(*middles, rownames=["Hs\\Tp"], margins=True).to_csv(tmp_path / "diagram.csv")
    found = run(tmp_path, hindcast="diagram.csv")
    assert found["results"]["hindcast_rows"] == len(record.hs)
    expected = default["results"]["hindcast_hs_100"]
    assert found["results"]["hindcast_hs_100"] == pytest.approx(expected, rel=0.06)
    assert "knows little of the tail" in found["answer"]


def test_a_record_without_a_winter_is_refused_by_its_months(warm_moorbook, root, tmp_path):
    record = pd.read_csv(root / "data/midgard/nora10.csv.gz", comment="#", parse_dates=["time"])
    record[record.time.dt.month.between(4, 10)].to_csv(tmp_path / "summer.csv", index=False)
    done = warm_moorbook(
        "run", 3, "-p", "simulate", "false", "-p", "hindcast", "summer.csv", cwd=tmp_path
    )
    assert done.returncode
    assert "no sea states in January, February, March, November and December" in done.stderr


def test_a_mooring_that_is_not_simulated_gets_no_probability(run, root):
    found = run(mooring=root / "data/midgard/mooring.dat")
    assert found["answer"].startswith("No result follows from your input")
    assert "<img" not in (found["out"] / "index.html").read_text("utf-8")


def test_a_probability_near_1e_300_is_not_zero(run):
    results = run(safety_factor=110, target_pf=1e-300)["results"]
    assert np.log(results["pf"]) == pytest.approx(-(110 * 4668.25 - 1709.5) / 743.63, abs=0.01)
    assert results["required_safety_factor"] == pytest.approx(110.40, abs=0.01)


def test_swapped_files_give_one_clear_line(warm_moorbook, root, tmp_path):
    low, high = (root / f"data/midgard/basin_{years}.csv" for years in (100, 10000))
    files = "-p", "maxima_100", high, "-p", "maxima_10000", low
    done = warm_moorbook("run", 3, "-p", "simulate", "false", *files, cwd=tmp_path)
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert "must be above the 100-year tension" in line
    assert not list((tmp_path / "out").iterdir())


def test_the_shipped_sweep_draws_only_what_the_fractiles_change(
    warm_moorbook, default, root, tmp_path
):
    def drawn():
        return len(list(Path(os.environ["MOORBOOK_CACHE"]).glob("figures-*/*")))

    before = drawn()
    done = warm_moorbook("sweep", root / "notebooks/sweeps/midgard_fractiles.yml", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    table = pd.read_csv(tmp_path / "out/results.csv")
    pf = table.pivot(index="fractile_100", columns="fractile_10000", values="pf")
    assert pf.shape == (3, 2)
    assert pf.loc[0.9, 0.9] == pytest.approx(1.001e-5, abs=5e-9)
    assert (pf[0.95] > pf[0.9]).all()
    assert default["page"].count("<img") > 15
    assert 0 < drawn() - before <= 6 * len(table)


def test_tables_that_the_thesis_prints_twice_agree(root):
    lines = read_table(root / "data/midgard/basin_all_lines.csv").set_index("return_period")
    line_5 = read_maxima(root / "data/midgard/basin_100.csv").tensions / 1e3
    assert lines.line_5[100].to_numpy() == pytest.approx(line_5)
    assert (lines.filter(like="line").idxmax(axis=1) == "line_5").sum() == 20
    for name in ("wind", "current", "wave"):
        share = read_table(root / f"data/midgard/{name}_sectors.csv", text=["direction"]).share
        assert share[:12].sum() == pytest.approx(100, abs=0.06)


def test_simo_maxima_have_their_printed_deviations(root):
    table = read_table(root / "data/midgard/simo_maxima.csv")
    runs = table.groupby(["depth", "heading", "return_period"], sort=False).tension
    counted = [20, 20, 10, 14, 10, 14, 10, 14]  # Table 63's cover 10 and 14 of its 20 runs.
    deviations = [round(x.iloc[:n].std()) for (_, x), n in zip(runs, counted, strict=True)]
    assert deviations == [178, 437, 428, 719, 100, 117, 282, 314]


def test_scatter_in_strength_matches_lines_drawn_link_by_link(default):
    links = np.random.default_rng(0).lognormal(np.log(1.2) - 0.00125, 0.04997, (2000, 1300))
    drawn = np.exp(-(links.min(axis=1) * 2.2 * 4668.25 - 1709.5) / 743.63).mean()
    (shown,) = re.findall(r"links vary by 5 % \| [\d.]+ \| ([\d.e-]+)", default["text"])
    assert float(shown) == pytest.approx(drawn, rel=0.07)


def test_the_hand_calculation_agrees_with_the_library(default):
    assert "**1.001e-05** by hand, and 1.001e-05 by the library" in default["text"]


def test_without_simulation_only_the_cells_that_need_it_are_skipped(default, root):
    assert set(re.findall(r"Skipped: ([^.]*)\.", default["text"])) == {"nothing is simulated"}
    rows = read_table(root / "data/midgard/published.csv", text=["printed"])
    before_the_simulated = rows.iloc[: rows.group.tolist().index("fitted_offsets")]
    assert len(default["checks"]) == (before_the_simulated.kind != "repeated").sum()
