"""Lets only the user's own browser in, and tells it to run nothing from elsewhere.

A request must pass three checks, in this order:

1. It is meant for this server. Without an access token its Host header must be a loopback name,
   which defeats DNS rebinding. With a token, the token does that.
2. It does not come from another site's page.
3. Its body is not too large.
"""

from __future__ import annotations

import re
import secrets
from ipaddress import ip_address
from typing import NamedTuple

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ringmain.read.limits import MAX_FILE_BYTES

_UPLOAD_PATH = "/api/v1/files"
_MEGABYTE = 2**20
_MAX_JSON_BYTES = _MEGABYTE

_HOST_HEADER = re.compile(r"(?:\[(?P<ipv6>[0-9a-fA-F:]+)\]|(?P<name>[\w.-]+))(?::[0-9]{1,5})?")

# Plotly adds its rules to an empty style element. This is the hash of an empty text.
_EMPTY_STYLE_HASH = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"
_POLICY_RULES = (
    "default-src 'none'",
    "script-src 'self'",
    f"style-src 'self' {_EMPTY_STYLE_HASH}",
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)
_SECURITY_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY_RULES),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class _Refusal(NamedTuple):
    status: int
    reason: str


_OPEN_THE_ADDRESS = "Open the address that `ringmain serve` printed."
_NO_TOKEN = _Refusal(401, f"This server needs its access token. {_OPEN_THE_ADDRESS}")
_WRONG_HOST = _Refusal(400, f"The Host header is not this machine's. {_OPEN_THE_ADDRESS}")
_OTHER_SITE = _Refusal(403, "Requests from other sites are refused.")


def is_loopback(host: str) -> bool:
    """Return whether a name or address can only mean this machine."""
    if host.lower() == "localhost":
        return True
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return False


def token_for(host: str) -> str | None:
    """Return a new access token for a server that others can reach, and None for loopback."""
    return None if is_loopback(host) else secrets.token_urlsafe(32)


class Guards:
    """ASGI middleware that checks every request, and adds security headers to every response."""

    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app = app
        self._token = token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        """Refuse the request, or pass it to the app."""
        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return

        request = HTTPConnection(scope)
        max_bytes = MAX_FILE_BYTES if scope["path"] == _UPLOAD_PATH else _MAX_JSON_BYTES
        refusal = self._refusal(request, max_bytes)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_SECURITY_HEADERS)
                if refusal is None and "x-soft-errors" in request.headers:
                    _move_error_status_to_header(message)
                self._keep_token_in_cookie(request, message)
            await send(message)

        responder = self._app
        if refusal is not None:
            responder = JSONResponse({"problems": [refusal.reason]}, refusal.status)
        await responder(scope, _limit_body(receive, max_bytes), send_with_headers)

    def _refusal(self, request: HTTPConnection, max_bytes: int) -> _Refusal | None:
        """Return why the request's headers rule it out, if they do."""
        if self._token:
            if not self._carries_token(request):
                return _NO_TOKEN
        elif not is_loopback(_host_name(request)):
            return _WRONG_HOST

        # Another site may link to the app's page, but do nothing more.
        if _is_from_other_site(request) and not _asks_for_home_page(request):
            return _OTHER_SITE

        declared_length = request.headers.get("content-length", "")
        if declared_length.isdecimal() and int(declared_length) > max_bytes:
            return _too_large(max_bytes)
        return None

    def _carries_token(self, request: HTTPConnection) -> bool:
        in_query = request.query_params.get("token")
        in_cookie = request.cookies.get(_cookie_name(request))
        in_header = request.headers.get("authorization", "").removeprefix("Bearer ")
        return any(self._is_token(given) for given in (in_query, in_cookie, in_header))

    def _is_token(self, given: str | None) -> bool:
        if not given or not self._token:
            return False
        return secrets.compare_digest(given.encode(errors="replace"), self._token.encode())

    def _keep_token_in_cookie(self, request: HTTPConnection, response_start: Message) -> None:
        """If the address holds the token, set a cookie that carries it on later requests."""
        if self._is_token(request.query_params.get("token")):
            cookie = f"{_cookie_name(request)}={self._token}; HttpOnly; SameSite=Strict; Path=/"
            MutableHeaders(scope=response_start).append("Set-Cookie", cookie)


def _cookie_name(request: HTTPConnection) -> str:
    """Return a name that holds the port, since all servers on one host share their cookies."""
    _, port = request.scope.get("server") or ("", 0)
    return f"ringmain-{port}"


def _host_name(request: HTTPConnection) -> str:
    """Return the Host header without its port or brackets; an empty text if it is malformed."""
    found = _HOST_HEADER.fullmatch(request.headers.get("host", ""))
    if found is None:
        return ""
    return found["ipv6"] or found["name"]


def _is_from_other_site(request: HTTPConnection) -> bool:
    """Return whether the browser says so. Programs other than browsers send neither header."""
    host = request.headers.get("host", "")
    origin = request.headers.get("origin")
    if origin not in (None, f"http://{host}", f"https://{host}"):
        return True
    return request.headers.get("sec-fetch-site") not in (None, "none", "same-origin")


def _asks_for_home_page(request: HTTPConnection) -> bool:
    return request.scope.get("method") in ("GET", "HEAD") and request.scope["path"] == "/"


def _too_large(max_bytes: int) -> _Refusal:
    megabytes = max_bytes // _MEGABYTE
    return _Refusal(413, f"The file or request is larger than the limit of {megabytes} MB.")


def _limit_body(receive: Receive, max_bytes: int) -> Receive:
    """Count a body as it arrives, since a request need not declare its length."""
    received_bytes = 0

    async def receive_within_limit() -> Message:
        nonlocal received_bytes
        message = await receive()
        received_bytes += len(message.get("body", b""))
        if received_bytes > max_bytes:
            refusal = _too_large(max_bytes)
            raise HTTPException(refusal.status, refusal.reason)
        return message

    return receive_within_limit


def _move_error_status_to_header(response_start: Message) -> None:
    """Answer an error with 200, and give its real status as X-Status.

    The app's own pages ask for this, because a browser logs every error status as a fault.
    """
    status = response_start["status"]
    if status >= 400:
        MutableHeaders(scope=response_start)["X-Status"] = str(status)
        response_start["status"] = 200
