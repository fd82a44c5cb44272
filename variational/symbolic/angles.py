"""The figure that defines θ, ρ, Ψ and ϑ, as SVG and as a LaTeX picture that needs no package."""

import cmath
from collections.abc import Iterator
from typing import NamedTuple

from variational.symbolic.notation import inline_latex

CAPTION = (
    "A path from $A$ to $B$ past a radar at $O$. At the point $P$ its heading is $θ$. Seen from "
    "the radar, $P$ is at the distance $ρ$ and the angle $Ψ$, and the ends are an angle $ϑ$ apart."
)
# In millimetres, with the radar at 0.
LOW, HIGH = -38 - 6j, 62 + 52j
START, BEND, END = 56 + 14j, 40 + 62j, -30 + 34j
# A quadratic Bézier curve follows this many radians of a circle to within a hair.
ARC_STEP = 0.5


class Stroke(NamedTuple):
    """A quadratic Bézier curve, and its width."""

    start: complex
    control: complex
    end: complex
    width: float


def _line(start: complex, end: complex, width: float = 0.15) -> Stroke:
    return Stroke(start, (start + end) / 2, end, width)


def _arrow(start: complex, end: complex, width: float = 0.15) -> Iterator[Stroke]:
    yield _line(start, end, width)
    for side in (-0.35, 0.35):
        yield _line(end, end + cmath.rect(2, cmath.phase(start - end) + side), width)


def _arc(centre: complex, radius: float, first: float, last: float) -> Iterator[Stroke]:
    count = int((last - first) / ARC_STEP) + 1
    half = (last - first) / count / 2
    for middle in (first + (2 * n + 1) * half for n in range(count)):
        start, end = (centre + cmath.rect(radius, middle + side) for side in (-half, half))
        yield Stroke(start, centre + cmath.rect(radius / cmath.cos(half).real, middle), end, 0.15)


def _drawing() -> tuple[list[Stroke], dict[str, complex], list[complex]]:
    """The strokes, the place of each letter, and the dots."""
    t = 0.22
    point = (1 - t) ** 2 * START + 2 * t * (1 - t) * BEND + t * t * END
    heading = cmath.phase((1 - t) * (BEND - START) + t * (END - BEND))
    angle, first, last = map(cmath.phase, (point, START, END))
    strokes = [
        Stroke(START, BEND, END, 0.5),
        *_arrow(0, 60),
        *(_line(0, end) for end in (START, point, END)),
        _line(point, point + 13),
        *_arrow(point, point + cmath.rect(19, heading), 0.25),
        *_arc(point, 5, 0, heading),
        *_arc(0, 24, 0, angle),
        *_arc(0, 10, first, last),
    ]
    letters = {
        "O": -3 - 3j,
        "x": 59 - 3j,
        "A": START + 3.5,
        "B": END - 3.5,
        "P": point - 0.7 - 4j,
        "θ": point + cmath.rect(8, heading / 2),
        "ρ": 0.65 * point + cmath.rect(3, angle + cmath.pi / 2),
        "Ψ": cmath.rect(27.5, (first + angle) / 2),
        "ϑ": cmath.rect(13, (angle + last) / 2),
    }
    return strokes, letters, [0, START, END, point]


def svg() -> str:
    strokes, letters, dots = _drawing()
    size = HIGH - LOW

    def at(z: complex) -> tuple[str, str]:
        return f"{z.real - LOW.real:.1f}", f"{HIGH.imag - z.imag:.1f}"

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{4.5 * size.real:g}" '
        f'viewBox="0 0 {size.real:g} {size.imag:g}">',
        '<rect width="100%" height="100%" fill="white"/><g fill="none" stroke="black">',
    ]
    for *points, width in strokes:
        path = "M{} {}Q{} {} {} {}".format(*(value for z in points for value in at(z)))
        parts.append(f'<path d="{path}" stroke-width="{1.3 * width:.2f}"/>')
    parts.append('</g><g font-family="serif" font-size="4.2" font-style="italic">')
    parts += ['<circle cx="{}" cy="{}" r=".8"/>'.format(*at(dot)) for dot in dots]
    parts += [
        '<text x="{}" y="{}" text-anchor="middle">{}</text>'.format(*at(place - 1.3j), letter)
        for letter, place in letters.items()
    ]
    return "".join([*parts, "</g></svg>"])


def picture() -> str:
    strokes, letters, dots = _drawing()

    def at(z: complex) -> str:
        return f"({z.real:.2f},{z.imag:.2f})"

    lines = [r"\setlength{\unitlength}{1mm}", rf"\begin{{picture}}{at(HIGH - LOW)}{at(LOW)}"]
    lines += [
        rf"\linethickness{{{width}mm}}\qbezier{''.join(map(at, points))}"
        for *points, width in strokes
    ]
    lines += [rf"\put{at(dot)}{{\circle*{{1.6}}}}" for dot in dots]
    lines += [
        rf"\put{at(place)}{{\makebox(0,0){{${inline_latex(letter)}$}}}}"
        for letter, place in letters.items()
    ]
    return "\n".join([*lines, r"\end{picture}"])
