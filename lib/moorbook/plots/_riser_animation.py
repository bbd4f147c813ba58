"""Two risers in motion."""

import io
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import Circle, Polygon
from PIL import Image
from scipy.interpolate import CubicSpline

from moorbook._errors import InputError
from moorbook.plots._style import COLOURS, GREY, panels

if TYPE_CHECKING:
    from IPython import display

    from moorbook.riser import Simulation

_SHOWN = 90.0  # m of riser above and below the section.


def riser_animation(run: "Simulation", diameter: float, depth: float) -> "display.Image":
    """The run's shapes at half speed: from the side, and in section at `depth`. Lengths are in m.

    It is an animated PNG, which browsers play and nbval passes over like any other figure.
    """
    from IPython import display

    if len(run.time) < 2:
        raise InputError("An animation needs two or more shapes. Give simulate shapes_at.")
    frames = list(_frames(run, diameter, depth))
    palette = frames[0].quantize(16, Image.Quantize.MAXCOVERAGE)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    stream, pause = io.BytesIO(), 2000 * float(np.diff(run.time).mean())
    first.save(stream, "png", save_all=True, append_images=rest, duration=pause, loop=0)
    return display.Image(stream.getvalue(), format="png")


def _frames(run: "Simulation", diameter: float, depth: float) -> Iterator[Image.Image]:
    z = np.linspace(max(depth - _SHOWN, 0), min(depth + _SHOWN, run.depth[-1]), 120)
    x, y = (CubicSpline(run.depth, values, axis=2)(np.r_[z, depth]) for values in (run.x, run.y))
    # The risers' common bow and drift are many diameters, and would hide the gap.
    drift = np.polynomial.polynomial.polyfit(run.time - run.time[0], x.mean(axis=1), 1)
    x -= (drift[0] + np.outer(run.time - run.time[0], drift[1]))[:, None]

    figure, (side, section) = panels(2, height=3.3)
    figure.set_size_inches(7.4, 3.3)
    wide = 1.05 * np.abs(x).max() + diameter
    near = 1.05 * max(np.abs(x[..., -1]).max(), np.abs(y[..., -1]).max()) + diameter
    along = "along the current, from the mean line [m]"
    side.set(xlim=(-wide, wide), ylim=(z[-1], z[0]), xlabel=along, ylabel="depth [m]")
    side.axhline(depth, color=GREY, linewidth=1)
    section.set(xlim=(-near, near), ylim=(-near, near), aspect=1, xlabel="along the current [m]")
    section.set(ylabel="across the current [m]", title=f"section at {depth:.0f} m")
    side.set_title("from the side")
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    background = canvas.copy_from_bbox(figure.bbox)

    for xs, ys in zip(x, y, strict=True):
        canvas.restore_region(background)
        for pipe, colour in enumerate(COLOURS[:2]):
            walls = np.r_[xs[pipe, :-1] - diameter / 2, xs[pipe, -2::-1] + diameter / 2]
            outline = Polygon(np.c_[walls, np.r_[z, z[::-1]]], color=colour, linewidth=0)
            disc = Circle((xs[pipe, -1], ys[pipe, -1]), diameter / 2, color=colour, linewidth=0)
            for ax, patch in ((side, outline), (section, disc)):
                patch.set(transform=ax.transData, antialiased=False)
                patch.draw(canvas.get_renderer())
        yield Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB")
