"""Figures of a calibration: line strength, the test set, and results case by case."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from moorbook._arrays import Floats
from moorbook.plots._style import (
    COLOURS,
    GREY,
    INK,
    PF,
    WIDE,
    dots,
    draw_columns,
    guide,
    literal,
    panels,
    stroke,
)


def strength_against_scatter(medians: pd.DataFrame, rule: pd.Series, fallback: float) -> Figure:
    """Lines' median strengths and the rule's value, over MBS, against the components' CoV."""
    figure, (ax,) = panels()
    draw_columns(ax, medians)
    ax.plot(rule.index, rule, color=INK, linewidth=2.6, label=rule.name)
    guide(ax, "MBS", y=1)
    guide(ax, "without test data", y=fallback)
    ax.set(xlabel="CoV of one component", ylabel="strength / MBS")
    ax.legend()
    return figure


def hanging_lines(shapes: Mapping[str, Floats]) -> Figure:
    """Lines to scale. Each shape has rows of (distance from the fairlead, z), in m."""
    figure, (ax,) = panels(height=3.6)
    for index, (label, shape) in enumerate(shapes.items()):
        ax.plot(*shape.T, label=literal(label), **stroke(index))
        ax.plot(*shape[0], "s", color=stroke(index)["color"], markersize=4)
    ax.set(xlabel="distance from the fairlead [m]", ylabel="z [m]", aspect="equal")
    figure.legend(loc="outside right center")
    return figure


def failure_against_strength(
    strengths: Floats, pf: Floats, groups: list[str], target: float
) -> Figure:
    """A curve for each row, coloured by group. Strengths are over the characteristic tension."""
    figure, (ax,) = panels(height=4.2)
    styles = {group: stroke(index) for index, group in enumerate(dict.fromkeys(groups))}
    for x, y, group in zip(strengths, pf, groups, strict=True):
        ax.semilogy(x, y, linewidth=1.2, **styles[group])
    guide(ax, "target", y=target)
    ax.set(xlabel="characteristic strength / characteristic tension", ylabel=PF)
    lowest = min(1e-7, target / 10)
    ax.set(ylim=(lowest, 1e-1), xlim=(0.5, 1.05 * np.array(strengths)[np.array(pf) > lowest].max()))
    ax.legend([Line2D([], [], **style) for style in styles.values()], map(literal, styles))
    return figure


def tensions_by_case(table: pd.DataFrame, quantity: str) -> Figure:
    """A bar for each column and case, in kN."""
    figure, ax = _case_axes(table)
    width = 0.8 / table.shape[1]
    for index, name in enumerate(table):
        place = np.arange(len(table)) - 0.4 + (index + 0.5) * width
        ax.bar(place, table[name], width, label=name, color=COLOURS[index % len(COLOURS)], lw=0)
    ax.set_ylabel(f"{quantity} [kN]")
    return _with_legend(figure, table)


def outcomes_by_case(table: pd.DataFrame, quantity: str, target: float) -> Figure:
    """A marker for each column and case, on a stem from the target."""
    figure, ax = _case_axes(table)
    for index, name in enumerate(table):
        place = np.arange(len(table)) + 0.22 * (index - (table.shape[1] - 1) / 2)
        ax.vlines(place, target, table[name], color=dots(index)["color"], linewidth=1)
        ax.plot(place, table[name], label=name, **dots(index))
    ax.axhline(target, color=GREY, linewidth=1)
    ax.set_ylabel(quantity)
    return _with_legend(figure, table)


def importance_by_case(shares: pd.DataFrame) -> Figure:
    """Stacked shares that sum to 1 for each case."""
    figure, ax = _case_axes(shares)
    below = shares.cumsum(axis=1) - shares
    fills = zip(cycle([*COLOURS, GREY, INK]), cycle(["", "//", "..", "xx", "", "\\\\", "--", ""]))
    for name, (colour, hatch) in zip(shares, fills, strict=False):
        look = {"color": colour, "hatch": hatch, "linewidth": 0.5}
        ax.bar(range(len(shares)), shares[name], 0.8, below[name], label=name, **look)
    ax.set(ylabel="importance factor", ylim=(0, 1))
    return _with_legend(figure, shares)


def factors_against_target(factors: pd.DataFrame) -> Figure:
    """A curve for each column, against the target in the index."""
    figure, (ax,) = panels()
    draw_columns(ax, factors)
    ax.set(xscale="log", xlabel=f"target {PF}", ylabel="calibrated safety factor")
    ax.invert_xaxis()
    ax.legend()
    return figure


def factor_ladder(factors: pd.DataFrame, published: Sequence[float]) -> Figure:
    """A row for each step of a model, with a mark for each column's factor and a line at the
    `published` one."""
    figure, (ax,) = panels(height=3.0)
    figure.set_figwidth(WIDE)
    for index, (name, value) in enumerate(zip(factors, published, strict=True)):
        ax.plot(factors[name], factors.index, label=name, **dots(index) | stroke(index))
        ax.axvline(value, linewidth=0.8, **stroke(index))
    ax.set(xlabel="calibrated safety factor")
    ax.invert_yaxis()
    return _with_legend(figure, factors)


def _case_axes(table: pd.DataFrame) -> tuple[Figure, Any]:
    figure, (ax,) = panels(height=4)
    figure.set_figwidth(WIDE)
    names = [literal(name) for name in table.index]
    ax.set_xticks(range(len(table)), names, rotation=55, ha="right", rotation_mode="anchor")
    ax.set_xlim(-0.7, len(table) - 0.3)
    ax.xaxis.grid(False)
    return figure, ax


def _with_legend(figure: Figure, table: pd.DataFrame) -> Figure:
    figure.legend(loc="outside upper center", ncols=min(table.shape[1], 4))
    return figure
