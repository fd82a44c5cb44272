"""Serves the page from a thread of its own, to this machine alone."""

import json
import logging
import os
import re
import threading
from collections.abc import Callable, Iterable
from functools import lru_cache, partial
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Self

from validation.explorer import downloads
from validation.explorer.course import course, read_lesson
from validation.explorer.events import Event
from validation.explorer.presets import PRESETS, Preset
from validation.explorer.session import Session
from variational import checks
from variational.errors import ProblemError
from variational.files.documents import to_json
from variational.files.text import FilePath
from variational.problem import Problem, checked

logger = logging.getLogger(__name__)

LOOPBACK = "127.0.0.1"
# Any other name is a page elsewhere that has pointed its own name at this machine.
OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")
STATIC = {f"/{file.name}": file for file in Path(__file__).with_name("static").iterdir()}
TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
# The browser may load nothing from anywhere else.
POLICY = "default-src 'self'; img-src data:; style-src 'self' 'unsafe-inline'"
# The longest stroke is a fifth of this.
MAX_REQUEST_BYTES = 1_000_000
# The scenes of this many tabs are kept.
MOST_SESSIONS = 32


class _Handler(BaseHTTPRequestHandler):
    """GET / and its files; POST /SESSION for an event; GET /SESSION/NAME for a download."""

    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def __init__(self, session: Callable[[str], Session], *arguments: Any) -> None:
        self._session = session
        super().__init__(*arguments)

    def parse_request(self) -> bool:
        if not super().parse_request():
            return False
        host = self.headers.get("Host", "")
        if OWN_HOST.fullmatch(host) and self.headers.get("Origin") in (None, f"http://{host}"):
            return True
        self.send_error(HTTPStatus.FORBIDDEN)
        return False

    def do_GET(self) -> None:
        path = self.path.partition("?")[0]
        if file := STATIC.get("/index.html" if path == "/" else path):
            return self._send(file.read_bytes(), f"{TYPES[file.suffix]}; charset=utf-8")
        found = re.fullmatch(r"/(\w{32})/([\w.]+)", path)
        content = found and downloads.content(self._session(found[1]).state, found[2])
        if not content:
            return self.send_error(HTTPStatus.NOT_FOUND)
        return self._send(content, "application/octet-stream")

    def do_POST(self) -> None:
        try:
            size = int(self.headers.get("Content-Length", ""))
            if not (re.fullmatch(r"/\w{32}", self.path) and 0 <= size <= MAX_REQUEST_BYTES):
                raise ValueError("no such session, or too long an event")
            event = Event.of(dict(json.loads(self.rfile.read(size))))
        except (ValueError, TypeError, OverflowError, RecursionError):
            return self.send_error(HTTPStatus.BAD_REQUEST)
        picture = self._session(self.path[1:]).respond(event)
        return self._send(to_json(picture).encode(), "application/json")

    def _send(self, content: bytes, kind: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", kind)
        self.send_header("Content-Length", str(len(content)))
        self.send_header("Cache-Control", "no-store")
        self.send_header("Content-Security-Policy", POLICY)
        self.end_headers()
        self.wfile.write(content)

    def handle(self) -> None:
        try:
            super().handle()
        except ConnectionError:
            logger.debug("a page was closed before its answer came")

    def log_message(self, format: str, *args: Any) -> None:
        logger.debug(format, *args)


class _Server(ThreadingHTTPServer):
    # On Windows this would let two servers share a port.
    allow_reuse_address = os.name != "nt"


class Explorer:
    """A page that is being served, as `explore` gives it. Jupyter shows it in a frame.

    Attributes
    ----------
    url : str
        Its address.

    Examples
    --------
    >>> with explore() as explorer:
    ...     explorer.url.startswith("http://127.0.0.1:")
    True
    """

    def __init__(
        self, problem: Problem | None, port: int, lessons: Iterable[FilePath] = ()
    ) -> None:
        presets, first = PRESETS, "lesson/1/1"
        if own := [read_lesson(path, typeset_now=True) for path in lessons]:
            first = f"lesson/{len(course()) + 1}/1"
        if problem is not None:
            presets, first = {"yours": Preset.of("Your problem", problem), **PRESETS}, "play/yours"

        @lru_cache(MOST_SESSIONS)
        def session(key: str) -> Session:
            return Session(presets, [*course(), *own], first)

        try:
            self._server = _Server((LOOPBACK, port), partial(_Handler, session))
        except OSError as error:
            raise ProblemError(
                f"port {port} cannot be used ({error.strerror}); choose another, or leave it out"
            ) from None
        self.url = f"http://{LOOPBACK}:{self._server.server_port}/"
        threading.Thread(target=self._server.serve_forever, args=(0.1,), daemon=True).start()

    def close(self) -> None:
        """Stop serving, and free the port."""
        self._server.shutdown()
        self._server.server_close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Explorer at {self.url}>"

    def _repr_html_(self) -> str:
        return f'<iframe src="{self.url}" style="width:100%;height:720px;border:0"></iframe>'


def explore(
    problem: Problem | None = None, *, port: int = 0, lessons: Iterable[FilePath] = ()
) -> Explorer:
    """Serve the interactive page in the background, on this machine's loopback address.

    Parameters
    ----------
    problem : Problem, optional
        What the page opens with, in free play. The default is the first lesson.
    port : int
        The port; 0 takes any free one.
    lessons : iterable of str or path-like
        TOML files of your own lessons, which follow the package's. The page opens with the first.

    Returns
    -------
    Explorer
        It has the `url`, shows itself in Jupyter, and serves until `close()`.

    Raises
    ------
    ProblemError
        If the problem is not one, a lesson is malformed, or the port is taken.

    Examples
    --------
    >>> explorer = explore(Problem((-1, 0), (1, 0), [(0, 0.2)], max_length=3))
    >>> explorer.close()
    """
    given = None if problem is None else checked(problem)
    files = [lessons] if isinstance(lessons, str | os.PathLike) else lessons
    return Explorer(given, checks.whole("port", port, 0, 65535), files)
