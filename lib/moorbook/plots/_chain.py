"""A sketch of a chain link, and one crack's uncertain growth."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Ellipse, FancyBboxPatch

from moorbook.plots._sketch import arrow
from moorbook.plots._style import COLOURS, INK, draw_columns, guide, panels

_STEEL, _CRACK = "#d5dbe1", COLOURS[1]
_LENGTH, _WIDTH = 6.0, 3.35  # Of the common studless link, in bar diameters.


def chain_link_sketch() -> Figure:
    """A studless link with its three sections, and a cut through the bar with a surface crack."""
    figure, (side, cut) = panels(2, height=2.9, width_ratios=[2.3, 1])
    _draw_link(side)
    _draw_crack(cut)
    for ax in (side, cut):
        ax.set_aspect("equal")
        ax.set_axis_off()
    return figure


def _draw_link(ax: Any) -> None:
    end, top = _LENGTH / 2, _WIDTH / 2
    straight = end - top
    ax.add_patch(_oval(0, straight, top, _STEEL))
    ax.add_patch(_oval(0, straight, top - 1, "white"))
    for side in (-1, 1):  # The neighbours, seen on edge.
        ax.add_patch(_oval(side * (end - 0.25), 1.25, 0.5, _STEEL, alpha=0.55))
        arrow(ax, (side * (end + 1.6), 0), (side * (end + 2.8), 0), "-|>")
        ax.text(side * (end + 2.3), 0.3, "tension T", ha="center")
    line: dict[str, Any] = {"color": COLOURS[0], "linewidth": 2.5}
    for name, x in {"weld": 0, "bend": straight}.items():
        ax.plot([x, x], [top - 1, top], **line)
        ax.text(x, top + 0.2, name, ha="center")
    ax.plot([end - 1, end], [0, 0], **line)
    ax.annotate(
        "crown", (end - 0.1, 0), (end + 0.2, 1.3), arrowprops={"arrowstyle": "-", "color": INK}
    )
    arrow(ax, (0, -top), (0, 1 - top), "<->")
    ax.text(0.15, 0.5 - top, "D", va="center")
    ax.set(xlim=(-6.3, 6.3), ylim=(-2.3, 2.5), title="a studless link between its neighbours")


def _draw_crack(ax: Any) -> None:
    depth, half_length = 0.55, 0.72  # In radii.
    bar = ax.add_patch(Circle((0, 0), 1, facecolor=_STEEL, edgecolor=INK))
    crack = Ellipse((0, 1), 2 * half_length, 2 * depth, facecolor=_CRACK, alpha=0.45)
    ax.add_patch(crack).set_clip_path(bar)
    end = np.array([0.655, 0.755])  # Where that ellipse meets the surface.
    arrow(ax, (0, 1), (0, 1 - depth), "<->")
    arrow(ax, (-end[0], 1.15), (end[0], 1.15), "<->")
    ax.text(0.07, 1 - depth / 2, "a", va="center")
    ax.text(0, 1.22, "2c", ha="center")
    ax.plot([0, -end[0], end[0]], [1 - depth, end[1], end[1]], "o", color=INK, markersize=4)
    ax.text(0, 0.88 - depth, "deepest point", ha="center", va="top")
    ax.text(end[0] + 0.1, end[1] + 0.03, "end")
    ax.set(xlim=(-1.3, 1.3), ylim=(-1.1, 1.5), title="a cut through the weld")


def _oval(x: float, half_straight: float, radius: float, colour: str, alpha: float = 1) -> Any:
    corner, size = (x - half_straight, 0), 2 * half_straight
    style = f"round,pad={radius}"
    return FancyBboxPatch(corner, size, 0, style, facecolor=colour, edgecolor=INK, alpha=alpha)


def crack_update(depths: pd.DataFrame, weights: pd.DataFrame, year: float, fatal: float) -> Figure:
    """Crack depths in mm against the year, and the probabilities of growth rates, by column.

    The inspection is in `year`. Rates are over the median, and those above `fatal` break the link.
    """
    figure, (left, right) = panels(2, height=3.2)
    draw_columns(left, depths)
    guide(left, "inspection", x=year, far=True)
    left.set(xlabel="year in service", ylabel="crack depth [mm]", yscale="log")
    left.legend(loc="upper left")
    draw_columns(right, weights / weights.iloc[:, 0].max())
    right.axvspan(fatal, weights.index[-1], color=_CRACK, alpha=0.12, label="the link fails")
    right.set(xlabel="C over its median", ylabel="relative probability", xscale="log")
    right.set(yscale="log", ylim=(1e-5, 2), xlim=(0.5, 15))
    right.set_xticks([0.5, 1, 2, 5, 10], ["0.5", "1", "2", "5", "10"])
    right.minorticks_off()
    right.legend(loc="lower left")
    return figure
