"""Choose a first heading and a price, and try to hit the other end."""

import cmath
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from validation.explorer.rays import Ray, can_leave, ray
from validation.explorer.sheet import Sheet
from validation.explorer.wording import number, round_above
from validation.explorer.workings import Workings
from validation.findings import attempt, excess, percent
from variational.errors import ProblemError
from variational.field.plane import as_rows
from variational.field.risk import Field
from variational.plots.paths import vertices_of
from variational.solver import solve_route
from variational.trajectory import Trajectory

# A shot within this share of the chord has hit. It is the best path if its risk is within
# SAME_RISK.
HIT, SAME_RISK = 0.02, 0.03
# With no limit, a shot is this many times as long as the best path.
OVERSHOOT = 1.3
HEADINGS = (-180.0, 180.0, 0.1)
# The first aim is this many degrees wider than the best path's, to the nearest ten.
FIRST_AIM = 25
CORRECT = "Correct it within its route"


class Aim(NamedTuple):
    degrees: float
    price: float


@dataclass(frozen=True)
class Range:
    """Where shots leave from, and what they must hit.

    With λ > 0 the limit binds, so a shot must end at the target. Otherwise it need only pass it.
    """

    field: Field
    best: Trajectory
    origin: complex
    target: complex
    backwards: bool

    @classmethod
    def of(cls, work: Workings) -> "Range":
        best, field = work.best(), work.field()
        ends = complex(*best.problem.start), complex(*best.problem.end)
        if not (best.length and best.multiplier < math.inf):
            raise ProblemError("the path has no room to bend; part the ends, or lengthen the limit")
        for backwards in (False, True):
            if can_leave(field, ends[backwards]):
                return cls(field, best, ends[backwards], ends[not backwards], backwards)
        raise ProblemError(
            "the density is infinite at both ends, so nothing can be aimed; move one"
        )

    def aim_of(self, path: Trajectory) -> Aim:
        degrees = math.degrees(path.heading(path.length * self.backwards)) + 180 * self.backwards
        return Aim(math.remainder(degrees, 360), path.multiplier)

    @property
    def first_heading(self) -> float:
        chord = math.degrees(cmath.phase(self.target - self.origin))
        best = self.aim_of(self.best).degrees
        aside = math.copysign(FIRST_AIM, math.remainder(best - chord, 360))
        return round(math.remainder(best + aside, 360), -1)

    def shot(self, aim: Aim) -> tuple[Ray, float]:
        """A shot, and the arc length at which it is judged."""
        longest = self.best.problem.max_length or OVERSHOOT * self.best.length
        shot = ray(self.field, self.origin, math.radians(aim.degrees), aim.price, longest)
        return shot, shot.s[-1] if aim.price else shot.nearest(self.target)[0]

    def corrected(self, aim: Aim) -> Aim | None:
        """That of the best path which winds as the shot does, up to where it is nearest the target.

        Among many radars, Newton's method on the aim converges only from a thousandth of a degree.
        """
        shot, _ = self.shot(aim)
        points = as_rows(
            np.append(shot.points[shot.s <= shot.nearest(self.target)[0]], self.target)
        )
        onward = points[::-1] if self.backwards else points
        path = attempt(lambda: solve_route(self.best.problem, onward)).result
        return None if path is None else self.aim_of(path)


def shoot(sheet: Sheet) -> None:
    scene, work = sheet.scene, sheet.work
    if scene.keep_out or scene.keep_in:
        sheet.with_shapes = False
        work = work.kept("bare", lambda: Workings(replace(scene, keep_out=(), keep_in=())))
        sheet.message = "An extremal knows nothing of obstacles, so they are left out here."
    place = work.kept("range", lambda: Range.of(work))
    best, target = place.best, "A" if place.backwards else "B"
    if place.backwards:
        sheet.message = "All extremals leave A the same way, so we shoot from B."
    aim = _aim(sheet, place)
    shot, s = work.kept("shot", lambda: place.shot(aim), aim)
    if sheet.state.revealed:
        sheet.map.line("best path", "best", vertices_of(best))
    sheet.map.line("your shot", "yours", shot.points)
    sheet.rows[f"misses {target} by"] = number(miss := abs(shot.at(s) - place.target), 2)
    if sheet.setting("help", True) and not place.field.density.switches:
        gap = abs(float(np.interp(s, shot.s, shot.gaps)))
        sheet.rows["0.1° moves it by"] = number(gap * math.radians(0.1), 2)
    if miss <= HIT * best.problem.chord:
        above = excess(float(np.interp(s, shot.s, shot.risks)), best.risk)
        other = f"a hit, but {percent(above)} above the best"
        sheet.rows["verdict"] = other if above > SAME_RISK else "a hit"
    else:
        sheet.map.line("the miss", "guide", [shot.at(s), place.target])
        sheet.rows["verdict"] = "a miss"
    chart = sheet.new_chart("length along the shot", f"distance to {target}")
    chart.line("", "yours", shot.s + 1j * abs(shot.points - place.target))
    chart.dots("where it must be 0", "best", [(s, 0)])


def _aim(sheet: Sheet, place: Range) -> Aim:
    """Show the controls, and give what they and the mouse have set."""
    price = place.best.multiplier
    # A round number beyond the answer, which does not give it away.
    dearest = round_above(1.5 * price) if price else 0.0
    aim = Aim(sheet.setting("heading", place.first_heading), sheet.setting("price", dearest / 10))
    if sheet.pointer is not None:
        aim = Aim(round(math.degrees(cmath.phase(sheet.pointer - place.origin)), 1), aim.price)
    elif sheet.revealing:
        aim = place.aim_of(place.best)
    if sheet.setting("help", True) and sheet.button(CORRECT):
        if (better := place.corrected(aim)) is None:
            sheet.message = "This shot's route has no best path within the limit. Aim elsewhere."
        aim = better or aim
    if sheet.pointer is not None or sheet.revealing or sheet.pressed(CORRECT):
        sheet.set(heading=aim.degrees, price=aim.price)
    degrees = sheet.slider("heading", "first heading, °", aim.degrees, HEADINGS)
    if not (dearest := max(dearest, aim.price)):
        return Aim(degrees, 0.0)
    return Aim(degrees, sheet.slider("price", "price λ", aim.price, (0, dearest, dearest / 500)))
