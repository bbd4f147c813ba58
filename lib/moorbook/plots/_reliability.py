"""Figures of the reliability methods themselves."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from moorbook._arrays import Floats
from moorbook.plots._sketch import WATER
from moorbook.plots._style import COLOURS, GREY, HS, INK, TP, guide, line_panels, panels, stroke
from moorbook.reliability import DesignPoint

Function = Callable[[Floats], Floats]

_REACH = 6.5  # Standard deviations that are drawn on each side of the origin.
_RAREST_SHARE = 1e-7  # About one sea state in 3000 years.


def line_under_load() -> Figure:
    """A sketch of a floater in a storm, on one mooring line. Nothing is to scale."""
    figure, (ax,) = panels(height=2.5)
    across, along = np.linspace(0, 10, 300), np.linspace(0, 1, 50)
    ax.fill_between(across, 0, 3 + 0.12 * np.sin(5 * across), color=WATER)
    ax.axhline(0, color=GREY, linewidth=3)
    ax.add_patch(Rectangle((7, 2.5), 2, 1.1, color=GREY))
    ax.plot([0.8, *(2 + 5 * along)], [0.08, *(0.08 + 2.52 * along**2)], "o-", markevery=[0, -1])
    arrow = {"arrowstyle": "->", "color": COLOURS[1], "linewidth": 1.5}
    ax.annotate("", (6.6, 3.5), (5, 3.5), arrowprops=arrow)
    ax.annotate("", (5.75, 1.75), (6.65, 2.55), arrowprops=arrow)
    labels = {
        "wind, waves and current": (3.3, 3.5),
        "floater": (8, 3.05),
        "fairlead": (7.6, 2.2),
        "tension T": (5.3, 2.25),
        "line with resistance R": (6.3, 0.55),
        "anchor": (0.8, 0.45),
    }
    for text, place in labels.items():
        ax.text(*place, text, color=INK, ha="center", va="center")
    ax.set(xlim=(0, 10), ylim=(-0.1, 3.9))
    ax.set_axis_off()
    return figure


def load_and_resistance(load: Any, resistance: Any) -> Figure:
    """Two frozen distributions in kN, on a plain scale and on one that shows their tails."""
    figure, axes = panels(2, height=3.1)
    x = np.linspace(
        min(load.ppf(1e-4), resistance.ppf(1e-4)), max(load.isf(1e-4), resistance.isf(1e-4)), 400
    )
    for ax in axes:
        ax.plot(x, load.pdf(x), label="yearly largest load", **stroke(0))
        ax.plot(x, resistance.pdf(x), label="resistance", **stroke(1))
        ax.set(xlabel="tension [kN]", ylabel="density [1/kN]")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    axes[1].set(yscale="log", ylim=(1e-10, 1e-2))
    return figure


def two_spaces(to_physical: Function, g: Function) -> Figure:
    """A resistance and a load, in kN and in standard normal space, with failure shaded.

    `to_physical` maps (n, 2) points u to kN, where the limit state `g` takes them.
    """
    figure, (physical, normal) = panels(2, height=3.9)
    u = _grid()
    x = to_physical(u.reshape(-1, 2))
    values = g(x).reshape(u.shape[:2])
    _draw_failure(physical, x.reshape(u.shape), values)
    _draw_failure(normal, u, values)
    physical.set(title="physical space", xlabel="resistance [kN]", ylabel="load [kN]")
    normal.set(title="standard normal space", aspect=1)
    normal.set(xlabel="u of the resistance", ylabel="u of the load")
    return figure


def standard_normal_space(
    limit_states: Mapping[str, Function],
    points: Mapping[str, DesignPoint] | None = None,
    samples: Mapping[str, Floats] | None = None,
    labels: tuple[str, str] = ("u₁", "u₂"),
    paths: Mapping[str, Floats] | None = None,
) -> Figure:
    """A panel for each title, with failure shaded where its g(u) is negative.

    `points` adds a design point and FORM's straight line. `samples` adds an (n, 2) array of u, and
    `paths` one whose points are joined as the steps of a search.
    """
    figure, axes = panels(len(limit_states), height=3.3 if len(limit_states) > 2 else 4.2)
    u = _grid()
    for ax, (title, g) in zip(axes, limit_states.items(), strict=True):
        _draw_failure(ax, u, g(u.reshape(-1, 2)).reshape(u.shape[:2]))
        if samples and title in samples:
            failed = g(samples[title]) < 0
            ax.plot(*samples[title][~failed].T, ".", color=COLOURS[0], markersize=2)
            ax.plot(*samples[title][failed].T, "x", color=INK, markersize=2.5)
        if paths and title in paths:
            ax.plot(*paths[title].T, "o-", color=COLOURS[0], lw=0.8, markersize=4, mfc="white")
        if points and title in points:
            _draw_design_point(ax, points[title])
        ax.set(title=title, xlabel=labels[0], ylabel=labels[1], aspect=1)
        ax.set(xlim=(-_REACH, _REACH), ylim=(-_REACH, _REACH))
    return figure


def sampling_cost(table: pd.DataFrame, pf: float) -> Figure:
    """Evaluations that each method needs, against the probability that it estimates."""
    figure, (ax,) = line_panels({"": table}, "evaluations of g", 3.4, xscale="log", yscale="log")
    guide(ax, "this line", x=pf, far=True)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.set_figwidth(8.2)
    return figure


def sea_state_shares(hs: Floats, tp: Floats, shares: Mapping[str, Floats]) -> Figure:
    """A scatter diagram for each title. `hs` in m, `tp` in s and the shares are grids."""
    figure, axes = panels(len(shares), sharex=True, sharey=True)
    scale = LogNorm(_RAREST_SHARE, max(share.max() for share in shares.values()))
    for ax, (title, share) in zip(axes, shares.items(), strict=True):
        shown = np.ma.masked_less(share, _RAREST_SHARE)
        classes = ax.pcolormesh(tp, hs, shown, norm=scale, cmap="Blues")
        ax.set(title=title, xlabel=TP)
    axes[0].set(ylabel=HS)
    figure.colorbar(classes, ax=axes, label="share in each class")
    return figure


def _grid() -> Floats:
    """Points u over a square round the origin, with the shape (rows, columns, 2)."""
    side = np.linspace(-_REACH, _REACH, 131)
    return np.stack(np.meshgrid(side, side), axis=-1)


def _draw_failure(ax: Any, places: Floats, g: Floats) -> None:
    """Shade where `g` is negative. The points of `_grid` are drawn at these `places`."""
    x, y = places[..., 0], places[..., 1]
    distance = np.linalg.norm(_grid(), axis=-1)
    ax.contour(x, y, distance, np.arange(1, _REACH), colors=GREY, linewidths=0.5)
    if g.min() < 0 < g.max():
        ax.contourf(x, y, g, [g.min(), 0], colors=COLOURS[1], alpha=0.18)
        ax.contour(x, y, g, [0], colors=COLOURS[1])
    ax.grid(False)


def _draw_design_point(ax: Any, point: DesignPoint) -> None:
    tangent = point.alpha[::-1] * [1, -1]
    ax.axline(point.u, point.u + tangent, color=INK, ls="--", lw=1)
    ax.plot([0, point.u[0]], [0, point.u[1]], "o-", color=INK, lw=1, markevery=[1])
    ax.annotate("β", point.u / 2, (5, -9), textcoords="offset points")
