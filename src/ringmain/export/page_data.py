"""The data that the scripts in `assets/` draw, in the report and in the app.

Values are in the reader's units, and colours are already chosen, so the scripts know no analysis
and convert nothing.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ringmain.core.arrays import Floats
from ringmain.export.display import palette
from ringmain.export.display.chart_series import chart_data
from ringmain.export.display.colour_scales import colour_scale
from ringmain.export.display.columns import shown_values
from ringmain.export.display.map_annotations import labelled_rows, marked_links
from ringmain.export.display.unit_cube import unit_cube
from ringmain.export.json_document import geometry_as_lists, impacts_as_lists
from ringmain.results.content import GRADES, ResultContent
from ringmain.results.presentation import Chart, Chart3D, MapLayer, TableView


def page_data(result: ResultContent) -> dict[str, Any]:
    """Return what `mount` in page.js takes, ready to be written as JSON."""
    presentation = result.presentation
    return {
        "geometry": geometry_as_lists(result.geometry),
        "tables": [_table(result, view) for view in presentation.tables],
        "layers": [_layer(result, layer) for layer in presentation.maps],
        "charts": [_chart(result, chart) for chart in presentation.charts],
        "solids": [_chart_3d(result, solid) for solid in presentation.solids],
        "impacts": impacts_as_lists(result),
        "palette": {
            "neutral": palette.NEUTRAL,
            "out": palette.OUT_OF_SERVICE,
            "series": palette.SERIES,
            "spans": palette.SPANS,
            "grades": list(zip(GRADES, palette.GRADES, strict=True)),
        },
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
    return {
        "name": view.name,
        "title": view.title,
        "element": view.element,
        "brief": view.brief,
        "sortBy": view.sort_by,
        "columns": columns,
    }


def _layer(result: ResultContent, layer: MapLayer) -> dict[str, Any]:
    scale = colour_scale(result, layer)
    outage_table = layer.outages or "links"
    return {
        "title": layer.title,
        "element": result.presentation.table(layer.table).element,
        "outages": None if layer.out_of_service else outage_table,
        "click": layer.click,
        "marks": marked_links(layer),
        "weights": scale.weights,
        "large": layer.large,
        "labels": labelled_rows(result, layer, scale) if layer.is_order else [],
        "label": scale.label,
        "colours": scale.colours,
        "classes": scale.classes.tolist(),
        "ticks": scale.ticks,
    }


def _chart(result: ResultContent, chart: Chart) -> dict[str, Any]:
    data = chart_data(result, chart)
    all_series = [
        {
            "name": name,
            "x": _with_nulls(series.x),
            "y": _with_nulls(series.y),
            "rows": series.rows.tolist() if chart.named else [],
            "names": [data.names[row] for row in series.rows] if data.names else [],
        }
        for name, series in data.series.items()
    ]
    return {
        "xLabel": data.x_label,
        "yLabel": chart.y_label,
        "log": chart.log,
        "marker": data.marker,
        "style": chart.style,
        "series": all_series,
        "lanes": data.lanes,
        "named": chart.named,
        "floor": chart.floor,
    }


def _chart_3d(result: ResultContent, solid: Chart3D) -> dict[str, Any]:
    cube = unit_cube(result, solid)
    return {
        "axes": cube.axes,
        "groups": [(group.label, group.colour, group.points.tolist()) for group in cube.groups],
        "faces": [(face.colour, face.corners.tolist()) for face in cube.faces],
    }


def _with_nulls(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]
