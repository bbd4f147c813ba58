"""Figures of the reliability methods themselves."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moorbook._arrays import Floats
from moorbook.plots._style import COLOURS, GREY, INK, guide, line_panels, panels, stroke
from moorbook.reliability import DesignPoint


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


def standard_normal_space(
    limit_states: Mapping[str, Callable[[Floats], Floats]],
    points: Mapping[str, DesignPoint] | None = None,
    samples: Mapping[str, Floats] | None = None,
    labels: tuple[str, str] = ("u₁", "u₂"),
) -> Figure:
    """A panel for each title, with failure shaded where its g(u) is negative.

    `points` adds a design point and FORM's straight line, and `samples` an (n, 2) array of u.
    """
    figure, axes = panels(len(limit_states), height=3.3 if len(limit_states) > 2 else 4.2)
    u, v = np.meshgrid(*[np.linspace(-6.5, 6.5, 261)] * 2)
    for ax, (title, g) in zip(axes, limit_states.items(), strict=True):
        values = g(np.column_stack([u.ravel(), v.ravel()])).reshape(u.shape)
        ax.contour(u, v, np.hypot(u, v), range(1, 7), colors=GREY, linewidths=0.5)
        if values.min() < 0 < values.max():
            ax.contourf(u, v, values, [values.min(), 0], colors=COLOURS[1], alpha=0.18)
            ax.contour(u, v, values, [0], colors=COLOURS[1])
        if samples and title in samples:
            failed = g(samples[title]) < 0
            ax.plot(*samples[title][~failed].T, ".", color=COLOURS[0], markersize=2)
            ax.plot(*samples[title][failed].T, "x", color=INK, markersize=2.5)
        if points and title in points:
            point = points[title]
            ax.axline(point.u, point.u + point.alpha[::-1] * [1, -1], color=INK, ls="--", lw=1)
            ax.plot([0, point.u[0]], [0, point.u[1]], "o-", color=INK, lw=1, markevery=[1])
            ax.annotate("β", point.u / 2, (5, -9), textcoords="offset points")
        ax.set(title=title, xlabel=labels[0], ylabel=labels[1], aspect=1)
        ax.set(xlim=(-6.5, 6.5), ylim=(-6.5, 6.5))
        ax.grid(False)
    return figure


def sampling_cost(table: pd.DataFrame, pf: float) -> Figure:
    """Evaluations that each method needs, against the probability that it estimates."""
    figure, (ax,) = line_panels({"": table}, "evaluations of g", 3.4, xscale="log", yscale="log")
    guide(ax, "this line", x=pf, far=True)
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.set_figwidth(8.2)
    return figure
