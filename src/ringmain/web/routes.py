"""Version 1 of the JSON interface.

The name and docstring of each route's function appear in openapi.json.
"""

from __future__ import annotations

from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import FileResponse

from ringmain.core.errors import InputError
from ringmain.examples import example
from ringmain.web.forms import all_forms
from ringmain.web.jobs import Job, make_job
from ringmain.web.records import (
    Comparison,
    Draft,
    Failure,
    Form,
    Inputs,
    Key,
    Order,
    Page,
    Problems,
    Run,
    StoredFile,
)
from ringmain.web.runs import Runs
from ringmain.web.worker import Worker
from ringmain.web.workspace import NotFound, Workspace

_JSON = "application/json"
_BYTES = "application/octet-stream"

# The upload route reads its body as a stream, so FastAPI cannot describe it unaided.
_UPLOAD_SCHEMA = {
    "requestBody": {
        "required": True,
        "content": {_BYTES: {"schema": {"type": "string", "format": "binary"}}},
    }
}


def api_routers(workspace: Workspace, runs: Runs, quick_worker: Worker) -> list[APIRouter]:
    """Return all routes. `quick_worker` does the work that the user waits for, beside any run."""
    return [
        _input_routes(workspace),
        _quick_answer_routes(workspace, quick_worker),
        _queue_routes(workspace, runs),
        _result_routes(workspace, runs, quick_worker),
    ]


def _input_routes(workspace: Workspace) -> APIRouter:
    """Return the routes for the forms, the uploads and the draft."""
    router = _new_router("inputs")

    @router.get("/analyses")
    def list_analyses() -> list[Form]:
        """List every analysis, with its options."""
        return all_forms()

    @router.post("/files", status_code=201, openapi_extra=_UPLOAD_SCHEMA)
    async def upload(request: Request, name: Annotated[str, Query(max_length=1000)]) -> StoredFile:
        """Store the body as a file. Its name is only ever shown."""
        with workspace.receiving(name) as (stream, file):
            async for chunk in request.stream():
                stream.write(chunk)
        return file

    @router.post("/examples", status_code=201)
    def add_example(diagram: bool = False) -> list[StoredFile]:
        """Store the example town and its data, or the diagram of its waterworks and theirs."""
        names = ("works.txt", "works.csv") if diagram else ("town.inp", "town.xlsx")
        folder = example().parent
        return [workspace.add_upload(name, (folder / name).read_bytes()) for name in names]

    @router.get("/draft")
    def read_draft() -> Draft:
        """Give what the user has chosen so far."""
        return workspace.read_draft()

    @router.put("/draft", status_code=204)
    def keep_draft(draft: Draft) -> None:
        """Replace what the user has chosen so far."""
        workspace.save_draft(draft)

    return router


def _quick_answer_routes(workspace: Workspace, quick_worker: Worker) -> APIRouter:
    """Return the routes that work on the user's files and answer without queuing a run."""
    router = _new_router("inputs")

    @router.post("/check", response_model=Page)
    def check(inputs: Inputs) -> Response:
        """Validate a model and its data."""
        job = make_job(workspace, "check", inputs)
        return Response(quick_worker.call("preview", job), media_type=_JSON)

    @router.get("/template", response_class=Response)
    def template(
        model: Key,
        data: Annotated[list[Key] | None, Query()] = None,
        encoding: str | None = None,
        crs: str | None = None,
    ) -> Response:
        """Give the workbook for asset data, filled with the model's IDs."""
        inputs = Inputs(model=model, data=data or [], options={"encoding": encoding, "crs": crs})
        job = make_job(workspace, "check", inputs)
        content = _template_bytes(job)
        stem = job.model_name.rsplit(".", 1)[0]
        file_name = quote(f"{stem}.xlsx", safe="")
        headers = {"Content-Disposition": f"attachment; filename*=utf-8''{file_name}"}
        return Response(content, media_type=_BYTES, headers=headers)

    @router.post("/command")
    def command(order: Order) -> str:
        """Check an order's options, and give the command line that does the same."""
        return make_job(workspace, order.analysis, order).command()

    @router.post("/what-if", response_model=dict[str, Any])
    def what_if(failure: Failure) -> Response:
        """Say who loses water with these assets out.

        The options are those of `outages`. The first call loads the model.
        """
        job = make_job(workspace, "outages", failure)
        answer = quick_worker.call("what_if", job, failure.assets, failure.isolate)
        return Response(answer, media_type=_JSON)

    return router


