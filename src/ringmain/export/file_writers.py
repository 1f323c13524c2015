"""Lists the files of a result, each with the function that writes it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ringmain.export.csv_files import write_matrix, write_table
from ringmain.export.gis import write_geojson, write_geopackage
from ringmain.export.json_document import document, to_json
from ringmain.export.model_copy import write_model
from ringmain.export.report import report
from ringmain.export.workbook import write_workbook
from ringmain.results.content import ResultContent

Writer = Callable[[Path], None]


def file_writers(result: ResultContent) -> dict[str, Writer]:
    """Return a writer for each file, by the file's name. A writer takes the path to write.

    The report comes first, and the figures last. A figure's name has no suffix, because its
    writer makes both a PNG and an SVG file.
    """
    presentation = result.presentation
    writers: dict[str, Writer] = {
        "report.html": partial(_write_report, result),
        "results.xlsx": partial(write_workbook, result),
        "result.json": partial(_write_json, result),
    }
    for table in presentation.tables:
        writers[f"{table.name}.csv"] = partial(write_table, result, table)
        if table.element and result.geometry:
            writers[f"{table.name}.geojson"] = partial(write_geojson, result, table)
    for chart in presentation.charts:
        if chart.style == "matrix":
            writers[f"{chart.name}.csv"] = partial(write_matrix, result, chart)
    if result.geometry and result.geometry.crs:
        writers["results.gpkg"] = partial(write_geopackage, result)
    if result.model_copy:
        writers[result.model_copy.name] = partial(write_model, result.model_copy)

    for layer in presentation.maps:
        writers[f"map-{layer.name}"] = partial(_write_figure, result, layer.name)
    for chart in presentation.charts:
        writers[f"chart-{chart.name}"] = partial(_write_figure, result, chart.name)
    for solid in presentation.solids:
        writers[f"chart-{solid.name}"] = partial(_write_figure, result, solid.name)
    for diagram in presentation.diagrams:
        name = diagram.colours.name
        writers[f"diagram-{name}"] = partial(_write_figure, result, name)
    return writers


def _write_report(result: ResultContent, path: Path) -> None:
    path.write_text(report(result), "utf-8")


def _write_json(result: ResultContent, path: Path) -> None:
    path.write_text(to_json(document(result)), "ascii")


def _write_figure(result: ResultContent, name: str, stem: Path) -> None:
    # Matplotlib is slow to import, and other processes may draw all the figures.
    from ringmain.export.figures import write_figure

    write_figure(result, name, stem)
