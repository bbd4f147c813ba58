"""MoorDyn input files, versions 1 and 2: from their points and lines to a mooring system."""

import math
import re
from collections import defaultdict
from dataclasses import dataclass, replace

from moorbook._constants import GRAVITY, WATER_DENSITY
from moorbook._errors import InputError, suggestion
from moorbook.files._encoding import decode
from moorbook.files._moordyn import Entry, Sections, split_sections
from moorbook.files._source import FilePath, naming, read_bytes
from moorbook.mooring import Attachment, Line, MooringSystem, Segment

_ROLES = {
    "anchor": r"fix(ed)?|anchor",
    "fairlead": r"vessel|ves|coupled|cpld|fairlead|turbine1",
    "joint": r"free|connect(ion)?|con|point",
}
_UNUSED = {  # Options that would change MoorDyn's answer.
    "seabed friction": ("frictioncoefficient", "mu_kt", "mu_ka"),
    "wave motion of the water": ("wavekin", "waterkin"),
    "current on the lines": ("currents",),
}


@dataclass(frozen=True)
class _Water:
    density: float
    gravity: float


def read_mooring(path: FilePath) -> MooringSystem:
    """The mooring system in a MoorDyn file. Lines that meet end to end become one line.

    The lines keep the order of their top segments in the file. Bodies, rods, bridles and whatever
    else cannot be represented are refused by name.
    """
    return read_mooring_with_notes(path)[0]


def read_mooring_with_notes(path: FilePath) -> tuple[MooringSystem, list[str]]:
    """The system, and sentences on what was assumed or left out."""
    with naming(path):
        file = split_sections(decode(read_bytes(path)))
        water = _Water(
            file.option("wtrdnsty", "rhow", "rho", default=WATER_DENSITY),
            file.option("g", "gravity", default=GRAVITY),
        )
        if min(water.density, water.gravity) <= 0:
            raise InputError("the options for water density and gravity must be above 0.")
        lines = _lines(file, water)
        notes = [
            f"The file's {effect} is left out."
            for effect, names in _UNUSED.items()
            if any(not re.fullmatch(r"[0.]*|none", file.text(name)) for name in names)
        ]
        deepest = -min(line.anchor[2] for line in lines)
        depth = abs(file.option("wtrdpth", "depth", "wtrdepth", default=0.0))
        if not depth:
            notes.append(f"No depth is given, so the lowest anchor sets it: {deepest:g} m.")
        return MooringSystem(lines, depth or deepest, water.density), notes


def _lines(file: Sections, water: _Water) -> tuple[Line, ...]:
    types, points = _by_name(file.types), _by_name(file.points)
    roles = {name: _role(point) for name, point in points.items()}
    meeting: dict[str, list[Entry]] = defaultdict(list)
    for row in _by_name(file.lines).values():
        for end in ("a", "b"):
            if row.text(end) not in points:
                raise row.error(f"there is no point {row.text(end)!r}; rods are not supported.")
            meeting[row.text(end)].append(row)
    for name, rows in meeting.items():
        if roles[name] == "joint" and len(rows) != 2:
            what = "Bridles and branches" if len(rows) > 2 else "Loose ends"
            raise points[name].error(
                f"point {name} joins {len(rows)} line{'s' * (len(rows) > 1)}. "
                f"{what} are not supported."
            )

    lines, used = [], set()
    for row in file.lines:
        top = next((row.text(end) for end in "ab" if roles[row.text(end)] == "fairlead"), None)
        if top is None:
            continue
        segments, here, piece, attachment = [], top, row, None
        while True:
            used.add(piece.row)
            segments.append(replace(_segment(piece, types, water), attachment=attachment))
            here = piece.text("b" if piece.text("a") == here else "a")
            if roles[here] != "joint":
                break
            attachment = _attachment(points[here], water)
            piece = next(other for other in meeting[here] if other is not piece)
        if roles[here] != "anchor":
            raise row.error("a line between two fairleads is not supported.")
        lines.append(Line(_place(points[here]), _place(points[top]), tuple(segments[::-1])))
    if stray := [row for row in file.lines if row.row not in used]:
        raise stray[0].error("a line that reaches no Vessel or Coupled point is not supported.")
    return tuple(lines)


def _by_name(rows: list[Entry]) -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for row in rows:
        if found.setdefault(row.text("name"), row) is not row:
            raise row.error(f"{row.text('name')!r} is defined twice. Rename one.")
    return found


def _role(point: Entry) -> str:
    for role, pattern in _ROLES.items():
        if re.fullmatch(pattern, point.text("kind")):
            return role
    raise point.error(
        f"points of type {point.text('kind')!r} are not supported. Use Fixed, Vessel or Free."
    )


def _place(point: Entry) -> tuple[float, float, float]:
    return point.number("x"), point.number("y"), point.number("z")


def _segment(row: Entry, types: dict[str, Entry], water: _Water) -> Segment:
    if row.text("type") not in types:
        hint = suggestion(row.text("type"), types)
        raise row.error(f"there is no line type {row.text('type')!r}. {hint}")
    kind = types[row.text("type")]
    if re.search(r"\||\.[a-df-z]", kind.text("ea")):
        raise kind.error("nonlinear and viscoelastic EA are not supported. Give one number.")
    if "ei" in kind.cells and kind.number("ei") != 0:
        raise kind.error("bending stiffness is not supported. Set EI to 0.")
    diameter, mass = kind.number("diameter", least=0), kind.number("mass", least=0)
    return Segment(
        length=row.number("length", above=0),
        weight=(mass - water.density * math.pi / 4 * diameter * diameter) * water.gravity,
        stiffness=kind.number("ea", above=0),
        mass=mass,
        diameter=diameter,
        drag=kind.number("cd", least=0),
        axial_drag=kind.number("cdax", least=0),
        added_mass=kind.number("ca", least=0),
        axial_added_mass=kind.number("caax", least=0),
        divisions=round(row.number("divisions", least=1)),
    )


def _attachment(point: Entry, water: _Water) -> Attachment | None:
    if any(point.number(force) for force in ("fx", "fy", "fz") if force in point.cells):
        raise point.error("a constant force on a point is not supported. Use its mass or volume.")
    mass, displaced = point.number("mass", least=0), point.number("volume", least=0) * water.density
    attachment = Attachment(
        weight=(mass - displaced) * water.gravity,
        mass=mass + point.number("ca", least=0) * displaced,
        drag_area=point.number("cda", least=0),
    )
    return attachment if attachment != Attachment(0) else None
