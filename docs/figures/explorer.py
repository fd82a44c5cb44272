"""Takes the screenshots of the explorer: `python -m docs.figures.explorer`, from the root."""

from pathlib import Path

from PIL import Image

from tests.validation.explorer.driver import Driver, chromium, served

IMAGES = Path(__file__).parents[1] / "images"


def save(driver, name):
    driver.page.screenshot(path=IMAGES / name)
    Image.open(IMAGES / name).convert("RGB").quantize(255, Image.Quantize.MAXCOVERAGE).save(
        IMAGES / name, optimize=True
    )


with served() as url, chromium() as browser:
    page = Driver(browser, url, None, (1200, 640))
    page.press("Vary")
    page.drag([(0.5, 1.25), (0.5, 1.45)])
    save(page, "explorer-vary.png")
    page.press("Edit")
    page.choose("Eight radars")
    page.press("other routes")
    page.cell("other routes").wait_for()
    page.settle()
    save(page, "explorer.png")
