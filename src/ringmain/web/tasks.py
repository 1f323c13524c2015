"""What the worker processes do. `Worker.call` finds these functions by their names.

Uploads have neutral paths. `known_as` makes messages and results use the user's names for them.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ringmain.analyses.catalog import ANALYSES, compare
from ringmain.analyses.catalog import template as write_template
from ringmain.analyses.outages.what_if import WhatIf
from ringmain.core.files import known_as, write_atomically
from ringmain.core.units import SI_UNIT
from ringmain.export.json_document import to_json
from ringmain.export.page_data import page_data
from ringmain.export.report import page_html
from ringmain.export.result import Result, load_result
from ringmain.web.jobs import Job


def analyse(job: Job, folder: Path, page_path: Path) -> tuple[str, list[str]]:
    """Run an analysis and save it. Return its first finding, and the names of its files."""
    return _save(_run(job), folder, page_path)


def compare_runs(saved: tuple[Path, Path], folder: Path, page_path: Path) -> tuple[str, list[str]]:
    """Compare the results in two folders, and save the comparison. Return as `analyse` does."""
    before, after = saved
    return _save(compare(before, after), folder, page_path)


def redraw(folder: Path, page_path: Path) -> None:
    """Write the page of a result that was saved without one, or by another release."""
    write_atomically(page_path, _page_json(load_result(folder)))


def preview(job: Job) -> str:
    """Run an analysis, and return its page as JSON without saving anything."""
    return _page_json(_run(job))


def template(job: Job, path: Path) -> None:
    """Write the workbook for the asset data of a job's model."""
    with known_as(dict(job.names)):
        write_template(job.model, path, list(job.data), **dict(job.options))


def what_if(job: Job, assets: list[str], isolate: bool) -> str:
    """Return, as JSON, who loses water if these assets fail."""
    return to_json(_loaded_model(job).answer(assets, isolate))


@lru_cache(maxsize=1)
def _loaded_model(job: Job) -> WhatIf:
    """Load a model for what-if questions. The last one is kept, so that each click is quick."""
    with known_as(dict(job.names)):
        return WhatIf(job.model, list(job.data), dict(job.options))


def _run(job: Job) -> Result:
    function = ANALYSES[job.analysis].function
    with known_as(dict(job.names)):
        return function(job.model, list(job.data), **dict(job.options))


def _save(result: Result, folder: Path, page_path: Path) -> tuple[str, list[str]]:
    if result.model_copy:
        # The copy is named after the upload, such as "town-reachability.inp". No name of the
        # user's may become a path here, so only the ending is kept.
        _, _, ending = result.model_copy.name.rpartition("-")
        renamed_copy = result.model_copy._replace(name=f"model-{ending}")
        result = replace(result, model_copy=renamed_copy)
    written = result.save(folder)
    write_atomically(page_path, _page_json(result))

    findings = result.presentation.findings
    first_finding = findings[0] if findings else ""
    return first_finding, [path.name for path in written]


def _page_json(result: Result) -> str:
    """Return a result in the form of `records.Page`."""
    page = {
        "html": page_html(result),
        "data": page_data(result),
        "findings": result.presentation.findings,
        "notices": result.notices,
        "units": {dimension: result.shown_units.label(dimension) for dimension in SI_UNIT},
    }
    return to_json(page)
