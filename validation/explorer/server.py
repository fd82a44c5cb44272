"""Serves the page from a thread of its own, to this machine alone."""

import asyncio
import secrets
import threading
from concurrent.futures import Future
from typing import Self

from variational import checks
from variational.errors import ProblemError
from variational.problem import Problem, checked

try:
    from bokeh.application import Application
    from bokeh.application.handlers.function import FunctionHandler
    from bokeh.document import Document
    from bokeh.server.server import BaseServer
    from bokeh.server.tornado import BokehTornado
    from tornado import httpserver, ioloop, netutil, web
except ImportError as error:
    raise ImportError(
        "the explorer needs Bokeh; in a clone of the repository, run: pip install -e '.[explore]'"
    ) from error

from validation.explorer.page import Page

LOOPBACK = "127.0.0.1"
# Any other name is a page elsewhere that has pointed its own name at this machine.
FOREIGN_HOST = r"(?!(127\.0\.0\.1|localhost)$).*"
# A page that has been closed is dropped after this many milliseconds.
LINGER = 5000


class _Download(web.RequestHandler):
    def initialize(self, pages: dict[str, Page]) -> None:
        self._pages = pages

    def get(self, key: str, name: str) -> None:
        content = self._pages[key].download(name) if key in self._pages else None
        if content is None:
            raise web.HTTPError(404)
        self.set_header("Content-Type", "application/octet-stream")
        self.set_header("Content-Disposition", f'attachment; filename="{name}"')
        self.set_header("Cache-Control", "no-store")
        self.write(content)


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

    def __init__(self, problem: Problem | None, port: int) -> None:
        try:
            self._sockets = netutil.bind_sockets(port, LOOPBACK)
        except OSError as error:
            raise ProblemError(
                f"port {port} cannot be used ({error.strerror}); choose another, or leave it out"
            ) from None
        self._port = self._sockets[0].getsockname()[1]
        self.url = f"http://{LOOPBACK}:{self._port}/"
        self._problem, self._pages = problem, dict[str, Page]()
        self._closed, started = threading.Event(), Future[None]()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._serve(started)), daemon=True
        )
        self._thread.start()
        started.result(timeout=60)

    def _open_page(self, document: Document) -> None:
        key, pages = secrets.token_hex(16), self._pages
        pages[key] = Page(document, self._problem, f"/files/{key}/")
        document.on_session_destroyed(lambda _: pages.pop(key).close())

    async def _serve(self, started: Future[None]) -> None:
        try:
            site = BokehTornado(
                {"/": Application(FunctionHandler(self._open_page))},
                extra_websocket_origins=[
                    f"{host}:{self._port}" for host in (LOOPBACK, "localhost")
                ],
                extra_patterns=[(r"/files/(\w+)/([\w.-]+)", _Download, {"pages": self._pages})],
                unused_session_lifetime_milliseconds=LINGER,
            )
            site.add_handlers(FOREIGN_HOST, [(".*", web.ErrorHandler, {"status_code": 403})])
            listener = httpserver.HTTPServer(site)
            listener.add_sockets(self._sockets)
            server = BaseServer(ioloop.IOLoop.current(), site, listener)
            server.start()
        except Exception as error:
            started.set_exception(error)
            return
        started.set_result(None)
        while not self._closed.is_set():
            await asyncio.sleep(0.1)
        server.stop()
        for page in self._pages.values():
            page.close()

    def close(self) -> None:
        """Stop serving, and free the port."""
        self._closed.set()
        self._thread.join(timeout=10)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Explorer at {self.url}>"

    def _repr_html_(self) -> str:
        return f'<iframe src="{self.url}" style="width:100%;height:720px;border:0"></iframe>'


def explore(problem: Problem | None = None, *, port: int = 0) -> Explorer:
    """Serve the interactive page in the background, on this machine's loopback address.

    Parameters
    ----------
    problem : Problem, optional
        What the page opens with. The default is the report's example.
    port : int
        The port; 0 takes any free one.

    Returns
    -------
    Explorer
        It has the `url`, shows itself in Jupyter, and serves until `close()`.

    Raises
    ------
    ProblemError
        If the problem is not one, or the port is taken.

    Examples
    --------
    >>> explorer = explore(Problem((-1, 0), (1, 0), [(0, 0.2)], max_length=3))
    >>> explorer.close()
    """
    given = None if problem is None else checked(problem)
    return Explorer(given, checks.whole("port", port, 0, 65535))
