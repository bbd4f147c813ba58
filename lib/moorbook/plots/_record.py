"""Figures of a record of sea states, and of the models fitted to it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moorbook._arrays import Floats
from moorbook.plots._style import COLOURS, GREY, HS, INK, dots, panels, stroke

Curve = tuple[Floats, Floats]  # Hs, and the other variable.


def height_tails(hs: Floats, years: float, models: Mapping[str, Any]) -> Figure:
    """Return periods of the heights in a record of `years`, and by each frozen distribution."""
    figure, (ax,) = panels()
    ranks = np.unique(np.geomspace(1, len(hs), 250).astype(int))
    seen = {"color": INK, "markersize": 2.5, "label": "the record", "zorder": 3}
    ax.plot(years / (ranks - 0.5), np.sort(hs)[-ranks], "o", **seen)
    periods = np.geomspace(2 * years / len(hs), 100, 100)
    for index, (label, model) in enumerate(models.items()):
        ax.plot(periods, model.isf(years / len(hs) / periods), label=label, **stroke(index))
    ax.set(xlabel="return period [years]", ylabel=HS, xscale="log", ylim=0)
    ax.legend(loc="upper left")
    return figure


def record_contours(
    states: Curve,
    label: str,
    contours: Mapping[str, Curve],
    bands: Mapping[str, tuple[Floats, Floats]] | None = None,
    points: Mapping[str, tuple[float, float]] | None = None,
) -> Figure:
    """Sea states as (Hs, the variable of `label`), with contours and the edges of their bands."""
    figure, (ax,) = panels(height=4.4)
    shown = np.unique(np.round(states, 1), axis=1)
    ax.plot(shown[1], shown[0], ".", color=GREY, markersize=1.5, alpha=0.6)
    for index, (name, (hs, other)) in enumerate(contours.items()):
        ax.plot(other, hs, label=name, **stroke(index))
        if bands:
            ring = np.hstack([bands[name][0], bands[name][1][:, ::-1]])
            ax.fill(ring[1], ring[0], color=COLOURS[index], alpha=0.2, linewidth=0)
    for name, (height, value) in (points or {}).items():
        ax.plot(value, height, "s", color=INK, label=name)
    ax.set(xlabel=label, ylabel=HS, xlim=0, ylim=0)
    ax.legend(loc="upper left")
    return figure


def storm_winds(storms: Mapping[str, Curve], lines: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each title: storms as (Hs, wind), and against Hs the columns trend, low, high."""
    figure, axes = panels(len(storms), height=3.5, sharey=True)
    for ax, (title, (hs, wind)) in zip(axes, storms.items(), strict=True):
        table = lines[title]
        band = {"color": COLOURS[0], "alpha": 0.15, "linewidth": 0}
        ax.fill_between(table.index, table.low, table.high, label="joint model, 5 to 95 %", **band)
        ax.plot(hs, wind, label="storms", **dots(0))
        ax.plot(table.index, table.trend, label="trend of the storms", **stroke(1))
        ax.set(title=title, xlabel="Hs at the storm's peak [m]")
    axes[0].set_ylabel("wind speed [m/s]")
    axes[-1].legend(loc="lower right")
    return figure
