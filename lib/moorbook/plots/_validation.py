"""The model tests that the solvers are held against, and how the solvers fare."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Rectangle

from moorbook.plots._sketch import WATER, arrow, label
from moorbook.plots._style import COLOURS, GREY, INK, panels

_SURFACE, _FLOOR = 0.72, 0.08
_arrow = partial(arrow, colour=COLOURS[1])
_ALONG = np.linspace(0, 1, 100)


def errors_against_targets(errors: pd.DataFrame) -> Figure:
    """A bar for each row, from the columns `error` and `target`, which are fractions."""
    figure, (ax,) = panels()
    percent = 100 * errors
    missed = percent.error > percent.target
    colours = np.where(missed, COLOURS[1], COLOURS[0])
    ax.barh(percent.index, percent.error, 0.6, color=colours, hatch=np.where(missed, "//", ""))
    ax.plot(percent.target, percent.index, "|", color=INK, markersize=18, mew=2, label="target")
    ax.set(xlabel="error [%]; a hatched bar misses its target")
    ax.invert_yaxis()
    ax.legend(loc="upper right")
    return figure


def validation_rigs() -> Figure:
    """A riser in a current, a driven chain and a moored floater. Nothing is to scale."""
    figure, axes = panels(3, height=2.9)
    sketches = {"a riser in a current": _riser, "a driven chain": _chain, "a floater": _floater}
    for ax, (title, sketch) in zip(axes, sketches.items(), strict=True):
        ax.axhline(_FLOOR, color=GREY, linewidth=3)
        sketch(ax)
        ax.set(title=title, xlim=(0, 1), ylim=(0, 1))
        ax.set_axis_off()
    return figure


def _riser(ax: Any) -> None:
    ax.fill_between([0, 1], _FLOOR, 0.85, color=WATER)
    height = _FLOOR + (0.85 - _FLOOR) * _ALONG
    ax.plot([0.45, 0.45], height[[0, -1]], ":", color=GREY, linewidth=1)
    ax.plot(0.45 + 0.2 * np.sin(np.pi * _ALONG**0.7), height, color=COLOURS[0])
    for level in (0.15, 0.25, 0.35):
        _arrow(ax, (0.08, level), (0.35, level))
    _arrow(ax, (0.45, 0.85), (0.45, 0.99))
    _arrow(ax, (0.45, 0.37), (0.65, 0.37), "<->")
    label(ax, "current", 0.2, 0.43)
    label(ax, "still water", 0.2, 0.7)
    label(ax, "top tension", 0.68, 0.93)
    label(ax, "mean\ndeflection", 0.83, 0.37)


def _chain(ax: Any) -> None:
    ax.fill_between([0, 1], _FLOOR, _SURFACE, color=WATER)
    rise = np.cosh(4 * np.maximum(_ALONG - 0.35, 0)) - 1
    ax.plot(0.06 + 0.76 * _ALONG, _FLOOR + 0.02 + 0.72 * rise / rise[-1], color=COLOURS[0])
    ax.plot(0.06, _FLOOR + 0.02, "s", color=INK, markersize=5)
    ax.add_patch(Ellipse((0.82, 0.82), 0.12, 0.13, fill=False, color=COLOURS[1]))
    label(ax, "anchor", 0.12, 0.19)
    label(ax, "the top is led\nround a circle", 0.5, 0.85)
    label(ax, "friction on the floor", 0.35, 0.02)


def _floater(ax: Any) -> None:
    ax.fill_between(_ALONG, _FLOOR, _SURFACE + 0.025 * np.sin(22 * _ALONG), color=WATER)
    for corner, size in (
        ((0.33, 0.52), (0.34, 0.06)),
        *(((x, 0.52), (0.07, 0.3)) for x in (0.33, 0.6)),
    ):
        ax.add_patch(Rectangle(corner, *size, color=GREY))
    for fairlead, anchor in ((0.33, 0.02), (0.67, 0.98)):
        drop = (0.55 - _FLOOR) * (1 - _ALONG) ** 2.5
        ax.plot(fairlead + (anchor - fairlead) * _ALONG, _FLOOR + drop + 0.01, color=COLOURS[0])
    _arrow(ax, (0.4, 0.88), (0.6, 0.88), "<->")
    _arrow(ax, (0.74, 0.6), (0.74, 0.84), "<->")
    _arrow(ax, (0.03, 0.8), (0.22, 0.8))
    label(ax, "surge", 0.5, 0.95)
    label(ax, "heave", 0.86, 0.82)
    label(ax, "waves", 0.12, 0.87)
    label(ax, "mooring", 0.5, 0.25)
