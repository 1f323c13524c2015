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
from fastapi import APIRouter, FastAPI, Request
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
from ringmain.web.routes import api_routers
from ringmain.web.runs import QueueFull, Runs
from ringmain.web.worker import Worker
from ringmain.web.workspace import NamedContent, NotFound, Workspace

DEFAULT_PORT = 8642
_ANY_FREE_PORT = 0

_APP_FOLDER = Path(__file__).with_name("static")

# These are not guessed, because Windows may have wrong types registered.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}

# The first class that fits an error gives its HTTP status.
_STATUS_OF_ERROR = {
    InputError: 422,
    NotFound: 404,
    QueueFull: 429,
    ClientDisconnect: 400,
    RingmainError: 500,
    OSError: 507,
}
_MAX_VALIDATION_PROBLEMS = 20


def serve(
    model: Path | None,
    host: str,
    port: int | None,
    folder: Path | None,
    browser: bool,
    say: Callable[[str], None],
) -> None:
    """Run the app until Ctrl-C.

    Args:
        model: A model to open, with the data files beside it.
        host: The address to listen on. Any but a loopback address gets an access token.
        port: The port to listen on; see `listen`.
        folder: The workspace; by default one among the user's data.
        browser: Whether to open the app in the user's browser.
        say: Shows a message to the user.
    """
    token = token_for(host)
    if folder is None:
        folder = user_data_path("ringmain", appauthor=False) / "workspace"

    with listen(host, port) as listener, application(folder, token, model) as app:
        _, actual_port, *_ = listener.getsockname()
        address = _address(host, actual_port, token)
        say(f"Ringmain is at {address}\nIts workspace is {folder}. Press Ctrl-C to stop.")
        if token:
            say(
                "Anyone who has this address can use it, and nothing is encrypted. "
                "Keep it to a network that you trust."
            )
        if browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        web_server(app).run([listener])


@contextmanager
def application(
    folder: Path, token: str | None = None, model: Path | None = None
) -> Iterator[FastAPI]:
    """Yield the app. Its workspace is open and its workers live until the end of the block."""
    with ExitStack() as cleanup:
        workspace = Workspace(folder)
        cleanup.callback(workspace.close)
        if model:
            _open_model(workspace, model)
        workspace.delete_unused_uploads()

        runs = Runs(workspace)
        cleanup.callback(runs.close)
        quick_worker = Worker()
        cleanup.callback(quick_worker.close)

        app = FastAPI(
            title="Ringmain",
            version=__version__,
            openapi_url="/api/v1/openapi.json",
            docs_url=None,
            redoc_url=None,
        )
        app.state.runs = runs
        app.add_middleware(Guards, token=token)
        for error_class in (*_STATUS_OF_ERROR, RequestValidationError, HTTPException):
            app.add_exception_handler(error_class, _error_response)
        for router in api_routers(workspace, runs, quick_worker):
            app.include_router(router)
        app.include_router(_static_routes())
        yield app


def listen(host: str, port: int | None) -> socket.socket:
    """Open a listening socket. Without a port it takes the usual one, or else any that is free."""
    family = socket.AF_INET6 if _is_ipv6(host) else socket.AF_INET
    wanted_port = DEFAULT_PORT if port is None else port
    try:
        listener = socket.create_server((host, wanted_port), family=family)
    except (OSError, OverflowError) as error:
        if port is None:
            return listen(host, _ANY_FREE_PORT)
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error}. Give another --port or --host."
        ) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener


def web_server(app: FastAPI) -> uvicorn.Server:
    """Return a server for the app, which has not yet started."""
    settings = uvicorn.Config(
        app,
        log_level="warning",
        ws="none",
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=2,
    )
    return uvicorn.Server(settings)


def _is_ipv6(host: str) -> bool:
    return ":" in host


def _address(host: str, port: int, token: str | None) -> str:
    """Return the address that the user opens."""
    if host in ("0.0.0.0", "::"):  # every interface
        name = socket.gethostname()
    elif _is_ipv6(host):
        name = f"[{host}]"
    else:
        name = host
    query = f"?token={token}" if token else ""
    return f"http://{name}:{port}/{query}"


def _open_model(workspace: Workspace, path: Path) -> None:
    """Put a model, and the data files beside it, into the workspace's draft."""
    model_content, model_file = read_file(path)
    data = []
    for data_path in files_beside(model_file):
        content, _ = read_file(data_path)
        data.append(NamedContent(data_path.name, content))
    workspace.put_in_draft(NamedContent(path.name, model_content), data)


def _error_response(_request: Request, error: Exception) -> JSONResponse:
    """Answer any error that we expect in the form of `records.Problems`."""
    if isinstance(error, RequestValidationError):
        status = 422
        problems = []
        for fault in error.errors()[:_MAX_VALIDATION_PROBLEMS]:
            place = ".".join(str(part) for part in fault["loc"])
            problems.append(f"{place}: {fault['msg']}.")
    elif isinstance(error, HTTPException):
        status = error.status_code
        problems = [error.detail]
    else:
        error_class = next(known for known in _STATUS_OF_ERROR if isinstance(error, known))
        status = _STATUS_OF_ERROR[error_class]
        problems = list(error.problems) if isinstance(error, InputError) else [str(error)]
    return JSONResponse({"problems": problems}, status)


def _static_routes() -> APIRouter:
    """Return the routes for the app's page and the files that it loads."""
    router = APIRouter(include_in_schema=False)
    static_files = _static_files()

    @router.get("/")
    def home() -> FileResponse:
        return FileResponse(_APP_FOLDER / "index.html", media_type="text/html")

    @router.get("/static/plotly.js")
    def plotly() -> Response:
        return Response(_plotly_script(), media_type=_MEDIA_TYPES[".js"])

    @router.get("/static/{name}")
    def static_file(name: str) -> FileResponse:
        if name not in static_files:
            raise NotFound("There is no such file.")
        path = static_files[name]
        return FileResponse(path, media_type=_MEDIA_TYPES[path.suffix])

    return router


def _static_files() -> dict[str, Path]:
    """Return the app's own files and those that it shares with the report, by name.

    Both folders are served as one, so no name may be in both.
    """
    report_folder = Path(str(files("ringmain.export") / "assets"))
    paths = [*_APP_FOLDER.iterdir(), *report_folder.iterdir()]
    return {path.name: path for path in paths if path.suffix in _MEDIA_TYPES}


@cache
def _plotly_script() -> str:
    """Return plotly.js, changed so that it does not add the style sheet of its own maps.

    The content security policy would refuse that style sheet.
    """
    script = (files("plotly") / "package_data" / "plotly.min.js").read_text("utf-8")
    return re.sub(r'if\(!document\.getElementById\("[0-9a-f]{64}"\)\)', "if(false)", script)
