"""Figures of the environment."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from moorbook._arrays import Floats
from moorbook.plots._style import HS, INK, MARKERS, TP, panels, stroke


def directional_extremes(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """A compass rose for each title. Rows are directions in degrees; each column is a curve."""
    figure, axes = panels(len(tables), height=3.6, subplot_kw={"projection": "polar"})
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        closed = pd.concat([table, table.iloc[:1]])
        for index, name in enumerate(closed):
            angle = np.radians(closed.index.astype(float))
            ax.plot(angle, closed[name], label=name, **stroke(index))
        ax.set(title=title, theta_zero_location="N", theta_direction=-1, rmin=0)
        ax.set_thetagrids([0, 90, 180, 270], list("NESW"))
        ax.yaxis.set_major_locator(MaxNLocator(4))
        ax.set_rlabel_position(135)
    handles, labels = axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels))
    return figure


def sea_state_contours(
    contours: Mapping[str, tuple[Floats, Floats]], states: Mapping[str, pd.DataFrame]
) -> Figure:
    """Contours as (Hs in m, Tp in s), and sets of sea states with columns `hs` and `tp`."""
    figure, (ax,) = panels(height=4.4)
    for index, (label, (hs, tp)) in enumerate(contours.items()):
        ax.plot(tp, hs, label=label, **stroke(index))
    for index, (label, table) in enumerate(states.items()):
        face, size = (INK, 7) if index else ("white", 6)
        marker = MARKERS[index % len(MARKERS)]
        ax.plot(table.tp, table.hs, marker, color=face, mec=INK, mew=1, ms=size, label=label)
    ax.set(xlabel=TP, ylabel=HS, xlim=0, ylim=0)
    ax.legend(loc="upper left")
    return figure
