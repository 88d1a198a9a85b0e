"""The web server: on the loopback address, and only for the page that holds this launch's token."""

import json
import logging
import mimetypes
import re
import secrets
import socket
from collections.abc import Callable
from http import HTTPStatus
from pathlib import Path
from types import FrameType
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

from hepta_kit.editor.jobs import CancelledError
from hepta_kit.editor.refusals import OutOfDateError, WouldOverwriteError, field_of
from hepta_kit.editor.service import Service
from hepta_kit.editor.views.state import conflicts_data
from hepta_kit.editor.workspace import Workspace
from hepta_kit.errors import HeptaError, InputError
from hepta_kit.model.rules.table import ConflictError

logger = logging.getLogger(__name__)

HOST = "127.0.0.1"
# Any port will do, as `ssh -L` may forward another. Only a foreign name marks a foreign site.
_OWN_ADDRESS = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:[0-9]{1,5})?")
_STATIC = Path(__file__).with_name("static")
# The largest request is a stroke over every tile in sight, of under 100 kB.
_MOST_REQUEST_BYTES = 2**20
_TOKEN_BYTES = 24
# Jobs are cancelled at once, so this is only for a browser that does not read its answer.
_SECONDS_TO_SHUT_DOWN = 2
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; img-src 'self' blob:; frame-ancestors 'none'; base-uri 'none'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
# A browser ignores a script or a style sheet of the wrong type, and some systems list wrong ones.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def _why_refused(request: Request, token: str) -> str | None:
    """Say why a request may not come in, or return None if it may."""
    host = request.headers.get("host", "")
    if not _OWN_ADDRESS.fullmatch(host):
        return "this is not the editor's address"
    if request.headers.get("origin") not in (None, f"http://{host}"):
        return "requests from other sites are refused"
    # The scripts and styles are the same for everyone, and say nothing of the user's files.
    if request.url.path.startswith("/static/"):
        return None
    given = request.headers.get("x-hepta-token") or request.query_params.get("token", "")
    if not secrets.compare_digest(given.encode(), token.encode()):
        return "open the address that `hepta edit` printed; it holds this launch's token"
    return None


async def _read_arguments(request: Request) -> dict[str, Any]:
    body = b""
    async for chunk in request.stream():
        body += chunk
        if len(body) > _MOST_REQUEST_BYTES:
            raise InputError("the request is too large")
    return dict(json.loads(body or b"{}"))


async def _respond(service: Service, request: Request) -> Response:
    name = request.path_params["name"]
    arguments = await _read_arguments(request)
    if name == "export":
        file_name, content, note = await run_in_threadpool(service.export, **arguments)
        headers = {"X-File-Name": quote(file_name), "X-Note": quote(note)}
        return Response(content, headers=headers, media_type="application/octet-stream")
    header = request.headers.get("x-hepta-version")
    version = int(header) if header else None
    return JSONResponse(await run_in_threadpool(service.answer, name, arguments, version))


def _failure(error: Exception) -> Response:
    """Answer with the message, and what the page needs in order to offer a way on."""
    if not isinstance(error, HeptaError):
        logger.warning("a request failed: %r", error)
        message = f"the request could not be handled: {error!r}"
        return JSONResponse({"error": message}, HTTPStatus.BAD_REQUEST)
    data: dict[str, object] = {
        "error": str(error),
        "wouldOverwrite": isinstance(error, WouldOverwriteError),
        "isOutOfDate": isinstance(error, OutOfDateError),
        "isCancelled": isinstance(error, CancelledError),
    }
    if field := field_of(error):
        data["field"] = field
    if isinstance(error, ConflictError):
        data["conflicts"] = conflicts_data(error.conflicts)
    return JSONResponse(data, HTTPStatus.BAD_REQUEST)


def create_app(work: Workspace, token: str) -> Starlette:
    """Serve the page at `/`, its files under `/static`, and its requests under `/api`."""
    service = Service(work)
    for suffix, media_type in _MEDIA_TYPES.items():
        mimetypes.add_type(media_type, suffix)

    async def guard(request: Request, call_next: RequestResponseEndpoint) -> Response:
        refusal = _why_refused(request, token)
        response: Response
        if refusal:
            response = PlainTextResponse(refusal, HTTPStatus.FORBIDDEN)
        else:
            response = await call_next(request)
        response.headers.update(_HEADERS)
        return response

    async def page(request: Request) -> Response:
        return FileResponse(_STATIC / "index.html")

    async def api(request: Request) -> Response:
        try:
            return await _respond(service, request)
        except Exception as error:
            return _failure(error)

    routes = [
        Route("/", page),
        Route("/api/{name}", api, methods=["POST"]),
        Mount("/static", StaticFiles(directory=_STATIC, follow_symlink=True)),
    ]
    return Starlette(routes=routes, middleware=[Middleware(BaseHTTPMiddleware, dispatch=guard)])


class _Server(uvicorn.Server):
    """A server that cancels the jobs at Ctrl-C, since it waits for every request to end."""

    def __init__(self, config: uvicorn.Config, work: Workspace) -> None:
        super().__init__(config)
        self._work = work

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        self._work.stop_jobs()
        super().handle_exit(sig, frame)


def serve(work: Workspace, port: int, ready: Callable[[str], None]) -> None:
    """Serve until Ctrl-C. Port 0 takes any free one. `ready` gets the page's address."""
    try:
        listener = socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"cannot listen on port {port}: {error.strerror}") from None
    with listener:
        # Without this, each answer waits 40 ms for the browser to acknowledge its headers.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        _, port = listener.getsockname()
        token = secrets.token_urlsafe(_TOKEN_BYTES)
        app = create_app(work, token)
        config = uvicorn.Config(
            app, log_level="error", timeout_graceful_shutdown=_SECONDS_TO_SHUT_DOWN
        )
        ready(f"http://{HOST}:{port}/?token={token}")
        _Server(config, work).run([listener])
