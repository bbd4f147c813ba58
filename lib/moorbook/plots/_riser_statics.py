"""Two risers at rest in a current: a sketch, and the gap between them."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle

from moorbook.plots._sketch import WATER, arrow, label
from moorbook.plots._style import COLOURS, GREY, INK, guide, panels, stroke

_SURFACE, _KEEL, _SEABED = 0.88, 0.8, 0.08


def riser_sketch() -> Figure:
    """Two risers under a floater, from the side and in section. Nothing is to scale."""
    figure, (side, section) = panels(2, height=3.1)
    _from_the_side(side)
    _in_section(section)
    for ax, title in ((side, "from the side"), (section, "from above, at one depth")):
        ax.set_title(title)
        ax.set_axis_off()
    return figure


def static_gaps(shares: pd.Series, gaps: pd.DataFrame, by_hand: pd.DataFrame) -> Figure:
    """The current's profile, and a line for each column of gaps in diameters, by depth in m.

    The same columns of `by_hand` are drawn as dots.
    """
    figure, (left, right) = panels(2, height=3.2, sharey=True, width_ratios=[1, 2])
    left.plot(shares, shares.index, color=INK)
    left.set(xlabel="current over surface current", ylabel="depth [m]", ylim=(shares.index[-1], 0))
    left.set_xlim(min(shares.min(), 0), 1.05 * shares.max())
    for index, name in enumerate(gaps):
        right.plot(gaps[name], gaps.index, label=name, **stroke(index))
    every = max(len(by_hand) // 18, 1)
    dotted = by_hand.iloc[::every].stack().droplevel(1)
    right.plot(dotted, dotted.index, ".", color=INK, markersize=4, label="by hand")
    guide(right, "contact", x=1)
    right.set(xlabel="gap between centres [diameters]", xlim=0)
    right.legend(loc="upper right")
    return figure


def _from_the_side(ax: Any) -> None:
    ax.fill_between([0, 1], _SEABED, _SURFACE, color=WATER)
    ax.axhline(_SEABED, color=GREY, linewidth=3)
    ax.add_patch(Rectangle((0.33, _KEEL), 0.2, 0.14, color=GREY))
    down = np.linspace(0, 1, 100)
    height, bow = _KEEL - (_KEEL - _SEABED) * down, np.sin(np.pi * down**0.75)
    ax.plot(0.39 + 0.247 * bow, height, color=COLOURS[0])
    ax.plot(0.47 + 0.16 * down + 0.11 * bow, height, color=COLOURS[1])
    for level, length in ((0.78, 0.22), (0.64, 0.17), (0.5, 0.13), (0.36, 0.1), (0.22, 0.08)):
        arrow(ax, (0.03, level), (0.03 + length, level))
    arrow(ax, (0.35, 0.98), (0.51, 0.98), "<->")
    arrow(ax, (0.39, 0.04), (0.63, 0.04), "<->")
    arrow(ax, (0.76, 0.6), (0.65, 0.55))
    label(ax, "current U", 0.13, 0.83)
    label(ax, "floater", 0.43, 0.87, "white")
    label(ax, "surge, of amplitude A", 0.73, 0.98)
    label(ax, "top spacing", 0.66, 0.82)
    label(ax, "bottom spacing", 0.79, 0.03)
    label(ax, "impacts", 0.85, 0.61)
    label(ax, "upstream\nriser", 0.42, 0.36, COLOURS[0])
    label(ax, "downstream\nriser", 0.79, 0.3, COLOURS[1])
    ax.set(xlim=(0, 1), ylim=(0, 1.02))


def _in_section(ax: Any) -> None:
    """In diameters."""
    along = np.linspace(0, 7.5, 60)
    half_width = 0.5 + 0.4 * np.sqrt(along)
    ax.fill_between(along, -half_width, half_width, color=WATER)
    for centre, colour, drag in ((0, COLOURS[0], 1.5), (5, COLOURS[1], 0.6)):
        ax.add_patch(Circle((centre, 0), 0.5, color=colour))
        arrow(ax, (centre + 0.5, 0), (centre + 0.5 + drag, 0))
    for across in (-1.4, 0, 1.4):
        arrow(ax, (-2.8, across), (-1.3, across))
    arrow(ax, (0, -2), (5, -2), "<->")
    arrow(ax, (0, 0.7), (0, 1.7), "<->")
    label(ax, "current", -2.05, 1.85)
    label(ax, "vibration", 0.1, 2.05)
    label(ax, "drag", 1.3, -0.4)
    label(ax, "less drag", 6.5, -0.45)
    label(ax, "wake: slower water", 4.7, 0.9)
    label(ax, "gap x", 2.5, -2.4)
    ax.set(xlim=(-3, 7.5), ylim=(-3, 3), aspect=1)
