"""Runs `riskpath explore`, and works its page with the mouse in headless Chromium."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from variational import Problem
from variational.files import read_path

BOARD = '(await import("./page.js")).board'
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
# Only a page that hangs takes this many milliseconds.
TIMEOUT = 120_000
# Counts the different paths that are on the map at successive repaints.
COUNT_FRAMES = """() => {
    let last;
    cancelAnimationFrame(window.counter);
    window.shown = -1;
    const tick = () => {
        const now = document.querySelector('#map [data-name="best path"]')?.getAttribute("d");
        window.shown += Boolean(now) && now !== last;
        last = now;
        window.counter = requestAnimationFrame(tick);
    };
    tick();
}"""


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
        logged = server.stderr.read()
        assert logged == "", logged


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
        self.page.on("console", lambda message: self.errors.append(message.text))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.set_default_timeout(TIMEOUT)
        self.page.goto(url)
        self.settle()

    def settle(self):
        """Wait until the page has given its last word."""
        for _ in range(2):  # a repaint may resize the map, which is then shaded again
            self.page.evaluate(PAINTED)
            self.page.locator('body[aria-busy="false"]').wait_for()

    def text(self, name):
        """That of the element with this id."""
        return self.page.locator(f"#{name}").inner_text()

    def shown(self, name):
        """That of a row."""
        return self.page.locator(f'td[data-name="{name}"]').inner_text()

    def number(self, name):
        return float(re.search(r"[-+.\de]+", self.shown(name).replace("−", "-"))[0])

    def drawn_on(self, where="map"):
        """The polylines of the map or the chart, by their labels."""
        picture = self.page.evaluate(f"async () => {BOARD}.picture")
        items = picture["map"] if where == "map" else picture["chart"]["items"]
        return {item["label"]: [np.array(part, float) for part in item["parts"]] for item in items}

    def view(self):
        return np.array(self.page.evaluate(f"async () => {BOARD}.view"))

    def open(self, page):
        self.page.evaluate("(page) => { location.hash = page; }", page)
        self.settle()

    def choose(self, preset):
        self.page.locator("select").select_option(f"play/{preset}")
        self.settle()

    def press(self, label):
        self.page.locator("button, label").get_by_text(label, exact=True).first.click()
        self.settle()

    def pixel(self, point):
        script = f"""async (point) => {{
            const board = {BOARD};
            return board.toPixel(point).map((v, k) => v + [board.box.x, board.box.y][k]);
        }}"""
        return self.page.evaluate(script, list(map(float, point)))

    def drag(self, points, steps=3, *, release=True):
        first, *rest = map(self.pixel, points)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for pixel in rest:
            self.page.mouse.move(*pixel, steps=steps)
        if release:
            self.page.mouse.up()
        self.settle()

    def slider(self, label):
        return self.page.locator(".slider").filter(has_text=label).locator("input")

    def slide(self, label, value):
        """Set a slider to the step nearest a value."""
        script = """(input, value) => {
            input.value = value;
            for (const kind of ["input", "change"]) input.dispatchEvent(new Event(kind));
        }"""
        self.slider(label).evaluate(script, value)
        self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name=name).click()
        download.value.save_as(self.folder / name)
        return self.folder / name

    def problem(self):
        return Problem.load(self.download("problem.json"))

    def stroke(self):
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
        self.page.locator('body[aria-busy="false"]').wait_for()
        lag = time.monotonic() - began - spent
        return Whirl(during / spent, lag, self.page.evaluate("window.shown") - during)
