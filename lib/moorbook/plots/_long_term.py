"""Figures of a long-term analysis over sea states."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from moorbook._arrays import Floats
from moorbook.extremes import Gumbel
from moorbook.plots._style import GREY, HS, INK, TP, panels, stroke


def gumbel_surfaces(hs: Floats, surfaces: Mapping[str, Gumbel], fitted_to: Gumbel) -> Figure:
    """Location and scale in kN against Hs in m. All arrays have the shape (heights, periods).

    A surface is drawn as its middle period, in a band over all periods, and `fitted_to` as dots.
    """
    figure, axes = panels(2)
    for ax, name in zip(axes, ["location", "scale"], strict=True):
        for index, (label, surface) in enumerate(surfaces.items()):
            values, style = getattr(surface, name), stroke(index)
            ax.plot(hs[:, 0], values[:, values.shape[1] // 2], label=label, **style)
            band = values.min(axis=1), values.max(axis=1)
            ax.fill_between(hs[:, 0], *band, color=style["color"], alpha=0.16, linewidth=0)
        points = hs.ravel(), getattr(fitted_to, name).ravel()
        ax.plot(*points, ".", color=INK, ms=4, label="fit in one sea state")
        ax.set(xlabel=HS, ylabel=f"Gumbel {name} [kN]")
    axes[1].set(yscale="log")
    axes[1].yaxis.set(
        major_locator=LogLocator(subs=(1, 2, 5)),
        major_formatter=ScalarFormatter(),
        minor_formatter=NullFormatter(),
    )
    axes[0].legend(loc="upper left")
    return figure


def contributing_sea_states(
    hs: Floats,
    tp: Floats,
    shares: Mapping[str, Floats],
    contours: Mapping[str, tuple[Floats, Floats]],
    simulated: tuple[Floats, Floats],
) -> Figure:
    """A map for each title, of the regions that hold 50, 90 and 99 % of the shares.

    `hs` in m, `tp` in s and the shares are grids. `contours` and `simulated` are (Hs, Tp).
    """
    figure, axes = panels(len(shares), height=4.1, sharex=True, sharey=True)
    for ax, (title, share) in zip(axes, shares.items(), strict=True):
        order, held = np.argsort(-share, axis=None), np.empty(share.size)
        held[order] = 100 * (np.cumsum(share.flat[order]) - share.flat[order])
        colours = ["#2b8cc4", "#9ccbe6", "#dcedf7"]
        regions = ax.contourf(tp, hs, held.reshape(share.shape), [0, 50, 90, 99], colors=colours)
        for index, (label, (height, period)) in enumerate(contours.items(), 1):
            ax.plot(period, height, label=label, linewidth=1.3, **stroke(index))
        ax.plot(*simulated[::-1], ".", color=GREY, label="simulated")
        limits = {"xlim": (0, 1.05 * simulated[1].max()), "ylim": (0, 1.15 * simulated[0].max())}
        ax.set(title=title, xlabel=TP, **limits)
    axes[0].set(ylabel=HS)
    axes[0].legend(loc="upper left")
    figure.colorbar(regions, ax=axes, label="share of exceedances within [%]", shrink=0.7)
    return figure
