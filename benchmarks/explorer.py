"""Drags something in each preset in headless Chromium, and counts the paths shown.

    python -m benchmarks.explorer

The browser, its driver and the server share the machine. It exits with 1 if a preset is too slow.
"""

import sys

from tests.validation.explorer.driver import Driver, chromium, served
from validation.explorer.presets import PRESETS

# Frames a second, below which a drag feels like a series of jumps.
TARGET = 7
SIZES = ((1366, 768), (1920, 1080))
SECONDS = 3
# The drag goes round a circle of this radius, in chords. A soap film snaps in a larger one.
RADIUS = 0.04


def main():
    rates = []
    with served() as url, chromium() as browser:
        pages = [Driver(browser, url, None, size) for size in SIZES]
        print("| Preset | Frames a second at", *SIZES, "| Seconds to the last word |")
        for name, preset in PRESETS.items():
            problem, whirls = preset.problem, []
            place = (
                problem.radar_table[len(problem.radars) // 2 - 1] if problem.radars else problem.end
            )
            for page in pages:
                page.open(f"play/{name}")
                whirls.append(page.whirl(place[:2], RADIUS * problem.chord, SECONDS))
            rates += [whirl.rate for whirl in whirls]
            shown = "; ".join(f"{whirl.rate:.0f}" for whirl in whirls)
            print(f"| {preset.title} | {shown} | {max(whirl.lag for whirl in whirls):.1f} |")
    return int(min(rates) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
