"""Figures of one mooring's assessment at a site."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from scipy.stats import gumbel_r

from moorbook._arrays import Floats
from moorbook.metocean import ScatterDiagram
from moorbook.metocean._fit_site import TO_PEAK
from moorbook.metocean._scatter import closed
from moorbook.mooring import Hull
from moorbook.plots._sketch import WATER
from moorbook.plots._style import (
    COLOURS,
    GREY,
    HS,
    INK,
    TP,
    WHOLE_DISC,
    WIDE,
    dots,
    guide,
    line_panels,
    panels,
    stroke,
)

Contours = Mapping[str, tuple[Floats, Floats]]  # Hs in m and Tp in s, by label.
_LONGEST_WAVE = 35  # s
_GRINGORTEN = 0.44  # Of the plotting position that is unbiased on Gumbel paper.
_MOST_LABELLED = 6  # Lines in a legend.


def moored_floater_sketch() -> Figure:
    """A floating turbine on one catenary line, with the names of its parts."""
    figure, (ax,) = panels(height=2.7)
    figure.set_figwidth(WIDE)
    sea, along = np.linspace(0, 20, 400), np.linspace(0, 1, 50)
    ax.fill_between(sea, -3, 0.13 * np.sin(3 * sea), color=WATER, linewidth=0)
    ax.plot([0, 20], [-3, -3], color=GREY, linewidth=3)
    ax.fill([13, 13, 16, 16], [-0.9, 0.5, 0.5, -0.9], color=COLOURS[4])
    ax.plot([14.5, 14.5, 14.25], [0.5, 2.7, 2.7], [14.25, 14.25], [1.5, 3.9], color=INK)
    ax.plot([1.5, *(7 + 6 * along)], [-2.9, *(-2.9 + 2.2 * along**2.2)], color=INK)
    ax.plot(16 + 4 * along, -0.7 - 2.1 * (1 - (1 - 0.8 * along) ** 2.2), color=INK)
    points = {"anchor": (1.5, -2.9), "touchdown": (7.2, -2.9), "fairlead": (13, -0.7)}
    for name, point in points.items():
        ax.plot(*point, "o", color=COLOURS[1])
        ax.annotate(name, point, (-4, 6), textcoords="offset points", ha="right")
    arrow = {"arrowstyle": "->", "color": COLOURS[0], "linewidth": 1.5}
    for name, x, y in ("wind, and thrust", 13.6, 2.7), ("waves", 7, 0.7), ("current", 7, -1.0):
        ax.annotate(name, (x, y), (x - 2, y), arrowprops=arrow, ha="right", va="center")
    ax.text(16.3, 1, "offset: mean + LF + WF")
    ax.set(xlim=(0, 20), ylim=(-3.2, 4))
    ax.axis("off")
    return figure


def response_amplitudes(hull: Hull) -> Figure:
    """The free hull's RAOs in surge, heave and pitch, for waves along its x axis and at 45°."""
    omega = hull.omega[hull.omega >= 2 * np.pi / _LONGEST_WAVE]
    figure, axes = panels(3, height=2.6)
    freedoms = {"surge [m/m]": (0, 1.0), "heave [m/m]": (2, 1.0), "pitch [°/m]": (4, 180 / np.pi)}
    for ax, (label, (freedom, unit)) in zip(axes, freedoms.items(), strict=True):
        for index, heading in enumerate([0, 45]):
            size = unit * np.abs(hull.motion_at(omega, heading)[:, freedom])
            ax.plot(2 * np.pi / omega, size, label=f"{heading}°", **stroke(index))
        ax.set(xlabel="wave period [s]", ylabel=label, ylim=0)
    axes[0].legend(title="heading")
    return figure


def scatter_and_contours(record: Any, contours: Contours) -> Figure:
    """The scatter diagram of what `moorbook.files.read_site` returned, under its contours."""
    to_peak = TO_PEAK[record.period_kind]
    if isinstance(record, ScatterDiagram):
        shares = record.shares
        heights, periods = closed(record.hs_edges), to_peak * closed(record.period_edges)
    else:
        known = np.isfinite(record.period)
        hs, tp = record.hs[known], to_peak * record.period[known]
        edges = np.arange(0, hs.max() + 0.5, 0.5), np.arange(0, tp.max() + 1.5, 1.5)
        counts, heights, periods = np.histogram2d(hs, tp, edges)
        shares = counts / counts.sum()
    figure, (ax,) = panels(height=3.9)
    percent = np.ma.masked_equal(100 * shares, 0)
    cells = ax.pcolormesh(periods, heights, percent, norm=LogNorm(), cmap="Blues")
    figure.colorbar(cells, label="share of the time [%]")
    _draw_contours(ax, contours)
    return figure


