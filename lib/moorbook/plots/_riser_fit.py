"""An ensemble of fitted inputs, and what it gives. Tables have a row for each set, best first."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moorbook.plots._style import COLOURS, INK, PALE, WIDE, panels


def inputs_in_ranges(sets: pd.DataFrame, ranges: pd.DataFrame) -> Figure:
    """Where the sets lie in the range of each input.

    `ranges` has a row for each column to draw, with its `input`, `low`, `high`, `unit` and `scale`.
    """
    figure, ax = _rows(len(ranges))
    for row, (name, one) in enumerate(ranges.iterrows()):
        values = np.array([one.low, one.high, *sets[name]], dtype=float)
        low, high, *inside = np.log(values) if one.scale == "log" else values
        _dots(ax, row, (np.array(inside) - low) / (high - low))
        ax.text(-0.02, row, f"{one.low:g}", ha="right", va="center", fontsize="small")
        ax.text(1.02, row, f"{one.high:g} {one.unit}", va="center", fontsize="small")
    ax.axvspan(0, 1, color=PALE, alpha=0.5, zorder=0)
    ax.set(xlim=(-0.12, 1.45), xticks=[], yticks=range(len(ranges)), yticklabels=ranges.input)
    figure.legend(*_first_two(ax), loc="outside lower right", ncols=2)
    return figure


def misses_in_tolerances(misses: pd.DataFrame) -> Figure:
    """A row for each column: computed less published, over the tolerance."""
    figure, ax = _rows(len(misses.columns))
    for row, name in enumerate(misses):
        _dots(ax, row, misses[name].to_numpy(float))
    ax.axvspan(-1, 1, color=PALE, zorder=0)
    ax.axvline(0, color=INK, linewidth=0.8)
    ax.set(yticks=range(len(misses.columns)), yticklabels=misses.columns)
    ax.set_xlabel("computed less published, in tolerances")
    figure.legend(*_first_two(ax), loc="outside lower right", ncols=2)
    return figure


def _rows(count: int) -> tuple[Figure, Any]:
    figure, (ax,) = panels()
    figure.set_size_inches(WIDE, 0.9 + 0.27 * count)
    ax.set_ylim(count - 0.5, -0.5)
    return figure, ax


def _dots(ax: Any, row: int, values: Any) -> None:
    others = np.full(len(values) - 1, row)
    ax.plot(values[1:], others, "o", color=COLOURS[0], alpha=0.4, mew=0, label="other sets")
    ax.plot(values[0], row, "D", color=COLOURS[1], label="best set")


def _first_two(ax: Any) -> tuple[Any, Any]:
    handles, labels = ax.get_legend_handles_labels()
    return handles[:2], labels[:2]
