"""What the chapters' sketches share."""

from typing import Any

from moorbook.plots._style import INK

Place = tuple[float, float]
WATER = "#e3f0f8"


def label(ax: Any, text: str, x: float, y: float, colour: str = INK) -> None:
    ax.text(x, y, text, color=colour, fontsize="small", ha="center", va="center")


def arrow(ax: Any, start: Place, end: Place, ends: str = "->", colour: str = INK) -> None:
    style = {"arrowstyle": ends, "color": colour, "shrinkA": 0, "shrinkB": 0}
    ax.annotate("", end, start, arrowprops=style)