def lines_by_heading(tensions: pd.DataFrame) -> Figure:
    """Tensions in kN, with a row for each heading in degrees and a column for each line."""
    figure, (ax,) = panels(height=3.2)
    labelled = tensions.max().round().nlargest(_MOST_LABELLED).index
    style = iter(range(_MOST_LABELLED))
    for name in tensions:
        if name in labelled:
            ax.plot(tensions[name], marker=".", label=name, **stroke(next(style)))
        else:
            ax.plot(tensions[name], color=GREY, linewidth=0.6)
    ax.set(xlabel="heading of the weather [°]", ylabel="largest tension [kN]", ylim=0)
    ax.set_xticks(range(0, 361, 45))
    figure.legend(loc="outside right center")
    return figure


def storms_against_spectra(simulated: pd.DataFrame, expected: pd.DataFrame) -> Figure:
    """Sorted three-hour maxima in kN on Gumbel paper, with a column for each sea state."""
    figure, (ax,) = panels(height=3.8)
    figure.set_figwidth(8.2)
    ranks = np.arange(1, len(simulated) + 1)
    variate = gumbel_r.ppf((ranks - _GRINGORTEN) / (len(ranks) + 1 - 2 * _GRINGORTEN))
    for index, name in enumerate(simulated):
        ax.plot(expected[name], variate, **stroke(index) | {"linestyle": "-", "linewidth": 1.2})
        ax.plot(simulated[name], variate, label=name, **dots(index))
    ax.set(xlabel="largest tension in three hours [kN]", ylabel="Gumbel variate, −ln(−ln F)")
    ax.set_title("marks simulated, lines from the frequency domain")
    figure.legend(loc="outside right center")
    return figure


def annual_tension_curves(curves: pd.DataFrame, strength: float) -> Figure:
    """Annual probabilities of passing the tensions of the index, and a line's `strength`, in kN."""
    label = "annual probability of a higher tension"
    figure, (ax,) = line_panels({"": curves}, label, yscale="log", ylim=(1e-8, 1))
    ax.legend(loc="lower left")
    guide(ax, "breaking load, corroded", x=strength, far=True)
    return figure


def design_point_map(
    states: pd.DataFrame, point: tuple[float, float], contours: Contours, importance: pd.Series
) -> Figure:
    """Sea states (columns `hs`, `tp`, `share`) round the design `point` (Hs, Tp), and beside them
    the `importance` of each source of uncertainty."""
    figure, (ax, bars) = panels(2, height=3.7, width_ratios=[1.7, 1])
    _draw_shares(ax, states)
    ax.plot(*point[::-1], "*", color=INK, markersize=12, label="design point")
    _draw_contours(ax, contours)
    bars.barh(importance.index, 100 * importance, color=COLOURS[0])
    bars.set(xlabel="importance [%]")
    bars.invert_yaxis()
    return figure


def damage_by_sea_state(states: pd.DataFrame, contours: Contours) -> Figure:
    """Sea states with the columns `hs`, `tp`, `wind` and their `share` of the fatigue damage."""
    figure, (ax, by_wind) = panels(2, height=3.5, width_ratios=[1.3, 1])
    _draw_shares(ax, states)
    _draw_contours(ax, contours)
    by_wind.hist(states.wind, np.arange(0, 37, 3), weights=100 * states.share, color=COLOURS[0])
    by_wind.set(xlabel="wind at 10 m [m/s]", ylabel="share of the damage [%]")
    return figure


def utilisation_by_diameter(table: pd.DataFrame, diameter: float) -> Figure:
    """A curve for each criterion, against the diameters of the index. `diameter` is today's."""
    figure, (ax,) = panels(height=3.5)
    for index, name in enumerate(table):
        ax.plot(table[name].replace(np.inf, np.nan), marker="o", label=name, **stroke(index))
    guide(ax, "passes below", y=1, far=True)
    guide(ax, "as given", x=diameter, far=True)
    ax.set(xlabel="chain diameter [mm]", ylabel="utilisation", ylim=0)
    ax.legend(loc="lower left")
    return figure


def _draw_shares(ax: Any, states: pd.DataFrame) -> None:
    shown = states[states.share > 1e-3 * states.share.max()]
    ax.scatter(
        shown.tp, shown.hs, WHOLE_DISC * shown.share, color=COLOURS[0], alpha=0.35, linewidth=0
    )


def _draw_contours(ax: Any, contours: Contours) -> None:
    for index, (label, (hs, tp)) in enumerate(contours.items(), 1):
        ax.plot(tp, hs, label=label, linewidth=1.4, **stroke(index))
    ax.set(xlabel=TP, ylabel=HS, ylim=0, xlim=(0, min(ax.get_xlim()[1], _LONGEST_WAVE)))
    ax.legend(loc="upper left", fontsize="small")
