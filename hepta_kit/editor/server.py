"""The web server: on the loopback address, and only for the page that holds this launch's token."""

import json
import logging
import secrets
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import quote

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.middleware import Middleware
from starlette.middleware.base import BaseHTTPMiddleware, RequestResponseEndpoint
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from hepta_kit.editor.document import WouldOverwriteError
from hepta_kit.editor.service import Service
from hepta_kit.editor.views import conflicts_data
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.model.rules.table import ConflictError

logger = logging.getLogger(__name__)

HOST = "127.0.0.1"
_STATIC = Path(__file__).with_name("static")
_MOST_REQUEST_BYTES = 2**20
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _refusal(request: Request, token: str, port: int) -> str:
    hosts = (f"{HOST}:{port}", f"localhost:{port}")
    if request.headers.get("host") not in hosts:
        return "this is not the editor's address"
    if request.headers.get("origin") not in (None, *(f"http://{host}" for host in hosts)):
        return "requests from other sites are refused"
    given = request.headers.get("x-hepta-token") or request.query_params.get("token", "")
    # The scripts and styles are the same for everyone, and say nothing of the user's files.
    if request.url.path.startswith("/static/") or secrets.compare_digest(
        given.encode(), token.encode()
    ):
        return ""
    return "open the address that `hepta edit` printed; it holds this launch's token"


async def _arguments(request: Request) -> dict[str, Any]:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > _MOST_REQUEST_BYTES:
            raise InputError("the request is too large")
    return dict(json.loads(body or b"{}"))


def _failure(error: Exception) -> Response:
    if not isinstance(error, HeptaError):
        logger.warning("a request failed: %r", error)
        return JSONResponse({"error": f"the request could not be handled: {error!r}"}, 400)
    data: dict[str, object] = {
        "error": str(error),
        "wouldOverwrite": isinstance(error, WouldOverwriteError),
    }
    if isinstance(error, ConflictError):
        data["conflicts"] = conflicts_data(error.conflicts)
    return JSONResponse(data, 400)


def create_app(work: Workspace, token: str, port: int) -> Starlette:
    service = Service(work)

    async def guard(request: Request, call_next: RequestResponseEndpoint) -> Response:
        refusal = _refusal(request, token, port)
        response = PlainTextResponse(refusal, 403) if refusal else await call_next(request)
        response.headers.update(_HEADERS)
        return response

    async def page(request: Request) -> Response:
        return FileResponse(_STATIC / "index.html")

    async def api(request: Request) -> Response:
        try:
            name, arguments = request.path_params["name"], await _arguments(request)
            if name != "export":
                return JSONResponse(await run_in_threadpool(service.answer, name, arguments))
            file, content = await run_in_threadpool(service.export, **arguments)
            return Response(
                content, headers={"X-File-Name": quote(file)}, media_type="application/octet-stream"
            )
        except Exception as error:
            return _failure(error)

    routes = [
        Route("/", page),
        Route("/api/{name}", api, methods=["POST"]),
        Mount("/static", StaticFiles(directory=_STATIC)),
    ]
    return Starlette(routes=routes, middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)])


def serve(work: Workspace, port: int, ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. Port 0 takes any free one. `ready` gets the page's address."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {error.strerror}") from None
    with listener:
        # Without this, each answer waits 40 ms for the browser to acknowledge its headers.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        token, port = secrets.token_urlsafe(24), listener.getsockname()[1]
        config = uvicorn.Config(
            create_app(work, token, port), log_level="error", timeout_graceful_shutdown=2
        )
        ready(f"http://{HOST}:{port}/?token={token}")
        uvicorn.Server(config).run([listener])
