"""Files that record the inspections of a chain segment."""

import re
from dataclasses import dataclass

from moorbook._errors import InputError
from moorbook.fatigue import Crack, Inspection
from moorbook.files._numbers import is_missing, readings
from moorbook.files._source import FilePath, naming
from moorbook.files._split import Row
from moorbook.files._table import find_column, named_rows

COLUMNS = {
    "year": r"^(inspection |service )?(year|år|age)",
    "links": r"^(?!.*(crack|year)).*(links|inspected|løkker)",
    "cracks": r"^(?!.*(depth|size|dybde)).*(crack|found|finds|sprekk|funn)",
    "depth": r"depth|size|dybde",
    "action": r"action|repair|ground|replace|tiltak",
}
_GROUND, _REPLACED = r"gr(ou|i)nd|slip", r"replac|renew|new link|byttet|skiftet"


@dataclass(frozen=True)
class Findings:
    inspections: tuple[Inspection, ...]
    notes: tuple[str, ...]


def read_findings(path: FilePath) -> Findings:
    """Read a table with the columns year, links inspected, cracks found, depth [mm] and action.

    Rows of one year are one inspection, so each crack can have a row of its own.
    """
    with naming(path):
        names, body = named_rows(path)
        at = {key: find_column(names, pattern) for key, pattern in COLUMNS.items()}
        if at["year"] is None or at["cracks"] is None:
            raise InputError("name the columns year, links inspected, cracks found, depth, action.")
        if at["depth"] is not None and re.search(r"[\W_](c?m|in|inch|%)\W*$", names[at["depth"]]):
            raise InputError(f"column {names[at['depth']]!r} must be in mm. Convert it.")
        notes = ["No column gives the links inspected, so all were."] * (at["links"] is None)
        years: dict[int, Inspection] = {}
        for row in body:
            cells = {key: "" if i is None else row.cell(i) for key, i in at.items()}
            new = _inspection(
                row, cells | {"links": "all"} if at["links"] is None else cells, notes
            )
            old = years.get(new.year, Inspection(new.year, new.links))
            if old.links != new.links:
                raise InputError(f"row {row.number} gives year {new.year} another number of links.")
            years[new.year] = Inspection(new.year, new.links, old.cracks + new.cracks)
        return Findings(tuple(years[year] for year in sorted(years)), tuple(notes))


def _inspection(row: Row, cells: dict[str, str], notes: list[str]) -> Inspection:
    def number(key: str, least: float, what: str, whole: bool = True) -> float:
        values = readings(re.sub(r"(?i)\s*mm$", "", cells[key])).values()
        fitting = [value for value in values if least <= value < 1e6 and not (whole and value % 1)]
        if not fitting:
            raise InputError(f"row {row.number}: {cells[key]!r:.40} is no {what}.")
        return max(fitting) if whole else min(fitting)

    year = number("year", 1, "number of years in service, from 1 on", whole=False)
    if year > 200:
        raise InputError(
            f"row {row.number}: give years in service, not the calendar year {year:g}."
        )
    if year % 1:
        notes.append(f"Row {row.number}: year {year:g} was taken as year {int(year)}.")
    every = re.fullmatch(r"(?i)alle?|100 ?%", cells["links"])
    links = None if every else int(number("links", 1, "number of links. Give a count, or 'all'"))
    none = cells["cracks"].casefold() in ("no", "none", "ingen")
    found = 0 if none else int(number("cracks", 0, "number of cracks. Write 0 for none"))
    if links and found > links:
        raise InputError(f"row {row.number} has more cracks than links. Count cracked links.")
    unmeasured = is_missing(cells["depth"]) or (
        not found and 0 in readings(cells["depth"]).values()
    )
    depth = None if unmeasured else number("depth", 1e-3, "depth in mm", whole=False)
    if not found:
        if depth:
            raise InputError(f"row {row.number} gives a depth, but no crack.")
        return Inspection(int(year), links)
    action = cells["action"].casefold()
    ground, replaced = (bool(re.search(word, action)) for word in (_GROUND, _REPLACED))
    if not action:
        notes.append(f"Row {row.number} gives no action, so the crack was taken as ground out.")
    elif ground == replaced or re.search(r"\b(not|ikke)\b", action):
        raise InputError(f"row {row.number}: the action is 'ground' or 'replaced', not {action!r}.")
    return Inspection(int(year), links, (Crack(depth, replaced),) * found)
