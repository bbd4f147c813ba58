"""The figure on a sweep's report."""

from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from moorbook.plots._style import COLOURS, dots, panels, stroke, use_style


def result_by_parameter(rows: list[dict[str, Any]], varied: list[str], result: str) -> Figure:
    """A panel for each varied parameter. Lines join runs that differ in nothing else."""
    use_style()
    across = min(len(varied), 3)
    down = -(-len(varied) // across)
    with plt.rc_context({"text.parse_math": False}):  # Users' dollar signs are text.
        figure, axes = panels(across, 3.2, down, sharey=True)
        for ax, name in zip(axes, varied, strict=False):
            _panel(ax, rows, name, [other for other in varied if other != name], result)
            if ax.get_subplotspec().is_first_col():
                ax.set_ylabel(_short(result))
    legends = [ax.legend_.get_window_extent().height / figure.dpi for ax in axes if ax.legend_]
    figure.set_figheight(figure.get_figheight() + down * max(legends, default=0))
    for ax in axes[len(varied) :]:
        ax.set_visible(False)
    return figure


def _panel(ax: Any, rows: list[dict[str, Any]], name: str, others: list[str], result: str) -> None:
    values = [row[name] for row in rows]
    if not all(type(value) in (int, float) for value in values):
        places = {text: i for i, text in enumerate(dict.fromkeys(map(str, values)))}
        values = [places[str(value)] for value in values]
        every = -(-len(places) // 12)
        labels = list(map(_short, places))[::every]
        ax.set_xticks(range(0, len(places), every), labels, rotation=30, ha="right")
    elif _spans_decades(values):
        ax.set_xscale("log")
    groups: dict[str, list[tuple[float, float]]] = {}
    for row, x in zip(rows, values, strict=True):
        groups.setdefault(", ".join(_short(row[o]) for o in others), []).append((x, row[result]))
    if len(groups) > len(COLOURS) or len(groups) == len(rows):
        ax.plot(values, [row[result] for row in rows], **dots(0))
    else:
        lines = [
            ax.plot(*zip(*sorted(points), strict=True), **dots(i) | stroke(i))[0]
            for i, points in enumerate(groups.values())
        ]
        if others:
            ax.legend(
                lines,
                groups,
                title=_short(", ".join(others)),
                fontsize="small",
                loc="lower center",
                bbox_to_anchor=(0.5, 1),  # Above the panel, where it hides no line.
                ncols=max(1, 40 // (max(map(len, groups)) + 8)),
            )
    ax.set_xlabel(_short(name))
    if _spans_decades([row[result] for row in rows]):
        ax.set_yscale("log")


def _spans_decades(values: list[float]) -> bool:
    return min(values) > 0 and max(values) > 30 * min(values)


def _short(value: object) -> str:
    text = " ".join(str(value).split())
    return text if len(text) <= 30 else f"…{text[-29:]}"
