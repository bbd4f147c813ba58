"""Figures of failure probability over a chain's life, and of inspection plans."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from moorbook._arrays import Floats
from moorbook.fatigue import Plan
from moorbook.plots._style import dots, guide, line_panels, panels


def failure_by_year(
    tables: Mapping[str, pd.DataFrame], targets: float | Sequence[float] = (), decades: float = 5
) -> Figure:
    """A panel for each title: Pf against the year, over `decades` powers of ten.

    A curve starts where it is first above zero. A repeated year draws the drop at an inspection.
    `targets` is one for all panels, or one for each.
    """
    levels = np.broadcast_to(targets, len(tables) if np.size(targets) else 0)
    highest = max(1e-30, *(np.nanmax(table.to_numpy()) for table in tables.values()))
    top = max([2 * highest, *(25 * level for level in levels)])  # With room for the legend.
    bottom = min([top / 10**decades, *(level / 30 for level in levels)])
    shown = {
        title: table.where(table.cummax() > 0)
        .clip(lower=bottom / 10)
        .rename_axis("year in service")
        for title, table in tables.items()
    }
    figure, axes = line_panels(shown, "probability of failure", ylim=(bottom, top), yscale="log")
    for ax in axes:
        ax.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        ax.set_xlim(left=0)
        ax.legend(loc="upper left", fontsize="small")
    for ax, level in zip(axes, levels, strict=False):
        guide(ax, "target", y=level)
    return figure


def inspection_plans(
    plans: Mapping[str, Plan],
    prior: Floats,
    targets: float | Sequence[float],
    annual: bool | Sequence[bool] = False,
) -> Figure:
    """A panel for each title: Pf under the plan, beside the `prior` Pf with no inspection."""
    tables = {}
    for (title, plan), yearly in zip(
        plans.items(), np.broadcast_to(annual, len(plans)), strict=True
    ):
        values = pd.Series(plan.annual if yearly else plan.pf).loc[plan.start :]
        drops = pd.Series(0.0, np.array(plan.years, dtype=int))
        curve = pd.concat([values, drops]).sort_index(kind="stable")
        base = (np.diff(prior, prepend=0) if yearly else prior)[curve.index]
        years = ", ".join(map(str, plan.years)) or "none"
        label = f"{len(plan.years)} inspections" if len(plan.years) > 8 else f"years: {years}"
        tables[title] = pd.DataFrame({"no inspection": base, label: curve.values}, curve.index)
    return failure_by_year(tables, targets, decades=5.5)


def cost_by_target(tables: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each title: costs against the target Pf, with the first column's least marked."""
    figure, axes = line_panels(tables, "cost [inspections today]", 3.4, xscale="log")
    for ax, table in zip(axes, tables.values(), strict=True):
        total = table.iloc[:, 0]
        ax.plot(total.idxmin(), total.min(), label="cheapest", **dots(0) | {"markersize": 8})
        ax.get_legend().remove()
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    axes[0].set_ylim(0, 1.1 * max(2.2 * table.iloc[:, 0].min() for table in tables.values()))
    return figure


def plans_by_cost(plans: Mapping[str, Mapping[float, Sequence[int]]], years: int) -> Figure:
    """For each way of planning, the years of inspection at each cost ratio."""
    figure, (ax,) = panels(height=3.6)
    for index, (label, by_ratio) in enumerate(plans.items()):
        points = [(year, row) for row, plan in enumerate(by_ratio.values()) for year in plan]
        x, y = np.reshape(points, (-1, 2)).T
        ax.plot(x, y + 0.24 * (0.5 - index), label=label, **dots(index))
        ax.set_yticks(range(len(by_ratio)), [f"{ratio:g}" for ratio in by_ratio])
    ax.set(xlabel="year of inspection", ylabel="cost of failure / cost of inspection")
    ax.set(xlim=(0, years), ylim=(-0.5, len(by_ratio) - 0.5))
    ax.legend(loc="lower left")
    return figure
