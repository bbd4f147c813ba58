"""What a file is, and the figures that show whether it was understood."""

import re
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from moorbook import files as readers
from moorbook._errors import InputError
from moorbook.files import _records, _series
from moorbook.files._clock import find_clock
from moorbook.files._encoding import decode
from moorbook.files._header import Header
from moorbook.files._hindcast import Hindcast, as_record, read_hindcast, sea_states
from moorbook.files._long import LongTable, long_tables
from moorbook.files._maxima import Maxima, read_maxima
from moorbook.files._moordyn import is_moordyn
from moorbook.files._quantities import height_columns
from moorbook.files._source import Paths, expand, naming, read_bytes
from moorbook.files._table import named_rows, read_table

Description = tuple[str, dict[str, Any]]  # A sentence, and facts with forces in kN.


def describe(
    paths: Paths, column: str | None, unit: str | None, date_order: str | None
) -> Description:
    files = expand(paths)
    tables: list[LongTable] = []
    with suppress(InputError):  # The reader of short tables gives a better account of any fault.
        tables = long_tables(files[0])
    sea = any(_is_metocean(table.header) for table in tables)
    if len(files) > 1:
        if sea:
            return _metocean(read_hindcast(files, column, date_order))
        return _maxima(read_maxima(files, column, unit))
    if _is_moordyn(files[0]):
        return _mooring(files[0])
    with naming(files[0]):
        waves = sea and any(height_columns(table.header) for table in tables)
        if not waves and any(_series.is_series(table.header) for table in tables):
            return _time_series(_series.series_table(tables), column, unit)
        if sea:
            part, notes = sea_states(tables, column, date_order)
            return _metocean(as_record([part], notes))
    return _short_table(files[0], column, unit)


def _short_table(file: Path, column: str | None, unit: str | None) -> Description:
    names: Iterable[str] = []
    with suppress(InputError):
        names = named_rows(file)[0].values()

    def has(*patterns: str) -> bool:
        return all(any(re.search(p, name.replace("_", " ")) for name in names) for p in patterns)

    if has("crack|sprekk|found|finds|funn"):
        return _inspections(readers.read_findings(file))
    if has("^omega", "^heading"):
        hull = readers.read_hull(file)
        return _table("hull", file, f"{len(hull.omega)} frequencies, {len(hull.headings)} headings")
    if has(r"^x( ?[(\[].*)?$", r"^y( ?[(\[].*)?$"):
        wake = readers.read_wake_table(file)
        return _table("wake", file, f"{len(wake.x)} by {len(wake.y)} positions")
    if has("^floater", "^site"):
        return _table("cases", file, "notebook 02 checks their values")
    if has(_records.COLUMNS["file"], _records.COLUMNS["share"]):
        return _list_of_records(_records.read_records(file))
    return _maxima(read_maxima(file, column, unit))


def _is_moordyn(file: Path) -> bool:
    with suppress(InputError, OSError):
        return file.stat().st_size < 2e6 and is_moordyn(decode(read_bytes(file)))
    return False


def _mooring(file: Path) -> Description:
    from moorbook.mooring import fairlead_tensions

    system, notes = readers.read_mooring_with_notes(file)
    kn = fairlead_tensions(system) / 1e3
    facts = {"rows": len(kn), "depth": system.depth, "fairlead_tension": kn, "notes": notes}
    listed = ", ".join(f"{tension:.1f}" for tension in kn)
    summary = f"{len(kn)} lines in {system.depth:g} m of water, with fairlead tensions {listed} kN"
    return summary, {"kind": "mooring"} | facts


def _table(kind: str, file: Path, remark: str) -> Description:
    table = read_table(file, units={})
    means = table.select_dtypes("number").mean().to_dict()
    facts = {"kind": kind, "rows": len(table), "means": means, "notes": []}
    return f"A {kind} table of {len(table):,} rows: {remark}", facts


