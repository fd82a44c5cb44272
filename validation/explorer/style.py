"""How the page looks. Its text grows with the window, so that a lecture hall can read it."""

from typing import Any

from bokeh.models import Div

WIDE: dict[str, Any] = {"sizing_mode": "stretch_width"}
SLIDER: dict[str, Any] = {"tooltips": False, "format": "0[.][00000]", **WIDE}
PAGE = """
html, body { height: 100%; margin: 0; }
:root { --bokeh-font-size: clamp(12px, min(1.05vw, 1.85vh), 22px); }
"""
PANEL = {"width": "27em", "flex": "none", "overflow-y": "auto", "padding": "0.3em 0.6em"}
READOUT = """
:host { font-size: 1.1em; }
.bk-clearfix { display: block !important; }
th { text-align: left; font-weight: normal; color: #555; padding-right: 0.8em; white-space: nowrap;
     vertical-align: top; }
td { font-weight: bold; font-variant-numeric: tabular-nums; }
[role=alert] { color: #a11; margin: 0.3em 0; }
"""


def readout(**options: Any) -> Div:
    """A place for a table of results."""
    return Div(disable_math=True, stylesheets=[READOUT], **WIDE, **options)
