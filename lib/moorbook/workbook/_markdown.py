"""Markdown as HTML, with equations drawn as SVG so that a page needs no script or network."""

import re
from functools import cache
from html import escape

import mistune


def markdown_html(text: str) -> str:
    return str(_renderer()(text))


def equation_html(latex: str, inline: bool) -> str:
    import ziamath  # It reads its font when imported.

    try:
        ziamath.config.svg2 = False  # Plain paths: SVG 2 symbols would repeat their ids.
        ziamath.config.precision = 2
        unary = re.sub(r"([=(,]\s*)-", r"\1{-}", latex)  # Or it is spaced as a subtraction.
        spaced = re.sub(r"\bP_", r"{P\\,}_", unary)  # Or its subscript runs into it.
        svg = ziamath.Latex(spaced.strip(), size=17.5, inline=inline).svg()
    except Exception:  # ziamath has no one error for LaTeX that it cannot draw.
        return f"<code>{escape(latex)}</code>"
    box = re.search(r'viewBox="\S+ (\S+) \S+ (\S+)"', svg)
    depth = float(box[1]) + float(box[2]) if box else 0  # The baseline is at y = 0.
    label = f'role="img" aria-label="{escape(latex)}" style="vertical-align:{-depth:.1f}px"'
    drawn = f"<svg {label}" + re.sub(r' xmlns\S*="[^"]*"', "", svg.removeprefix("<svg"))
    return drawn if inline else f'<div class="equation">{drawn}</div>\n'


class _Renderer(mistune.HTMLRenderer):
    def text(self, text: str) -> str:
        # A browser would break 1.4e-04 at the end of a line.
        return re.sub(r"[\d.]+e-\d+", r'<span class="whole">\g<0></span>', super().text(text))


@cache
def _renderer() -> mistune.Markdown:
    markdown = mistune.create_markdown(renderer=_Renderer(escape=False), plugins=["table", "math"])
    assert markdown.renderer is not None
    markdown.renderer.register("inline_math", lambda _, latex: equation_html(latex, inline=True))
    markdown.renderer.register("block_math", lambda _, latex: equation_html(latex, inline=False))
    return markdown
