"""Writes every file of a result into a folder."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from ringmain.core.files import staged
from ringmain.core.progress import reporter
from ringmain.core.result import Result
from ringmain.export.document import document, to_json
from ringmain.export.figures import write_figure
from ringmain.export.model import write_model
from ringmain.export.report import report
from ringmain.export.tables import write_csv, write_geojson, write_matrix, write_workbook


def save(result: Result, folder: Path) -> list[Path]:
    view = result.presentation
    writers: dict[str, Callable[[Path], object]] = {
        "report.html": lambda path: path.write_text(report(result), "utf-8"),
        "results.xlsx": partial(write_workbook, result),
        "result.json": lambda path: path.write_text(to_json(document(result)), "ascii"),
    }
    for table in view.tables:
        writers[f"{table.name}.csv"] = partial(write_csv, result, table)
        if table.element and result.geometry:
            writers[f"{table.name}.geojson"] = partial(write_geojson, result, table)
    writers |= {f"{c.name}.csv": partial(write_matrix, result, c) for c in view.charts if c.style == "matrix"}
    diagrams = [diagram.colours for diagram in view.diagrams]
    for prefix, figures in (("map", view.maps), ("chart", view.charts), ("chart", view.solids), ("diagram", diagrams)):
        writers |= {f"{prefix}-{figure.name}": partial(write_figure, result, figure.name) for figure in figures}
    if result.model_copy:
        writers[result.model_copy.name] = partial(write_model, result.model_copy)

    with (
        staged(folder, [file.path for file in result.inputs]) as stage,
        reporter().task("Writing files") as advance,
    ):
        for done, (name, write) in enumerate(writers.items(), start=1):
            write(stage / name)
            advance(done / len(writers))
        written = {path.name for path in stage.iterdir()}
    return [folder / name for name in [*filter(written.__contains__, writers), *sorted(written - set(writers))]]
