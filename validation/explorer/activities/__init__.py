"""The things to do on the page. Each is one function that writes a `Sheet`."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from validation.explorer.activities import (
    compete,
    corners,
    edit,
    fan,
    grid,
    price,
    residual,
    shoot,
    vary,
)
from validation.explorer.sheet import Sheet


class Activity(NamedTuple):
    """`tool` is what a drag does, away from a handle. One that `hides` its answer has Reveal."""

    run: Callable[[Sheet], None]
    tool: Literal["pan", "point", "draw"]
    hint: str
    hides: bool = True


ACTIVITIES = {
    "edit": Activity(edit.edit, "pan", "Drag A or B.", hides=False),
    "vary": Activity(vary.vary, "point", "Drag sideways from the path.", hides=False),
    "shoot": Activity(shoot.shoot, "point", "Drag on the map to aim."),
    "compete": Activity(compete.compete, "draw", "Draw a path from A to B."),
    "residual": Activity(residual.residual, "pan", "Drag the three beads."),
    "price": Activity(price.price, "pan", "Move the slider."),
    "fan": Activity(fan.fan, "point", "Drag on the map to aim."),
    "grid": Activity(grid.grid, "pan", "Choose a grid."),
    "refract": Activity(corners.refract, "point", "Drag the corner along the surface."),
    "contact": Activity(corners.contact, "point", "Drag the corner round the rim."),
}
# Those that suit any problem, and so are offered in free play.
MODES = ("edit", "vary", "shoot", "compete")
