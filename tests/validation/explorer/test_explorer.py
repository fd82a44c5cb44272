"""The explorer without a browser: its server's guards, its worker and its mathematics."""

import asyncio
import math
import socket
import sys
import threading
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np
import pytest
from bokeh.util.token import generate_jwt_token
from click.testing import CliRunner
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from validation.example import EXAMPLE
from validation.explorer import explore
from validation.explorer.answers import answer, table
from validation.explorer.experiments import Bump, shoot
from validation.explorer.newest import Newest
from validation.explorer.presets import PRESETS
from validation.explorer.scene import Handle, Scene
from validation.explorer.shading import shading
from variational import Disc, Problem, ProblemError, solve
from variational.cli import main
from variational.plots.view import View


@pytest.fixture(scope="module")
def explorer():
    with explore() as explorer:
        yield explorer


def get(explorer, path, **headers):
    connection = HTTPConnection(urlsplit(explorer.url).netloc, timeout=30)
    connection.request("GET", path, headers=headers)
    with connection.getresponse() as response:
        return response.status, response.read().decode()


def test_the_page_is_served_whole_and_only_under_its_own_name(explorer):
    status, html = get(explorer, "/")
    assert status == 200
    assert 'src="/static/js/bokeh.min.js' in html
    assert 'src="http' not in html
    assert get(explorer, "/", Host="localhost.example.org")[0] == 403
    assert get(explorer, "/files/guess/problem.json")[0] == 404
    assert [each.getsockname()[0] for each in explorer._sockets] == ["127.0.0.1"]
    assert f'<iframe src="{explorer.url}"' in explorer._repr_html_()


def test_only_its_own_origin_may_open_a_session(explorer):
    async def connect(origin):
        request = HTTPRequest(explorer.url.replace("http", "ws") + "ws", headers={"Origin": origin})
        opened = await websocket_connect(request, subprotocols=["bokeh", generate_jwt_token("a")])
        assert "ACK" in await opened.read_message()
        opened.close()

    asyncio.run(connect(explorer.url.rstrip("/")))
    for origin in ("http://example.org", "http://127.0.0.1:1"):
        with pytest.raises(HTTPClientError, match="403"):
            asyncio.run(connect(origin))


def test_a_port_that_is_taken_is_named_and_closing_frees_it():
    with explore() as first, pytest.raises(ProblemError, match="choose another"):
        explore(port=(port := urlsplit(first.url).port))
    socket.create_server(("127.0.0.1", port)).close()


def test_the_commands_join_riskpath():
    listed = CliRunner().invoke(main, ["--help"]).output
    assert "\n  explore " in listed
    assert "--tolerance" in CliRunner().invoke(main, ["validate", "--help"]).output
    missing = CliRunner().invoke(main, ["explore", "none.toml", "--no-browser"])
    assert (missing.exit_code, "none.toml" in missing.stderr) == (2, True)


def test_without_bokeh_the_extra_is_named(monkeypatch):
    monkeypatch.delitem(sys.modules, "validation.explorer.server")
    monkeypatch.delattr("validation.explorer.explore")
    monkeypatch.setitem(sys.modules, "bokeh.application", None)
    done = CliRunner().invoke(main, ["explore", "--no-browser"])
    assert (done.exit_code, ".[explore]" in done.stderr) == (1, True)


def test_the_newest_job_wins_and_a_failure_leaves_the_worker_alive(caplog):
    worker, done = Newest(), []
    began, go_on, ended = (threading.Event() for _ in range(3))
    worker.submit(lambda: (began.set(), go_on.wait(30), 1 / 0))
    assert began.wait(30)
    for number in range(50):
        worker.submit(lambda number=number: (done.append(number), ended.set()))
    go_on.set()
    assert ended.wait(30)
    worker.close()
    assert done == [49]
    assert "ZeroDivisionError" in caplog.text


def test_a_scene_is_edited_by_its_handles():
    scene, disc = Scene.of(EXAMPLE).with_disc(1 + 1j)
    assert scene.handle_at(1.1 + 1.05j, 0.01) == disc
    assert scene.handle_at(0.01j, 0.05) == Handle("radar", 0)
    assert scene.handle_at(5j, 0.05) is None
    assert scene.moved(Handle("rim", 0), 1 + 1.5j).problem().keep_out == (Disc(1, 1, 0.5),)
    assert scene.without(disc).without(Handle("end")).problem() == EXAMPLE


def test_an_impossible_scene_has_a_message_and_still_its_contours():
    scene = Scene.of(EXAMPLE).moved(Handle("start"), 0j)
    assert "is on radars[0]" in answer(scene, final=False).message
    contours = shading(
        scene, View(np.array([-1.0, -1.0]), np.array([2.0, 2.0])), fine=True
    ).contours
    levels = -2 * np.log2(np.hypot(*contours[np.isfinite(contours[:, 0])].T))
    assert levels == pytest.approx(np.round(levels), abs=0.02)
    assert "<b>" not in table([("<b>", "<b>")], "<b>")


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_is_solved(name):
    found = answer(Scene.of(PRESETS[name]), final=False)
    assert found.lines["best path"][0][[0, -1]].tolist() == [
        [*found.scene.start],
        [*found.scene.end],
    ]


@pytest.mark.parametrize("place", [None, 0.5j, 1 + 1j, 9])
def test_a_bump_is_flat_at_the_optimum_and_follows_the_gradient_on_a_line(place):
    best = solve(EXAMPLE)
    bump = Bump.near(EXAMPLE, best.points(400), place)
    assert bump.slopes @ (1, best.multiplier) == pytest.approx(0, abs=2e-4)
    assert abs(bump.slopes[0]) > 0.05
    assert (np.delete(bump.chart[1] @ (1, best.multiplier), 12) > 0).all()
    assert bump.pushed(0.2)[[0, -1]] == pytest.approx(np.array([EXAMPLE.start, EXAMPLE.end]))

    line = Bump.near(EXAMPLE, np.array([EXAMPLE.start, EXAMPLE.end]), place)
    slope = np.trapezoid(-0.5 / abs(line.path) ** 4 * line.shape.imag, line.path.real)
    assert line.slopes == pytest.approx([slope, 0], rel=1e-3, abs=1e-9)


def test_a_shot_hits_with_the_optimal_heading_and_price_alone():
    problem = Problem((3, 1), (2, 5), [(2, 2, 4), (4, 4, 2)], exponent=3, max_length=4.5)
    best = solve(problem)
    assert shoot(problem, best.heading(0), best.multiplier, 4.5).miss < 1e-4
    assert shoot(problem, best.heading(0) + 0.05, best.multiplier, 4.5).miss > 0.05
    assert shoot(problem, best.heading(0), 2 * best.multiplier, 4.5).miss > 0.05


def test_a_shot_stops_at_a_radar_and_at_the_edge_of_a_density():
    assert np.hypot(*shoot(EXAMPLE, -math.pi / 4, 0, 3.2).points[-1]) < 2e-3
    arc = shoot(PRESETS["Hyperbolic plane: L = 1/y"], 0, 0, 5).points
    assert np.hypot(*(arc - (-1, 0)).T) == pytest.approx(0.4, abs=1e-4)
    with pytest.raises(ProblemError, match="infinite at the start"):
        shoot(PRESETS["Brachistochrone: L = 1/√−y"], -1, 0, 3)
    assert "shorter" in answer(replace(Scene.of(EXAMPLE), max_length=1), final=True).message
