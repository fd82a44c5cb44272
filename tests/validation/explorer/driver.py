"""Runs `riskpath explore`, and works its page with the mouse in headless Chromium."""

import os
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from variational import Problem
from variational.files import read_path

MODEL = "Bokeh.documents[0].get_model_by_name"
PIXEL = f"""([x, y]) => {{
    const view = Bokeh.index.get_one({MODEL}("board"));
    const box = view.canvas_view.el.getBoundingClientRect();
    return [box.x + view.frame.x_scale.compute(x), box.y + view.frame.y_scale.compute(y)];
}}"""
PENDING = f'{MODEL}("pending")'
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
# Only a page that hangs takes this many milliseconds.
TIMEOUT = 120_000
# Counts the different paths that are on the map at successive repaints.
COUNT_FRAMES = f"""() => {{
    const source = {MODEL}("best path").data_source;
    let last = source.data;
    window.shown = 0;
    const tick = () => {{
        window.shown += source.data !== last;
        last = source.data;
        requestAnimationFrame(tick);
    }};
    tick();
}}"""


class Whirl(NamedTuple):
    """Paths shown a second in a drag; seconds from its end to the proof; paths shown after it."""

    rate: float
    lag: float
    late: int


@contextmanager
def served(*arguments):
    """The address of a running explorer. It must have logged nothing when it is stopped."""
    command = [sys.executable, "-m", "variational", "explore", "--no-browser", *arguments]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=os.environ | {"OMP_NUM_THREADS": "1"}, **options) as server:
        try:
            yield server.stdout.readline().split()[4]
        finally:
            server.terminate()
        assert server.stderr.read() == ""


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "install Chromium, such as with: apt-get install chromium"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


class Driver:
    def __init__(self, browser, url, folder, size=(1366, 768)):
        self.page = browser.new_page(viewport=dict(zip(("width", "height"), size, strict=True)))
        self.folder, self.errors, self.requests = folder, [], []
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.set_default_timeout(TIMEOUT)
        self.page.goto(url)
        self.cell("optimum").wait_for()
        self.settle()

    def cell(self, name):
        return self.page.locator(f'td[data-name="{name}"]:visible')

    def shown(self, name):
        return self.cell(name).inner_text()

    def settle(self):
        """Wait until the page has given its last word on the scene."""
        for _ in range(2):  # a repaint may resize the map, which the server then fits again
            self.page.evaluate(f"{PENDING}.tags = [true]")
            self.page.wait_for_function(f"{PENDING}.tags.length == 0")
            self.page.evaluate(PAINTED)

    def choose(self, preset):
        self.page.locator("select").select_option(preset)
        self.settle()

    def press(self, label):
        self.page.get_by_text(label, exact=True).click()
        self.settle()

    def pixel(self, point):
        return self.page.evaluate(PIXEL, list(map(float, point)))

    def drag(self, points, steps=6):
        first, *rest = map(self.pixel, points)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for pixel in rest:
            self.page.mouse.move(*pixel, steps=steps)
        self.page.mouse.up()
        self.settle()

    def slide(self, title, share):
        slider = self.page.locator(".bk-Slider").filter(has_text=title)
        track = slider.locator(".noUi-base").bounding_box()
        slider.locator(".noUi-handle").hover()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + share * track["width"], track["y"], steps=5)
        self.page.mouse.up()
        self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name).click()
        download.value.save_as(self.folder / name)
        return self.folder / name

    def problem(self):
        return Problem.load(self.download("problem.json"))

    def drawn(self):
        return read_path(self.download("drawn.csv"))

    def whirl(self, centre, radius, seconds):
        """Drag what is at `centre` in circles, and wait for the proof."""
        middle = np.array(self.pixel(centre))
        size = self.pixel((centre[0] + radius, centre[1]))[0] - middle[0]
        self.page.mouse.move(*middle)
        self.page.mouse.down()
        self.page.evaluate(COUNT_FRAMES)
        # Playwright's own moves stop to look for drag-and-drop, and come only ten times a second.
        raw, began = self.page.context.new_cdp_session(self.page), time.monotonic()
        while (spent := time.monotonic() - began) < seconds:
            x, y = middle + size * np.array([np.cos(3 * spent), np.sin(3 * spent)])
            raw.send(
                "Input.dispatchMouseEvent", {"type": "mouseMoved", "x": x, "y": y, "button": "left"}
            )
        during = self.page.evaluate("window.shown")
        self.page.mouse.move(x, y)
        self.page.mouse.up()
        self.cell("optimum").filter(has_text="proved").wait_for()
        lag = time.monotonic() - began - spent
        self.settle()
        return Whirl(during / spent, lag, self.page.evaluate("window.shown") - during)
