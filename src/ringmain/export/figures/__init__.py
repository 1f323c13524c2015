"""Draws a result's maps, charts and diagrams with Matplotlib.

    render     finds a figure by its name, and writes it as PNG and SVG
    style      the fonts, title and colour bar that all figures share
    maps       a `MapLayer`
    charts     a `Chart`
    charts_3d  a `Chart3D`
    diagrams   a `Diagram`

What to draw comes from `export.display`, which the report shares. Matplotlib is slow to import, so
other modules import this package only when they need a figure. Nothing here touches pyplot or its
global state.
"""

from ringmain.export.figures.render import plot, warm_up, write_figure

__all__ = ["plot", "warm_up", "write_figure"]
