"""Writes every file of a result into a folder."""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from threading import Thread

from ringmain.core.files import staged
from ringmain.export.gis import write_geojson, write_geopackage
from ringmain.export.json_document import document, to_json
from ringmain.export.model_copy import write_model
from ringmain.export.report import report
from ringmain.export.tables import write_csv, write_matrix, write_workbook
from ringmain.export.writer_processes import Helper
from ringmain.results.content import ResultContent
from ringmain.runtime.progress import reporter


def writers_of(result: ResultContent) -> dict[str, Callable[[Path], object]]:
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
    writers |= {
        f"{c.name}.csv": partial(write_matrix, result, c)
        for c in view.charts
        if c.style == "matrix"
    }
    if result.geometry and result.geometry.crs:
        writers["results.gpkg"] = partial(write_geopackage, result)
    if result.model_copy:
        writers[result.model_copy.name] = partial(write_model, result.model_copy)
    diagrams = [diagram.colours for diagram in view.diagrams]
    for prefix, figures in (
        ("map", view.maps),
        ("chart", view.charts),
        ("chart", view.solids),
        ("diagram", diagrams),
    ):
        writers |= {
            f"{prefix}-{figure.name}": partial(_write_figure, result, figure.name)
            for figure in figures
        }
    return writers


def _write_figure(result: ResultContent, name: str, stem: Path) -> None:
    from ringmain.export.figures import (
        write_figure,
    )  # Matplotlib is slow to import, and helpers may draw them all

    write_figure(result, name, stem)


def save(result: ResultContent, folder: Path, helpers: Sequence[Helper] = ()) -> list[Path]:
    """This process takes files from the front of the list, and the helpers take them from its end, the figures."""
    writers, pickled = writers_of(result), pickle.dumps(result, 5) if helpers else b""
    waiting = deque(writers)

    def assist(helper: Helper) -> None:
        with suppress(IndexError):
            works = helper.take(pickled)
            while works:
                if not (works := helper.write(name := waiting.pop(), stage)):
                    waiting.append(name)

    def work() -> None:
        while True:
            try:
                name = waiting.popleft()
            except IndexError:
                return
            writers[name](stage / name)
            advance(1 - len(waiting) / len(writers))

    with (
        staged(folder, [file.path for file in result.inputs]) as stage,
        reporter().task("Writing files") as advance,
        ExitStack() as stack,
    ):
        threads = [Thread(target=assist, args=(helper,), daemon=True) for helper in helpers]
        for thread, helper in zip(threads, helpers, strict=True):
            thread.start()
            stack.callback(thread.join)
            stack.callback(helper.stop)
        work()
        for thread in threads:
            thread.join()
        work()
        written = {path.name for path in stage.iterdir()}
    return [
        folder / name
        for name in [*filter(written.__contains__, writers), *sorted(written - set(writers))]
    ]
