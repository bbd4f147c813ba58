"""The one style, and the pieces that figures share."""

from collections.abc import Mapping
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
import seaborn as sns
from cycler import cycler
from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct in colour blindness. Dashes and markers vary too.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
DASHES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2))]
MARKERS = "os^Dvp"
INK, GREY, PALE = "#1d2329", "#8b959e", "#e4e8ec"
HS, TP = "significant wave height Hs [m]", "peak period Tp [s]"
PF = "annual probability of failure"
NARROW, WIDE = 6.6, 8.8  # Inches across a figure.
WHOLE_DISC = 2500  # The area in points squared of a disc that stands for a share of 1.


def use_style() -> None:
    """Set matplotlib's defaults to the workbook's. Call it once, before the first figure."""
    sns.set_theme(
        context="paper",
        style="whitegrid",
        font="DejaVu Sans",
        font_scale=1.1,
        rc={
            "axes.prop_cycle": cycler(color=COLOURS),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "figure.dpi": 100,
            "grid.color": PALE,
            "legend.edgecolor": "none",
            "legend.framealpha": 0.85,
            "lines.linewidth": 1.8,
        },
    )


def panels(n: int = 1, height: float = 3.7, rows: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A figure and a flat array of its axes, `n` to a row."""
    size = (NARROW if n == 1 else WIDE, height * rows)
    figure, axes = plt.subplots(
        rows, n, figsize=size, layout="constrained", squeeze=False, **options
    )
    plt.close(figure)  # Or the notebook would show it twice.
    return figure, axes.ravel()


def stroke(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def dots(index: int) -> dict[str, Any]:
    colour, marker = COLOURS[index % len(COLOURS)], MARKERS[index % len(MARKERS)]
    return {"color": colour, "marker": marker, "linestyle": "", "markersize": 5}


def draw_columns(ax: Any, table: pd.DataFrame) -> None:
    """One labelled line for each column, against the index."""
    for index, name in enumerate(table):
        ax.plot(table.index, table[name], label=name, **stroke(index))


def line_panels(
    tables: Mapping[str, pd.DataFrame], ylabel: str, height: float = 3.7, **settings: Any
) -> tuple[Figure, Any]:
    """A panel for each title, with a line for each column. The index's name labels the x axis."""
    figure, axes = panels(len(tables), height, sharey=True)
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        draw_columns(ax, table)
        ax.set(title=title, xlabel=table.index.name, **settings)
        ax.legend()
    axes[0].set_ylabel(ylabel)
    return figure, axes


def guide(
    ax: Any, label: str, *, x: float | None = None, y: float | None = None, far: bool = False
) -> None:
    """A thin line across the axes, labelled near the origin or at its `far` end."""
    text: dict[str, Any] = {"textcoords": "offset points", "color": "#56616c", "fontsize": "small"}
    end, inwards = (1, -4) if far else (0, 4)  # A fraction of the axes, and points from there.
    if x is not None:
        ax.axvline(x, color=GREY, linewidth=1)
        text |= {"rotation": 90, "va": "top" if far else "bottom"}
        ax.annotate(label, (x, end), (3, inwards), ("data", "axes fraction"), **text)
    if y is not None:
        ax.axhline(y, color=GREY, linewidth=1)
        text |= {"ha": "right" if far else "left"}
        ax.annotate(label, (end, y), (inwards, 3), ("axes fraction", "data"), **text)


def literal(text: object) -> str:
    """A user's dollar signs begin no equation."""
    return str(text).replace("$", r"\$")
