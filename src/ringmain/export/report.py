"""The HTML report: one file that needs no network."""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ringmain.core.arrays import Floats
from ringmain.export.curves import curves
from ringmain.export.diagrams import drawn
from ringmain.export.figures_3d import cube
from ringmain.export.json_document import geometry_lists, impact_lists, to_json
from ringmain.export.rankings import headline, listed_figures, top_rows
from ringmain.export.scales import (
    GRADE_COLOURS,
    NEUTRAL,
    OUT_OF_SERVICE,
    SERIES,
    SPAN_COLOURS,
    labels,
    marks,
    scale,
)
from ringmain.export.tables import shown_values
from ringmain.results.content import GRADES, ResultContent
from ringmain.results.presentation import Chart, MapLayer, Solid, TableView

# Each comes after those that it imports.
_MODULES = (
    "dom.js",
    "shapes.js",
    "impacts.js",
    "map.js",
    "table.js",
    "charts.js",
    "solids.js",
    "page.js",
)


@cache
def _templates() -> Environment:
    loader = PackageLoader("ringmain.export", "assets")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)


def report(result: ResultContent) -> str:
    view, assets = result.presentation, files("ringmain.export") / "assets"
    modules = "\n".join((assets / name).read_text("utf-8") for name in _MODULES)
    modules += 'mount(document, JSON.parse(document.getElementById("data").textContent));'
    plotly = (
        (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")
        if view.charts
        else ""
    )
    return _templates().get_template("report.html").render(
        **_context(result),
        style=Markup((assets / "report.css").read_text("utf-8")),
        data=Markup(to_json(page_data(result)).replace("<", "\\u003c")),  # so that no ID can end the script element
        plotly=Markup(plotly),
        script=Markup(re.sub(r"^import .*\n|^export ", "", modules, flags=re.MULTILINE)),
    )  # fmt: skip


def page_data(result: ResultContent) -> dict[str, Any]:
    """What the scripts draw."""
    view = result.presentation
    return {
        "geometry": result.geometry and geometry_lists(result.geometry),
        "tables": [_table(result, table) for table in view.tables],
        "layers": [_layer(result, layer) for layer in view.maps],
        "charts": [_chart(result, chart) for chart in view.charts],
        "solids": [_solid(result, solid) for solid in view.solids],
        "impacts": impact_lists(result),
        "palette": {
            "neutral": NEUTRAL,
            "out": OUT_OF_SERVICE,
            "series": SERIES,
            "spans": SPAN_COLOURS,
            "grades": list(zip(GRADES, GRADE_COLOURS, strict=True)),
        },
    }


def page_html(result: ResultContent) -> str:
    """The sections that they draw into."""
    return _templates().get_template("sections.html").render(**_context(result))


def notebook_view(result: ResultContent) -> str:
    return _templates().get_template("notebook.html").render(**_context(result))


def _context(result: ResultContent) -> dict[str, Any]:
    rankings = [top_rows(result, ranking) for ranking in result.presentation.rankings]
    return {
        "view": result.presentation,
        "result": result,
        "headline": headline(result),
        "diagrams": [drawn(result, diagram) for diagram in result.presentation.diagrams],
        "lists": listed_figures(result),
        "rankings": [ranking for ranking in rankings if ranking.rows],
        "version": result.version,
    }


def _table(result: ResultContent, view: TableView) -> dict[str, Any]:
    columns = [
        {
            "name": column.name,
            "heading": column.heading(result.shown_units),
            "kind": column.kind,
            "meaning": column.meaning,
            "values": shown_values(result, view, column),
        }
        for column in view.columns
    ]
    table = {"name": view.name, "title": view.title, "element": view.element, "brief": view.brief}
    return table | {"sortBy": view.sort_by, "columns": columns}


def _layer(result: ResultContent, layer: MapLayer) -> dict[str, Any]:
    colours = scale(result, layer)
    return {
        "title": layer.title,
        "element": result.presentation.table(layer.table).element,
        "outages": None if layer.out_of_service else layer.outages or "links",
        "click": layer.click,
        "marks": marks(layer),
        "weights": colours.weights,
        "large": layer.large,
        "labels": labels(result, layer, colours) if layer.is_order else [],
        "label": colours.label,
        "colours": colours.colours,
        "classes": colours.classes.tolist(),
        "ticks": colours.ticks,
    }


def _chart(result: ResultContent, chart: Chart) -> dict[str, Any]:
    data = curves(result, chart)

    def listed(values: Floats) -> list[float | None]:
        return [None if np.isnan(value) else value for value in values.tolist()]

    series = [
        {
            "name": name,
            "x": listed(x),
            "y": listed(y),
            "rows": rows.tolist() if chart.named else [],
            "names": [data.names[row] for row in rows] if data.names else [],
        }
        for name, (x, y, rows) in data.series.items()
    ]
    axes = {
        "xLabel": data.x_label,
        "yLabel": chart.y_label,
        "log": chart.log,
        "marker": data.marker,
    }
    return axes | {
        "style": chart.style,
        "series": series,
        "lanes": data.lanes,
        "named": chart.named,
        "floor": chart.floor,
    }


def _solid(result: ResultContent, solid: Solid) -> dict[str, Any]:
    axes, groups, faces = cube(result, solid)
    return {
        "axes": axes,
        "groups": [(*group[:2], group[2].tolist()) for group in groups],
        "faces": [(colour, corners.tolist()) for colour, corners in faces],
    }
