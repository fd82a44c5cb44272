"""Drags radars of the eight-radar preset in headless Chromium, and counts the paths shown.

    python -m benchmarks.explorer

The browser, its driver and the server share the machine. It exits with 1 below ten frames a second.
"""

import sys

from tests.validation.explorer.driver import Driver, chromium, served
from validation.explorer.presets import PRESETS

TARGET = 10
SECONDS = 5


def main():
    rates = []
    with served() as url, chromium() as browser:
        for size in ((1366, 768), (1920, 1080)):
            for radar in (1, 3, 6):
                page = Driver(browser, url, None, size)
                page.choose("Eight radars")
                place = PRESETS["Eight radars"].radar_table[radar, :2]
                rate, lag, _ = page.whirl(place, 0.15, SECONDS)
                print(
                    f"{size}, radar {radar}: {rate:.1f} frames a second; proved {lag:.2f} s after"
                )
                rates.append(rate)
                page.page.close()
    return int(min(rates) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