def _is_metocean(header: Header) -> bool:
    """A list of maxima may give each test's date and Hs too."""
    forces = any(_series.force_unit(header, i, None) == 1e3 for i in range(len(header.names)))
    tensions = header.matching(r".*(tension|strekk|load|force).*")
    if tensions or (forces and not header.matching(r".*(wind|wspd).*")):
        return False
    clock = find_clock(header)
    return bool(height_columns(header) or (clock and (clock.text or len(clock.numeric) == 3)))


def _maxima(maxima: Maxima) -> Description:
    kn = maxima.tensions / 1e3
    facts = {"rows": len(kn), "mean": kn.mean(), "max": kn.max(), "notes": maxima.notes}
    summary = f"{len(kn)} maximum tensions: mean {kn.mean():g} kN, largest {kn.max():g} kN"
    return summary, {"kind": "maxima"} | facts


def _metocean(record: Hindcast) -> Description:
    def mean(values: Any) -> float | None:
        return float(np.nanmean(values)) if np.isfinite(values).any() else None

    facts = {
        "kind": "metocean",
        "rows": len(record.hs),
        "max_hs": record.hs.max(),
        "mean_hs": record.hs.mean(),
        "step_hours": record.step / 3600,
        "years": record.years,
        "start": str(record.time[0]),
        "end": str(record.time[-1]),
        "period": record.period_kind or None,
        "mean_period": mean(record.period),
        "mean_wind": mean(record.wind),
        "notes": record.notes,
    }
    return (
        f"{len(record.hs):,} sea states, {record.step / 3600:.3g} h apart, from {facts['start']} "
        f"to {facts['end']}: mean Hs {record.hs.mean():.3g} m, highest {record.hs.max():g} m",
        facts,
    )


def _time_series(table: LongTable, column: str | None, unit: str | None) -> Description:
    header = table.header
    wanted = _series.channels(header) if column is None else [header.named(column)]
    time, values, notes = _series.read_channels(table, wanted)
    peaks: dict[str, float] = {}
    units = {}
    for i in wanted:
        name = header.label(i) + f" (column {i + 1})" * (header.label(i) in peaks)
        newtons, given = _series.force_unit(header, i, unit), values[i][np.isfinite(values[i])]
        peaks[name] = given.max() * (newtons or 1e3) / 1e3 if len(given) else np.nan
        units[name] = "kN" if newtons else header.units[i]
        if len(given) < len(time):
            notes.append(f"{len(time) - len(given):,} rows have no value of {name!r}.")
    if "kN" not in units.values():
        notes.append("No channel is in N, kN or MN, so maxima are as written. See --unit.")
    listed = "".join(
        f"\n  {name}: largest {peaks[name]:g} {units[name]}".rstrip() for name in peaks
    )
    facts = {"rows": len(time), "duration": time[-1] - time[0], "channels": peaks, "units": units}
    summary = f"A time series of {len(time):,} rows over {time[-1] - time[0]:g} s{listed}"
    return summary, {"kind": "time_series"} | facts | {"notes": notes}


def _inspections(findings: "readers.Findings") -> Description:
    listed = [
        {
            "year": inspection.year,
            "links": inspection.links or "all",
            "cracks": [vars(crack) for crack in inspection.cracks],
        }
        for inspection in findings.inspections
    ]
    cracks = sum(len(inspection.cracks) for inspection in findings.inspections)
    facts = {"rows": len(listed), "inspections": listed, "notes": findings.notes}
    return f"Inspections: {len(listed)}. Cracks found: {cracks}.", {"kind": "findings"} | facts


def _list_of_records(records: _records.Records) -> Description:
    peaks = [series.tension.max() / 1e3 for series in records.series]
    facts = {"rows": len(peaks), "shares": records.shares, "max": peaks, "notes": records.notes}
    summary = f"{len(peaks)} tension records, for {100 * records.shares.sum():.3g} % of the time"
    return summary, {"kind": "records"} | facts
