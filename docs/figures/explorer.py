"""Takes the screenshots of the explorer: `python -m docs.figures.explorer`, from the root."""

from pathlib import Path

from tests.validation.explorer.driver import Driver, chromium, served

IMAGES = Path(__file__).parents[1] / "images"

with served() as url, chromium() as browser:
    page = Driver(browser, url, None, (1280, 720))
    page.open("lesson/5/3")
    page.press("Reveal")
    page.page.screenshot(path=IMAGES / "explorer-lesson.png")
    page.open("play/eight-radars")
    page.press("other routes")
    page.drag([(-0.05, -0.05)])
    page.page.screenshot(path=IMAGES / "explorer.png")
