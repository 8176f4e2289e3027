"""Serves one session to its own page, on loopback."""

import json
import queue
import secrets
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from socketserver import TCPServer
from typing import Any
from urllib.parse import parse_qs, urlsplit

from ...engine.common.findings import Refused, refusal
from .page import Page
from .session import Session

_LOOPBACK = "127.0.0.1"
_MOST_BYTES = 65_536
_WAKE_S = 0.25  # a wait without end would not see Ctrl-C on Windows
# Each call is a method of the session, with the types of its arguments.
_CALLS: dict[str, dict[str, type]] = {
    "page": {},
    "explain": {"line": int},
    "edit": {"revision": int, "action": str, "line": int, "text": str},
    "save": {"revision": int, "corrected": bool},
}


class Server(ThreadingHTTPServer):
    """Sockets have threads, since browsers hold idle ones open. The engine runs only in the thread that
    calls `run`, since Prolog cannot move between threads.
    """

    def __init__(self, session: Session, port: int) -> None:
        try:
            super().__init__((_LOOPBACK, port), _Handler)
        except OSError as error:
            raise refusal(
                f"Port {port} cannot be used: {error.strerror}.", "Give another --port, or none."
            ) from None
        self.session, self.page, self.token = session, Page(), secrets.token_urlsafe(24)
        self.hosts = {f"{name}:{self.server_address[1]}" for name in (_LOOPBACK, "localhost")}
        self.url = f"http://{_LOOPBACK}:{self.server_address[1]}/?token={self.token}"
        self._work: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()

    def server_bind(self) -> None:
        # HTTPServer's own would look the host's name up, which can hang without a network.
        TCPServer.server_bind(self)

    def run(self) -> None:
        """Until interrupted."""
        threading.Thread(target=self.serve_forever, daemon=True).start()
        try:
            while True:
                with suppress(queue.Empty):
                    work, result = self._work.get(timeout=_WAKE_S)
                    try:
                        result.set_result(work())
                    except Exception as error:
                        result.set_exception(error)
        finally:
            self.shutdown()

    def call(self, name: str, arguments: dict[str, Any]) -> Any:
        result: Future[Any] = Future()
        self._work.put((lambda: getattr(self.session, name)(**arguments), result))
        return result.result()


class _Handler(BaseHTTPRequestHandler):
    server: Server
    timeout = 60

    def handle(self) -> None:
        with suppress(ConnectionError):  # the tab was closed
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        """The request line holds the token."""

    def do_GET(self) -> None:
        if not self._is_own_page(needs_origin=False):
            self._refuse(HTTPStatus.FORBIDDEN, "Open the whole address that precut view printed.")
        elif urlsplit(self.path).path != "/":
            self._refuse(HTTPStatus.NOT_FOUND, "There is only one page.")
        else:
            self._send(HTTPStatus.OK, "text/html", self.server.page.html())

    def do_POST(self) -> None:
        name = urlsplit(self.path).path.removeprefix("/")
        if not self._is_own_page(needs_origin=True):
            self._refuse(HTTPStatus.FORBIDDEN, "Open the whole address that precut view printed.")
        elif name not in _CALLS:
            self._refuse(HTTPStatus.NOT_FOUND, "There is no such call.")
        elif (arguments := self._arguments(_CALLS[name])) is None:
            self._refuse(HTTPStatus.BAD_REQUEST, "The request is malformed or too long.")
        else:
            self._answer(name, arguments)

    def _is_own_page(self, needs_origin: bool) -> bool:
        host, origin = self.headers.get("Host"), self.headers.get("Origin")
        [token, *_] = parse_qs(self.path.partition("?")[2]).get("token", [""])
        return (
            host in self.server.hosts
            and (origin == f"http://{host}" or (origin is None and not needs_origin))
            and secrets.compare_digest(token.encode(), self.server.token.encode())
        )

    def _arguments(self, types: dict[str, type]) -> dict[str, Any] | None:
        try:
            length = int(self.headers.get("Content-Length", ""))
            given = json.loads(self.rfile.read(length)) if 0 < length <= _MOST_BYTES else None
        except (ValueError, RecursionError):
            return None
        fits = isinstance(given, dict) and {name: type(value) for name, value in given.items()} == types
        return given if fits else None

    def _answer(self, name: str, arguments: dict[str, Any]) -> None:
        try:
            answer = json.dumps(self.server.call(name, arguments), allow_nan=False)
        except Refused as refused:
            first = refused.findings[0]
            self._refuse(HTTPStatus.UNPROCESSABLE_ENTITY, f"{first.message} {first.remedy}".strip())
        except Exception:
            # A fault of ours must not cost the user their edits.
            traceback.print_exc()
            self._refuse(HTTPStatus.INTERNAL_SERVER_ERROR, "precut failed; its terminal has the details.")
        else:
            self._send(HTTPStatus.OK, "application/json", answer)

    def _refuse(self, status: HTTPStatus, message: str) -> None:
        self._send(status, "text/plain", message)

    def _send(self, status: HTTPStatus, kind: str, text: str) -> None:
        body = text.encode(errors="replace")
        self.send_response(status)
        for name, value in {
            "Content-Type": f"{kind}; charset=utf-8",
            "Content-Length": str(len(body)),
            "Content-Security-Policy": f"{self.server.page.policy(served=True)}; frame-ancestors 'none'",
            "Cache-Control": "no-store",
            "Referrer-Policy": "same-origin",
            "X-Content-Type-Options": "nosniff",
        }.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
