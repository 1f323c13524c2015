"""Puts the app together, and serves it."""

from __future__ import annotations

import re
import socket
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from importlib.resources import files
from pathlib import Path

import uvicorn
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, JSONResponse, Response
from platformdirs import user_data_path
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ringmain.core.errors import InputError, RingmainError
from ringmain.core.version import __version__
from ringmain.read.assets import files_beside
from ringmain.read.files import read_file
from ringmain.web.guards import Guards, token_for
from ringmain.web.routes import input_routes, run_routes
from ringmain.web.runs import QueueFull, Runs
from ringmain.web.worker import Worker
from ringmain.web.workspace import Missing, Workspace

PORT = 8642
# Windows may have wrong types registered.
_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
_STATUS = {
    InputError: 422,
    Missing: 404,
    QueueFull: 429,
    ClientDisconnect: 400,
    RingmainError: 500,
    OSError: 507,
}


def _problems(_: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        problems = [
            f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}." for fault in error.errors()[:20]
        ]
        return JSONResponse({"problems": problems}, 422)
    if isinstance(error, HTTPException):
        return JSONResponse({"problems": [error.detail]}, error.status_code)
    status = next(status for kind, status in _STATUS.items() if isinstance(error, kind))
    return JSONResponse({"problems": getattr(error, "problems", [str(error)])}, status)


def _static_files() -> dict[str, Path]:
    """The app's own scripts, and those that it shares with the report."""
    folders = Path(__file__).with_name("static"), Path(str(files("ringmain.export") / "assets"))
    return {
        path.name: path for folder in folders for path in folder.iterdir() if path.suffix in _TYPES
    }


@cache
def _plotly() -> str:
    """Plotly, without the style sheet of its own maps, which the content security policy would refuse."""
    script = (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")
    return re.sub(r'if\(!document\.getElementById\("[0-9a-f]{64}"\)\)', "if(false)", script)


@contextmanager
def application(
    folder: Path, token: str | None = None, model: Path | None = None
) -> Iterator[FastAPI]:
    """The app, while its workspace is open and its workers live."""
    with ExitStack() as stack:
        workspace, static = Workspace(folder), _static_files()
        stack.callback(workspace.close)
        if model:
            content, file = read_file(model)
            workspace.open_with(
                (model.name, content),
                [(path.name, read_file(path)[0]) for path in files_beside(file)],
            )
        workspace.drop_unused()
        runs, quick = Runs(workspace), Worker()
        stack.callback(runs.close)
        stack.callback(quick.close)

        app = FastAPI(
            title="Ringmain",
            version=__version__,
            openapi_url="/api/v1/openapi.json",
            docs_url=None,
            redoc_url=None,
        )
        app.state.runs = runs
        app.add_middleware(Guards, token=token)
        for kind in (*_STATUS, RequestValidationError, HTTPException):
            app.add_exception_handler(kind, _problems)
        app.include_router(input_routes(workspace, quick))
        app.include_router(run_routes(workspace, runs, quick))

        @app.get("/", include_in_schema=False)
        def home() -> FileResponse:
            return FileResponse(static["app.js"].with_name("index.html"), media_type="text/html")

        @app.get("/static/plotly.js", include_in_schema=False)
        def plotly() -> Response:
            return Response(_plotly(), media_type=_TYPES[".js"])

        @app.get("/static/{name}", include_in_schema=False)
        def asset(name: str) -> FileResponse:
            if name not in static:
                raise Missing("There is no such file.")
            return FileResponse(static[name], media_type=_TYPES[static[name].suffix])

        yield app


def listen(host: str, port: int | None) -> socket.socket:
    """Without a port: the usual one, or else any that is free."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, PORT if port is None else port), family=family)
    except (OSError, OverflowError) as error:
        if port is None:
            return listen(host, 0)
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error}. Give another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener


def web_server(app: FastAPI) -> uvicorn.Server:
    settings = uvicorn.Config(
        app,
        log_level="warning",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(settings)


def serve(
    model: Path | None,
    host: str,
    port: int | None,
    folder: Path | None,
    browser: bool,
    say: Callable[[str], None],
) -> None:
    token, folder = (
        token_for(host),
        folder or user_data_path("ringmain", appauthor=False) / "workspace",
    )
    with listen(host, port) as listener, application(folder, token, model) as app:
        name = (
            socket.gethostname()
            if host in ("0.0.0.0", "::")
            else f"[{host}]"
            if ":" in host
            else host
        )
        address = f"http://{name}:{listener.getsockname()[1]}/" + f"?token={token}" * bool(token)
        say(f"Ringmain is at {address}\nIts workspace is {folder}. Press Ctrl-C to stop.")
        if token:
            say(
                "Anyone who has this address can use it, and nothing is encrypted. Keep it to a network that you trust."
            )
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        web_server(app).run([listener])
