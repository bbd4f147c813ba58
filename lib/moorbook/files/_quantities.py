"""Which columns of a metocean table hold the waves and the wind, and in what units."""

import math
import re
from dataclasses import dataclass

from moorbook._errors import InputError
from moorbook.files._header import Header

_HEIGHT = (
    r"h ?s|h ?m[0o]|swh|wvht|vhm0|hsig|h1 3|(sig\w* )?wave ?height|(sign\w* )?b.lgeh.yde"
    r"|sea surface wave significant height|significant height of combined wind waves and swell"
)
_PARTIAL = r"swell|\bsea\b(?! surface)|wind|max|\b[sw]w\b"
PERIODS = {  # In order of preference.
    "Tp": r"t ?p|dpd|pp1d|vtpk|.*\bpeak\b.*period.*|.*period at variance.*|dominant.*|topp\w+",
    "Tz": r"t ?z|tm? ?02|tm2|apd|mp2|vtm02|.*\bzero ?(up|down)? ?cross.*",
    "Tm": r"tm|tm? ?01|tm1|mp1|mean period",
    "Te": r"te|mwp|tmp|v?tm ?10|energy period|mean wave period",
    "unknown": r"(wave )?period|(b.lge)?periode|t",
}
_SPEED = r"(?:w|u|ws|wsp|wspd|ff|si|(?:mean )?wind(?: ?speed| spd)?|vind\w*)(?: at)? ?(\d*) ?m?"
_WAVE_DIRECTION = (
    r"dirp|pdir|mwd|vmdr|thq|dirm|.*wave (from |to )?dir\w*( from| to| towards)?|b.lgeretning"
)
_WIND_DIRECTION = r"d10|wd|wdir|wind (from |to )?dir\w*( from| to| towards| 10 ?m)?|vindretning"
_UNITS: dict[str, dict[str, float]] = {
    "height": {r"m|met(er|re)s?": 1, "cm": 0.01, "mm": 0.001, "ft|feet": 0.3048},
    "period": {r"s|secs?|seconds?|sek": 1},
    "speed": {
        r"m ?[/_]? ?s(ec)?(\W*1)?": 1,
        "kn|kts?|knots?": 1852 / 3600,
        "km/?h": 1 / 3.6,
        "mph": 0.44704,
        "cm/s": 0.01,
    },
}


@dataclass(frozen=True)
class Quantity:
    """A value is the column's times `factor`, plus `turn` degrees for a direction."""

    column: int
    factor: float
    turn: float = 0.0


def height_columns(header: Header) -> list[int]:
    """Those that could hold the total sea's Hs."""
    loose = header.matching(rf"(.* )?({_HEIGHT})( .*)?")
    total = [i for i in loose if not re.search(_PARTIAL, header.key(i))]
    return header.matching(rf"(total )?({_HEIGHT})( tot\w*)?") or total


def height(header: Header, wanted: str | int | None, notes: list[str]) -> Quantity:
    found = height_columns(header) if wanted is None else [header.named(wanted)]
    if len(found) > 1 and _total_sea_first(header):
        notes.append(f"Of {len(found)} columns of Hs, the first was read: the total sea.")
    elif len(found) != 1:
        listed = ", ".join(f"{header.label(i)!r} (column {i + 1})" for i in found)
        problem = f"Hs could be any of {listed}" if found else "no column is named as Hs"
        raise InputError(f"{problem}. Choose one with --column, or with hindcast_column.")
    return _quantity(header, found[0], "height", notes)


def periods(header: Header, hs: int, notes: list[str]) -> dict[str, Quantity]:
    """By kind. Of columns with one name, as in NORA10, the first after Hs belongs to it."""
    chosen: dict[str, Quantity] = {}
    for kind, pattern in PERIODS.items():
        found = [i for i in header.matching(pattern) if not re.search(_PARTIAL, header.key(i))]
        if found and not re.fullmatch(r"(deg ?|° ?)?[CFK]", header.units[found[0]]):
            column = next((i for i in found if i > hs), found[0])
            chosen[kind] = _quantity(header, column, "period", [] if chosen else notes)
    return chosen


def wind(header: Header, notes: list[str]) -> list[Quantity]:
    """The speed nearest to 10 m, or its eastward and northward parts, or nothing."""
    east, north = (header.matching(rf"{c} ?10m?|10{c}|10m {c} component of wind") for c in "uv")
    if east and north:
        return [_quantity(header, i, "speed", []) for i in (east[0], north[0])]
    speeds = {i: re.fullmatch(_SPEED, header.key(i)) for i in range(len(header.names))}
    heights = {i: int(m[1] or 0) for i, m in speeds.items() if m and m[0] not in ("u", "w", "si")}
    if not heights:
        return []
    column = min(heights, key=lambda i: abs((heights[i] or 10.5) - 10))
    if heights[column] != 10:
        stated = f"is at {heights[column]} m" if heights[column] else "has no stated height"
        notes.append(f"The wind {header.label(column)!r} {stated}, and was taken as at 10 m.")
    return [_quantity(header, column, "speed", notes)]


def direction(header: Header, of: str, notes: list[str]) -> Quantity | None:
    """Of 'waves' or 'wind', turned if need be into where they come from."""
    if not (found := header.matching(_WAVE_DIRECTION if of == "waves" else _WIND_DIRECTION)):
        return None
    column, name = found[0], header.names[found[0]]
    described = [title for title in header.titles if re.match(rf"{re.escape(name)}\b", title)]
    words = re.sub(r"[\W_]+", " ", " ".join([header.cells[column], *described])).casefold()
    stated = re.search(r"\b(from|to|towards)\b", words)
    if stated[1] != "from" if stated else header.key(column) in ("pdir", "thq"):
        notes.append(f"{name!r} is where the {of} go to, and was turned into where they come from.")
        return Quantity(column, 1, 180)
    if not stated and not re.fullmatch(r"dir[pm]|mwd|vmdr|d10|wd|wdir", header.key(column)):
        notes.append(f"{name!r} was taken as where the {of} come from. If not, add 'to' to it.")
    return Quantity(column, math.degrees(1) if header.units[column] == "rad" else 1)


def _total_sea_first(header: Header) -> bool:
    return bool(header.matching("dirp")) or any("total sea" in t.casefold() for t in header.titles)


def _quantity(header: Header, column: int, kind: str, notes: list[str]) -> Quantity:
    unit, usual = header.units[column].casefold(), {"height": "m", "period": "s", "speed": "m/s"}
    for pattern, factor in _UNITS[kind].items():
        if re.fullmatch(pattern, unit):
            if factor != 1:
                notes.append(f"{header.label(column)!r} was converted from {unit}.")
            return Quantity(column, factor)
    if unit and not re.fullmatch(rf"{_HEIGHT}|t\w{{1,3}}|10 ?m|total", unit):
        raise InputError(f"{header.label(column)!r} is in {unit!r}. Convert it to {usual[kind]}.")
    return Quantity(column, 1)
