"""Text as HTML. Matplotlib draws its formulas as outlines, which need no font."""

import re
import threading
from functools import lru_cache
from html import escape

from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath

# The size of a formula's type in its own drawing, and that of the text round it. Computer Modern
# looks small beside a sans-serif of its size.
SIZE, EM = 100, 88
COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
# Matplotlib has one parser, which is not thread-safe.
_PARSING = threading.Lock()


def html(text: str) -> str:
    """Escape a text, and set its $formulas$ and **bold words**. A bad formula is a `ValueError`."""
    parts = re.split(r"\$(.+?)\$", " ".join(text.split()))
    parts[::2], parts[1::2] = map(escape, parts[::2]), map(formula, parts[1::2])
    # A formula keeps the punctuation after it.
    joined = re.sub(r"<svg.*?</svg>[,.:;?]?", r'<span class="nowrap">\g<0></span>', "".join(parts))
    return re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", joined)


@lru_cache(maxsize=1000)
def formula(tex: str) -> str:
    """An inline SVG that stands on the baseline, and grows with the text."""
    # Mathtext crowds what follows an integral sign, and spaces a star as if it were a product.
    spaced = re.sub(r"\\int(?= )", r"\\int\\;", tex).replace("^*", r"^{\!*\!}")
    with _PARSING:
        path = TextPath((0, 0), f"${spaced}$", SIZE, FontProperties(math_fontfamily="cm"))
    outline = [
        (COMMANDS[Path.code_type(code)], points.reshape(-1, 2) * (1, -1))
        for points, code in path.iter_segments(simplify=False)
        if code != Path.CLOSEPOLY
    ]
    if not outline:
        return ""
    xs, ys = ([float(v) for _, points in outline for v in points[:, k]] for k in (0, 1))
    width, top, bottom = max(xs) + 4, min(ys) - 2, max(ys) + 2
    steps = "".join(c + " ".join(f"{v:.1f}" for v in points.flat) for c, points in outline)
    return (
        f'<svg class="formula" role="img" aria-label="{escape(tex).replace("*", "&#42;")}" '
        f'viewBox="0 {top:.1f} {width:.1f} {bottom - top:.1f}" '
        f'style="width:{width / EM:.3f}em;vertical-align:{-bottom / EM:.3f}em">'
        f'<path d="{steps}"/></svg>'
    )
