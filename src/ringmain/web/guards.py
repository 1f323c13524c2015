"""Lets only the user's own browser in, and tells it to run nothing from elsewhere."""

from __future__ import annotations

import re
import secrets
from ipaddress import ip_address

from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import HTTPConnection
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ringmain.read.limits import MAX_FILE_BYTES

UPLOADS = "/api/v1/files"
_HOST = re.compile(r"(?:\[([0-9a-fA-F:]+)\]|([\w.-]+))(?::[0-9]{1,5})?")
_MOST_JSON = 2**20
_EMPTY = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"  # Plotly adds its rules to an empty style element
_HEADERS = {
    "Content-Security-Policy": f"default-src 'none'; script-src 'self'; style-src 'self' {_EMPTY}; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def token_for(host: str) -> str | None:
    """A server that others can reach needs one."""
    return None if is_loopback(host) else secrets.token_urlsafe(32)


class Guards:
    """Without a token, the Host must be a loopback name, which defeats DNS rebinding. With one, the token does."""

    def __init__(self, app: ASGIApp, token: str | None) -> None:
        self._app, self._token = app, token

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self._app(scope, receive, send)
        request, received = HTTPConnection(scope), 0
        cookie = f"ringmain-{(scope.get('server') or ('', 0))[1]}"  # cookies know no ports
        limit = MAX_FILE_BYTES if scope["path"] == UPLOADS else _MOST_JSON
        too_large = f"The file or request is larger than the limit of {limit // 2**20} MB."

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            if (received := received + len(message.get("body", b""))) > limit:
                raise HTTPException(413, too_large)
            return message

        async def marked(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.update(_HEADERS)
                # A browser logs an error for each refusal, so the app's own pages ask for the status in a header.
                if not refusal and "x-soft-errors" in request.headers and message["status"] >= 400:
                    headers["X-Status"], message["status"] = str(message["status"]), 200
                if self._is_token(request.query_params.get("token")):
                    headers.append(
                        "Set-Cookie", f"{cookie}={self._token}; HttpOnly; SameSite=Strict; Path=/"
                    )
            await send(message)

        length = request.headers.get("content-length", "")
        refusal = self._refusal(request, cookie) or (
            length.isdecimal() and int(length) > limit and (413, too_large)
        )
        await (JSONResponse({"problems": [refusal[1]]}, refusal[0]) if refusal else self._app)(
            scope, counted, marked
        )

    def _is_token(self, given: str | None) -> bool:
        return bool(
            given
            and self._token
            and secrets.compare_digest(given.encode(errors="replace"), self._token.encode())
        )

    def _refusal(self, request: HTTPConnection, cookie: str) -> tuple[int, str] | None:
        headers, host = request.headers, request.headers.get("host", "")
        if self._token:
            bearer = headers.get("authorization", "").removeprefix("Bearer ")
            if not any(
                map(
                    self._is_token,
                    (request.query_params.get("token"), request.cookies.get(cookie), bearer),
                )
            ):
                return (
                    401,
                    "This server needs its access token. Open the address that `ringmain serve` printed.",
                )
        elif not is_loopback(_host_name(host)):
            return (
                400,
                "The Host header is not this machine's. Open the address that `ringmain serve` printed.",
            )
        foreign = headers.get("origin", f"http://{host}") not in (
            f"http://{host}",
            f"https://{host}",
        )
        foreign |= headers.get("sec-fetch-site", "none") not in ("none", "same-origin")
        is_page = request.scope.get("method") in ("GET", "HEAD") and request.scope["path"] == "/"
        return (403, "Requests from other sites are refused.") if foreign and not is_page else None


def _host_name(header: str) -> str:
    found = _HOST.fullmatch(header)
    return (found[1] or found[2]) if found else ""
