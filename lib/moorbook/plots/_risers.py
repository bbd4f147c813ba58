"""Figures of two risers and their impacts. Each takes runs by their label, in SI units."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from moorbook._errors import InputError
from moorbook.plots._style import COLOURS, GREY, INK, draw_columns, panels, stroke

if TYPE_CHECKING:
    from moorbook.riser import Impacts, Simulation, WakeTable

DEPTH, STRESS = "depth [m]", "impact stress [MPa]"


def wake_coefficients(table: "WakeTable") -> Figure:
    """Mean drag and lift, by the position of the pipe relative to the other, which is black."""
    figure, axes = panels(2, height=2.5, sharey=True)
    x, y = table.x, np.r_[-table.y[:0:-1], table.y]
    drag = np.hstack([table.drag[:, :0:-1], table.drag])
    lift = np.hstack([-table.lift[:, :0:-1], table.lift])
    most = np.abs(lift).max() or 1
    fields: dict[str, Any] = {
        "mean drag coefficient": (drag, {"cmap": "Blues_r"}),
        "mean lift coefficient, towards +y": (lift, {"cmap": "PuOr", "vmin": -most, "vmax": most}),
    }
    for ax, (title, (values, colours)) in zip(axes, fields.items(), strict=True):
        figure.colorbar(ax.pcolormesh(x, y, values.T, shading="gouraud", **colours), shrink=0.8)
        turn = np.linspace(0, 2 * np.pi, 40)
        ax.fill(np.cos(turn) / 2, np.sin(turn) / 2, color=INK)
        ax.set(title=title, xlabel="x, downstream [diameters]", xlim=(-1, 15), ylim=(-4, 4))
        ax.set_aspect(1)
    axes[0].set_ylabel("y, across [diameters]")
    return figure


def riser_shapes(runs: Mapping[str, "Simulation"]) -> Figure:
    """The shapes when the risers are closest, the range that each sweeps, and the impacts."""
    if not all(len(run.time) for run in runs.values()):
        raise InputError("A run holds no shapes. Give simulate their times in shapes_at.")
    figure, axes = panels(len(runs), height=4.2, sharex=True, sharey=True)
    for ax, (label, run) in zip(axes, runs.items(), strict=True):
        closest = np.diff(run.x, axis=1).mean(axis=(1, 2)).argmin()
        for index, name in enumerate(["first riser", "second riser"]):
            x = run.x[:, index]
            ax.fill_betweenx(run.depth, x.min(0), x.max(0), color=COLOURS[index], alpha=0.15, lw=0)
            ax.plot(x[closest], run.depth, label=name, **stroke(index))
        edge = np.full(len(run.impacts), 0.97)
        marks = {"color": INK, "alpha": 0.4, "transform": ax.get_yaxis_transform()}
        ax.plot(edge, run.impacts.depth, "_", mew=0.8, label="impacts", **marks)
        ax.set(title=label, xlabel="offset [m]", ylim=(run.depth[-1], 0))
    axes[0].set_ylabel(DEPTH)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def stress_histories(runs: Mapping[str, "Impacts"], duration: float) -> Figure:
    """A line for each impact, wherever on the risers it fell."""
    figure, axes = panels(2, height=2.3, rows=(len(runs) + 1) // 2, sharex=True, sharey=True)
    for ax, impacts in _each(axes, runs):
        ax.vlines(impacts.time, 0, impacts.stress / 1e6, color=COLOURS[0], linewidth=0.6)
    axes[0].set(xlim=(0, duration), ylim=0)
    return _labelled(figure, "time [s]", STRESS)


def impact_speeds(runs: Mapping[str, "Impacts"], length: float) -> Figure:
    """A dot for each impact, along risers of this length in m."""
    figure, axes = panels(len(runs), height=3.6, sharex=True, sharey=True)
    for ax, impacts in _each(axes, runs):
        ax.plot(impacts.speed, impacts.depth, ".", color=COLOURS[0], markersize=3, alpha=0.5)
    axes[0].set(xlim=0, ylim=(length, 0))
    return _labelled(figure, "impact speed [m/s]", DEPTH)


def stress_densities(
    runs: Mapping[str, "Impacts"], fits: Mapping[str, Mapping[str, Any]]
) -> Figure:
    """Histograms, under each run's named distributions of stress in MPa."""
    figure, axes = panels(2, height=2.5, rows=(len(runs) + 1) // 2, sharex=True, sharey=True)
    top = 1.05 * max(impacts.stress.max(initial=1e6) for impacts in runs.values()) / 1e6
    stress = np.linspace(top / 200, top, 200)
    for (ax, impacts), label in zip(_each(axes, runs), runs, strict=True):
        if len(impacts):
            ax.hist(impacts.stress / 1e6, 30, (0, top), density=True, color=GREY, alpha=0.6)
        for index, (name, fit) in enumerate(fits[label].items()):
            ax.plot(stress, fit.pdf(stress), label=name, **stroke(index))
        if fits[label]:
            ax.legend(loc="upper right")
    return _labelled(figure, STRESS, "probability density [1/MPa]")


def damage_by_depth(damage: pd.DataFrame, label: str) -> Figure:
    """A curve for each column, against the depth in m (the index)."""
    figure, (ax,) = panels(height=3.4)
    draw_columns(ax, damage)
    ax.set(xlabel=DEPTH, ylabel=label, xlim=0, ylim=0)
    ax.ticklabel_format(axis="y", scilimits=(-2, 3))
    ax.legend(loc="upper right")
    return figure


def _each(axes: Any, runs: Mapping[str, "Impacts"]) -> Iterator[tuple[Any, "Impacts"]]:
    for ax, (label, impacts) in zip(axes, runs.items(), strict=False):
        ax.set_title(label)
        if not len(impacts):
            ax.text(0.5, 0.5, "no impacts", ha="center", transform=ax.transAxes)
        yield ax, impacts


def _labelled(figure: Figure, x: str, y: str) -> Figure:
    figure.supxlabel(x, fontsize="medium")
    figure.supylabel(y, fontsize="medium")
    return figure
