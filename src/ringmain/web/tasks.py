"""What the worker processes do. Uploads have neutral paths, and `names` says what the user calls them."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from ringmain.analyses.catalog import ANALYSES
from ringmain.analyses.compare.inputs import compare
from ringmain.analyses.outages.what_if import WhatIf
from ringmain.analyses.template.write import template as write_template
from ringmain.core.files import known_as, write_whole
from ringmain.core.units import SI_UNIT
from ringmain.export.json_document import to_json
from ringmain.export.report import page_data, page_html
from ringmain.export.result import Result, load_result
from ringmain.web.forms import Job


def _page(result: Result) -> str:
    return to_json(
        {
            "html": page_html(result),
            "data": page_data(result),
            "findings": result.presentation.findings,
            "notices": result.notices,
            "units": {dimension: result.shown_units.label(dimension) for dimension in SI_UNIT},
        }
    )


def _result(job: Job) -> Result:
    with known_as(dict(job.names)):
        return ANALYSES[job.analysis].function(job.model, list(job.data), **dict(job.options))


def _save(result: Result, folder: Path, page: Path) -> tuple[str, list[str]]:
    if result.model_copy:  # its name comes from the upload's
        result = replace(
            result,
            model_copy=result.model_copy._replace(
                name=f"model-{result.model_copy.name.rpartition('-')[2]}"
            ),
        )
    written = result.save(folder)
    write_whole(page, _page(result))
    return "".join(result.presentation.findings[:1]), [path.name for path in written]


def analyse(job: Job, folder: Path, page: Path) -> tuple[str, list[str]]:
    """Returns the first finding, and the names of the files."""
    return _save(_result(job), folder, page)


def compare_runs(pair: tuple[Path, Path], folder: Path, page: Path) -> tuple[str, list[str]]:
    return _save(compare(*pair), folder, page)


def redraw(folder: Path, page: Path) -> None:
    write_whole(page, _page(load_result(folder)))


def preview(job: Job) -> str:
    return _page(_result(job))


def template(job: Job, path: Path) -> None:
    with known_as(dict(job.names)):
        write_template(job.model, path, list(job.data), **dict(job.options))


@lru_cache(maxsize=1)
def _ready(job: Job) -> WhatIf:
    with known_as(dict(job.names)):
        return WhatIf(job.model, list(job.data), dict(job.options))


def what_if(job: Job, assets: list[str], isolate: bool) -> str:
    return to_json(_ready(job).answer(assets, isolate))