def _queue_routes(workspace: Workspace, runs: Runs) -> APIRouter:
    """Return the routes that start, list, cancel and delete runs."""
    router = _new_router("runs")

    @router.post("/runs", status_code=202)
    def start(order: Order) -> Run:
        """Queue an analysis. The answer is 429 if the queue is full."""
        job = make_job(workspace, order.analysis, order)
        return runs.submit(
            order,
            function="analyse",
            argument=job,
            analysis=job.analysis,
            subject=job.model_name,
            command=job.command(),
        )

    @router.post("/comparisons", status_code=202)
    def compare(pair: Comparison) -> Run:
        """Queue the comparison of two finished runs of one analysis."""
        before = runs.get_done(pair.before)
        after = runs.get_done(pair.after)
        _check_comparable(before, after)
        subject = before.subject
        if after.subject != before.subject:
            subject += f" to {after.subject}"
        return runs.submit(
            pair,
            function="compare_runs",
            argument=(workspace.results_folder(before), workspace.results_folder(after)),
            analysis="compare",
            subject=subject,
            command="ringmain compare BEFORE AFTER",
        )

    @router.get("/runs")
    def list_runs() -> list[Run]:
        """List all runs, the newest first."""
        return runs.newest_first()

    @router.get("/runs/{key}")
    def read_run(key: str) -> Run:
        """Give a run, with its state and progress."""
        return runs.get(key)

    @router.post("/runs/{key}/cancel")
    def cancel(key: str) -> Run:
        """Stop a run that is queued or running. The answer comes once it has stopped."""
        run = runs.get(key)
        runs.cancel(run)
        return run

    @router.delete("/runs/{key}", status_code=204)
    def delete(key: str) -> None:
        """Delete a run, with its files and the uploads that nothing else uses."""
        runs.delete(runs.get(key))

    return router


def _result_routes(workspace: Workspace, runs: Runs, quick_worker: Worker) -> APIRouter:
    """Return the routes that give the result of a finished run."""
    router = _new_router("runs")

    @router.get("/runs/{key}/page", response_model=Page)
    def page(key: str) -> FileResponse:
        """Give the result as the app shows it."""
        run = runs.get_done(key)
        page_path = workspace.page_path(run)
        if not page_path.exists():
            quick_worker.call("redraw", workspace.results_folder(run), page_path)
        return FileResponse(page_path, media_type=_JSON)

    @router.get("/runs/{key}/files/{name}", response_class=FileResponse)
    def download(key: str, name: str) -> FileResponse:
        """Give one of the run's `files`, such as result.json."""
        folder = workspace.results_folder(runs.get_done(key))
        # The name is only compared, so that no text of a request becomes a path.
        for path in folder.glob("*"):
            if path.name == name and path.is_file():
                return FileResponse(path, filename=path.name)
        raise NotFound("The run has no such file.")

    return router


def _new_router(tag: str) -> APIRouter:
    return APIRouter(prefix="/api/v1", tags=[tag], responses={"4XX": {"model": Problems}})


def _template_bytes(job: Job) -> bytes:
    """Make the data template in a worker of its own, since ranking the assets takes a while."""
    with TemporaryDirectory() as folder, closing(Worker()) as worker:
        path = Path(folder, "template.xlsx")
        worker.call("template", job, path)
        return path.read_bytes()


def _check_comparable(before: Run, after: Run) -> None:
    if before.analysis != after.analysis:
        raise InputError(
            "Only runs of one analysis can be compared, "
            f"not those of {before.analysis} and {after.analysis}."
        )
