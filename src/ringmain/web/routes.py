"""Version 1 of the JSON interface."""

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
from ringmain.web.forms import Form, forms, job_of
from ringmain.web.records import (
    Comparison,
    Draft,
    Failure,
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
from ringmain.web.workspace import Missing, Workspace

_JSON, _BYTES = "application/json", "application/octet-stream"
_UPLOAD = {
    "requestBody": {
        "required": True,
        "content": {_BYTES: {"schema": {"type": "string", "format": "binary"}}},
    }
}


def _router(tag: str) -> APIRouter:
    return APIRouter(prefix="/api/v1", tags=[tag], responses={"4XX": {"model": Problems}})


def input_routes(workspace: Workspace, quick: Worker) -> APIRouter:
    """`quick` does the work that the user waits for."""
    router = _router("inputs")

    @router.get("/analyses")
    def list_analyses() -> list[Form]:
        """Every analysis, with its options."""
        return forms()

    @router.post("/files", status_code=201, openapi_extra=_UPLOAD)
    async def upload(request: Request, name: Annotated[str, Query(max_length=1000)]) -> StoredFile:
        """Store the body as a file. Its name is only ever shown."""
        with workspace.receiving(name) as (stream, file):
            async for part in request.stream():
                stream.write(part)
        return file

    @router.post("/examples", status_code=201)
    def add_example(diagram: bool = False) -> list[StoredFile]:
        """Store the example town and its data, or the diagram of its waterworks and theirs."""
        names = ("works.txt", "works.csv") if diagram else ("town.inp", "town.xlsx")
        return [workspace.add(name, example().with_name(name).read_bytes()) for name in names]

    @router.get("/draft")
    def read_draft() -> Draft:
        return workspace.draft()

    @router.put("/draft", status_code=204)
    def keep_draft(draft: Draft) -> None:
        workspace.keep_draft(draft)

    @router.post("/check", response_model=Page)
    def check(inputs: Inputs) -> Response:
        """Validate a model and its data."""
        return Response(quick.call("preview", job_of(workspace, "check", inputs)), media_type=_JSON)

    @router.get("/template", response_class=Response)
    def template(
        model: Key,
        data: Annotated[list[Key] | None, Query()] = None,
        encoding: str | None = None,
        crs: str | None = None,
    ) -> Response:
        """The workbook for asset data."""
        job = job_of(
            workspace,
            "check",
            Inputs(model=model, data=data or [], options={"encoding": encoding, "crs": crs}),
        )
        with (
            TemporaryDirectory() as folder,
            closing(Worker()) as own,
        ):  # it ranks the assets, which takes a while
            own.call("template", job, Path(folder, "template.xlsx"))
            content = Path(folder, "template.xlsx").read_bytes()
        name = quote(f"{dict(job.names)[job.model].rsplit('.', 1)[0]}.xlsx", safe="")
        return Response(
            content,
            media_type=_BYTES,
            headers={"Content-Disposition": f"attachment; filename*=utf-8''{name}"},
        )

    @router.post("/command")
    def command(order: Order) -> str:
        """Check an order's options, and give the command line that does the same."""
        return job_of(workspace, order.analysis, order).command()

    @router.post("/what-if", response_model=dict[str, Any])
    def what_if(failure: Failure) -> Response:
        """Who loses water with these assets out. The options are those of `outages`; the first call loads the model."""
        job = job_of(workspace, "outages", failure)
        return Response(
            quick.call("what_if", job, failure.assets, failure.isolate), media_type=_JSON
        )

    return router


def run_routes(workspace: Workspace, runs: Runs, quick: Worker) -> APIRouter:
    router = _router("runs")

    @router.post("/runs", status_code=202)
    def start(order: Order) -> Run:
        """Queue an analysis. The answer is 429 if the queue is full."""
        job = job_of(workspace, order.analysis, order)
        return runs.submit(
            order,
            "analyse",
            job,
            analysis=job.analysis,
            subject=dict(job.names)[job.model],
            command=job.command(),
        )

    @router.post("/comparisons", status_code=202)
    def compare(pair: Comparison) -> Run:
        """Queue the comparison of two finished runs of one analysis."""
        before, after = (runs.get(key, done=True) for key in (pair.before, pair.after))
        if before.analysis != after.analysis:
            raise InputError(
                f"Only runs of one analysis can be compared, not those of {before.analysis} and {after.analysis}."
            )
        subject, folders = (
            " to ".join(dict.fromkeys((before.subject, after.subject))),
            tuple(map(workspace.results, (before, after))),
        )
        return runs.submit(
            pair,
            "compare_runs",
            folders,
            analysis="compare",
            subject=subject,
            command="ringmain compare BEFORE AFTER",
        )

    @router.get("/runs")
    def list_runs() -> list[Run]:
        """The newest first."""
        return runs.all()

    @router.get("/runs/{key}")
    def read_run(key: str) -> Run:
        return runs.get(key)

    @router.post("/runs/{key}/cancel")
    def cancel(key: str) -> Run:
        runs.cancel(run := runs.get(key))
        return run

    @router.delete("/runs/{key}", status_code=204)
    def delete(key: str) -> None:
        runs.delete(runs.get(key))

    @router.get("/runs/{key}/page", response_model=Page)
    def page(key: str) -> FileResponse:
        run = runs.get(key, done=True)
        if not runs.page(run).exists():
            quick.call("redraw", workspace.results(run), runs.page(run))
        return FileResponse(runs.page(run), media_type=_JSON)

    @router.get("/runs/{key}/files/{name}", response_class=FileResponse)
    def download(key: str, name: str) -> FileResponse:
        """One of the run's `files`, such as result.json."""
        for path in workspace.results(runs.get(key, done=True)).glob("*"):
            if path.name == name and path.is_file():
                return FileResponse(path, filename=path.name)
        raise Missing("The run has no such file.")

    return router
