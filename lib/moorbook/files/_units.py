"""Units of force, as headers and cells state them."""

import re

from moorbook._errors import InputError

NEWTONS = {"N": 1.0, "kN": 1e3, "MN": 1e6}

_NAMES = {"n": "N", "kn": "kN", "mn": "MN"}
_NAMES |= {"newton": "N", "kilonewton": "kN", "meganewton": "MN"}
_PREFIXED = re.compile(
    r"(?<![^\W\d_])(?<!/)(kn|mn|(?:kilo|mega)?newton)s?(?![^\W\d_]|[/*·]|[ .]m\b)", re.IGNORECASE
)
_CAMEL_CASE = re.compile(r"(?<=[a-z]{3})(kN|KN|MN)$")
_BARE_N = re.compile(r"[(\[]\s*[Nn]\s*[)\]]|(?<=\w)[ _,/]+[Nn]$")
_OTHER = (
    r"m|mm|cm|ft|s|sec|h|hz|deg|°|rad|%|m/s|m/s\^?2|kg|kgf|t|te|tf|mt|tons?|tonnes?|tonn|kips?"
    r"|lbf?|lbs|dan|gn|[kmg]?pa|[km]?n[ .*·]?m|[km]?n/\w+"
)
_OTHER_UNIT = re.compile(rf"(?:[(\[]\s*|_)({_OTHER})(?:\s*[)\]]|$)| (tonnes?|tons?|kips?)$", re.I)
_SCALED = re.compile(r"[(\[][^)\]]*(?:10\^?\d|1e\d|1[ ,.]000)[^)\]]*N\s*[)\]]|\bmN\b")
_SUFFIX = re.compile(r"(.*\d) ?(kn|mn|n)", re.IGNORECASE)


def unit_named(name: str) -> str:
    if (unit := _NAMES.get(str(name).casefold())) is None:
        raise InputError(f"the unit must be N, kN or MN, not {name!r}.")
    return unit


def force_units(text: str) -> set[str]:
    """The units among N, kN and MN that a header or title names."""
    text = re.sub(r"(?i)(?<![^\W\d_])([km])[ _.]+(n)", r"\1\2", text)  # 'k N' is no N.
    found = _PREFIXED.findall(text) + _CAMEL_CASE.findall(text)
    if not found and _BARE_N.search(text):
        found = ["N"]
    return set() if _SCALED.search(text) else {unit_named(name) for name in found}


def other_unit(text: str) -> str:
    """A unit that a header names and that is not N, kN or MN, or ''."""
    if match := _SCALED.search(text):
        return match[0].strip("()[] ")
    match = None if force_units(text) else _OTHER_UNIT.search(text)
    return (match[1] or match[2]) if match else ""


def is_unit(cell: str) -> bool:
    """Whether the cell holds a unit and nothing else."""
    bare = cell.strip("()[] ").casefold()
    return cell.strip() != "T" and (bare in _NAMES or bool(re.fullmatch(_OTHER, bare)))


def split_unit(cell: str) -> tuple[str, str]:
    """'4 589 kN' as ('4 589', 'kN'). Any other cell comes back whole, with ''."""
    match = _SUFFIX.fullmatch(cell)
    return (match[1], unit_named(match[2])) if match else (cell, "")
