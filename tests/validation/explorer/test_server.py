"""The explorer's server: what it serves, and to whom."""

import json
import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from click.testing import CliRunner

from validation.example import EXAMPLE
from validation.explorer import explore
from validation.explorer.server import MAX_REQUEST_BYTES, STATIC
from variational import ProblemError
from variational.cli import main

SESSION = "/" + "a" * 32


@pytest.fixture(scope="module")
def explorer():
    with explore(EXAMPLE) as explorer:
        yield explorer


def ask(explorer, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(explorer.url).netloc, timeout=30)
    connection.request("GET" if body is None else "POST", path, body, headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_the_page_is_served_whole_and_only_under_its_own_name(explorer):
    for path in ("/", *STATIC):
        status, text = ask(explorer, path)
        assert (status, "http:" in text or "https:" in text) == (200, False)
    assert ask(explorer, "/", Host="localhost.example.org")[0] == 403
    for path in ("/../server.py", "/static/page.js", f"{SESSION}/drawn.csv"):
        assert ask(explorer, path)[0] == 404
    assert explorer._server.server_address[0] == "127.0.0.1"
    assert f'<iframe src="{explorer.url}"' in explorer._repr_html_()


def test_only_its_own_origin_may_send_events(explorer):
    look = '{"kind": "look"}'
    status, picture = ask(explorer, SESSION, look, Origin=explorer.url.rstrip("/"))
    assert (status, json.loads(picture)["page"]) == (200, "play/yours")
    assert json.loads(ask(explorer, f"{SESSION}/problem.json")[1])["max_length"] == 3.2
    for origin in ("http://example.org", "http://127.0.0.1:1", "null"):
        assert ask(explorer, SESSION, look, Origin=origin)[0] == 403


@pytest.mark.parametrize(
    "body",
    [
        *("", "[1]", "null", "[" * 5000, '{"kind": "run"}', '{"kind": "set", "value": []}'),
        '{"kind": "drag", "points": [[NaN, 0]]}',
        '{"kind": "drag", "handle": ["radar", 1e999]}',
        '{"kind": "look", "view": [[0, 0]]}',
    ],
    ids=lambda body: body[:40],
)
def test_a_malformed_event_is_refused(explorer, body):
    assert ask(explorer, SESSION, body)[0] == 400


def test_a_vast_event_is_refused_unread(explorer):
    assert ask(explorer, SESSION, "", **{"Content-Length": MAX_REQUEST_BYTES + 1})[0] == 400


def test_a_port_that_is_taken_is_named_and_closing_frees_it():
    with explore() as first, pytest.raises(ProblemError, match="choose another"):
        explore(port=(port := urlsplit(first.url).port))
    first.close()
    socket.create_server(("127.0.0.1", port)).close()


def test_the_commands_join_riskpath():
    listed = CliRunner().invoke(main, ["--help"]).output
    assert "\n  explore " in listed
    assert "--tolerance" in CliRunner().invoke(main, ["validate", "--help"]).output
    for arguments in (["none.toml"], ["--lesson", "none.toml"]):
        missing = CliRunner().invoke(main, ["explore", *arguments, "--no-browser"])
        assert (missing.exit_code, "none.toml" in missing.stderr) == (2, True)
