"""Figures of fatigue loads, stresses and cracks."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from moorbook._arrays import Floats
from moorbook.fatigue import GrowthCurve, WeibullRanges
from moorbook.plots._style import INK, PALE, dots, draw_columns, guide, line_panels, panels, stroke


def range_exceedance(load: WeibullRanges, counted: tuple[Floats, Floats] | None = None) -> Figure:
    """How often ranges in kN are exceeded. `counted` adds ranges, and their rates a second."""
    figure, (ax,) = panels(height=3.2)
    size = np.linspace(0, load.largest(10), 200)
    often = load.cycles_a_year * np.exp(-((size / load.scale) ** load.shape))
    ax.plot(size, often, label="Weibull", **stroke(0))
    if counted:
        order = np.argsort(-counted[0])
        yearly = np.cumsum(counted[1][order]) * load.cycles_a_year * load.period
        ax.plot(counted[0][order], yearly, label="rainflow count", **stroke(1))
        ax.legend()
    ax.set(xlabel="tension range [kN]", ylabel="larger ranges a year", yscale="log")
    return figure


def link_stress(sections: Mapping[str, pd.DataFrame]) -> Figure:
    """For each section, a map of its first column, and every column across the diameter."""
    figure, axes = panels(len(sections), height=2.5, rows=2, height_ratios=[0.75, 1])
    most = max(np.abs(table.to_numpy()).max() for table in sections.values())
    for disc, ax, (name, table) in zip(*axes.reshape(2, -1), sections.items(), strict=True):
        stress = np.atleast_2d(table.iloc[:, 0])
        image = disc.imshow(stress, "RdBu_r", vmin=-most, vmax=most, extent=(0, 1, 0, 1))
        image.set_clip_path(disc.add_patch(Circle((0.5, 0.5), 0.5, fill=False, color=INK)))
        disc.set(title=name, xlim=(-0.02, 1.02), ylim=(-0.02, 1.02))
        disc.set_axis_off()
        draw_columns(ax, table)
        ax.set(xlabel=table.index.name, ylim=(-1.05 * most, 1.05 * most))
    label = "stress / nominal stress"
    figure.colorbar(image, ax=axes[len(sections) - 1], label=label)
    axes[len(sections)].set_ylabel(label)
    axes[len(sections)].legend(loc="lower left")
    return figure


def geometry_functions(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each title: Y against depth over diameter."""
    return line_panels(tables, "geometry function Y", height=3.3)[0]


def failure_assessment(
    limit: pd.Series,
    paths: Mapping[str, tuple[Floats, Floats]],
    critical: pd.DataFrame,
    tension: float,
) -> Figure:
    """Cracks' paths in (Lr, Kr) towards the `limit`, and critical depths against tension in kN."""
    figure, (left, right) = panels(2, height=3.5)
    left.fill_between(limit.index, limit, color=PALE, label="safe")
    for index, (name, path) in enumerate(paths.items()):
        left.plot(*path, label=name, **stroke(index))
    left.set(xlabel="load ratio Lr", ylabel="fracture ratio Kr", xlim=(0, 1.5), ylim=(0, 1.3))
    left.legend()
    draw_columns(right, critical)
    guide(right, "one-year tension", x=tension, far=True)
    right.set(xlabel="tension [kN]", ylabel="critical depth [% of diameter]", ylim=(0, None))
    right.legend()
    return figure


def crack_growth(curves: Mapping[str, GrowthCurve], limit: float) -> Figure:
    """Whole lives, and the size of the first crack from when it is `limit` mm deep."""
    figure, (left, right) = panels(2, height=3.4)
    for index, (label, curve) in enumerate(curves.items()):
        left.plot(curve.years, curve.depth, label=label, **stroke(index))
    left.set(xlabel="years", ylabel="crack depth [mm]", title="from different initial depths")
    left.legend()
    label, first = next(iter(curves.items()))
    late = np.append(first.depth[1:] > limit, True)
    right.plot(first.years[late], first.depth[late], label="depth a", **stroke(0))
    right.plot(first.years[late], first.half_length[late], label="half length c", **stroke(1))
    right.plot(first.years[-1], first.depth[-1], label="failure", **dots(0))
    right.set(xlabel="years", ylabel="crack size [mm]", title=f"the end, from {label}")
    right.legend()
    return figure


def detection_curves(table: pd.DataFrame) -> Figure:
    """The probability of detection against crack depth."""
    return line_panels({"": table}, "probability of detection", 3.2, xscale="log", ylim=(0, 1))[0]
